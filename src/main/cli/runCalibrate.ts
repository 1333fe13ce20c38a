import { existsSync } from 'node:fs'
import { basename, format, parse } from 'node:path'
import { UserError } from '../../shared/UserError.ts'
import type { ExportSubject } from '../export/formats.ts'
import type { RecordingRequest } from '../sources/RecordingRequest.ts'
import { EXIT } from './exitStatus.ts'
import type { ExportFlags } from './exportOptions.ts'
import { withProgress } from './ProgressBar.ts'
import { canAsk } from './prompt.ts'
import { recordingRequest } from './recordingOptions.ts'
import type { RunFlags } from './runOptions.ts'
import { runSource } from './runSource.ts'
import { settingsOf } from './settingsOptions.ts'
import { findingsSummary, resultSummary } from './summaries.ts'
import { print, printJson, warn } from './terminal.ts'
import { withSource } from './withSource.ts'

export type CalibrateFlags = RunFlags & ExportFlags & { eachRadar?: boolean }

const exporting = () => import('./writeExport.ts')
/** Of several radars' statuses, the first of these that occurs is the command's. */
const WORST_FIRST = [EXIT.usage, EXIT.input, EXIT.fail, EXIT.incomplete]

export async function runCalibrate(path: string | undefined, flags: CalibrateFlags): Promise<number> {
  if (flags.out === undefined && flags.format !== undefined && (flags.json || flags.eachRadar)) {
    throw new UserError(`With ${flags.json ? '--json' : '--each-radar'}, --format needs --out FILE.`, {
      kind: 'usage',
    })
  }
  const request = recordingRequest(path, flags)
  return flags.eachRadar ? calibrateEach(request, flags) : calibrateOne(request, flags, printJson)
}

async function calibrateOne(
  request: RecordingRequest,
  flags: CalibrateFlags,
  takeJson: (value: object) => void,
  chosenRadar = request.radarTopic,
): Promise<number> {
  if (flags.out !== undefined)
    (await exporting()).checkOut(flags.out, [request.path, request.imuFile, request.radarFile])
  const { subject, storageProblem } = await withSource(request, flags, async (source) => {
    const settings = await settingsOf(flags, source.origin)
    const { calibration, storageProblem } = await runSource({ source, settings, chosenRadar }, flags)
    return { subject: { ...calibration, origin: source.origin }, storageProblem }
  })
  const { result, origin } = subject
  const isExportOnly = flags.format !== undefined && flags.out === undefined
  if (flags.json) takeJson({ ...result, source: origin })
  else if (!isExportOnly) print(resultSummary(result, origin))
  else warn([findingsSummary(result.findings), `Verdict: ${result.verdict}.`].join('\n').trim())
  if (flags.out !== undefined || isExportOnly) await exportResult(subject, flags)
  if (storageProblem) throw new UserError(`The session was not saved in full. ${storageProblem}`)
  return EXIT[result.verdict]
}

/**
 * Other tools overlook the mark on a result that did not pass. So a person is asked first; a script has the exit
 * status, and needs --yes only to replace a file, which may be the one that the robot runs on.
 */
async function exportResult(subject: ExportSubject, flags: CalibrateFlags): Promise<void> {
  const { confirmExport, writeExport } = await exporting()
  const isOwnFormat = ['boresight', 'report'].includes(flags.format ?? 'boresight')
  const takesConfirmation = !isOwnFormat && (canAsk() || (flags.out !== undefined && existsSync(flags.out)))
  if (!takesConfirmation || (await confirmExport(subject, flags))) return writeExport(subject, flags)
  warn('Nothing was exported, since the calibration did not pass. Add --yes to export it all the same.')
}

async function calibrateEach(request: RecordingRequest, flags: CalibrateFlags): Promise<number> {
  const { surveyRecording } = await import('../sources/openRecording.ts')
  const { choices } = (await withProgress((onProgress) => surveyRecording(request, { onProgress }))).radar
  const results: object[] = []
  const statuses: number[] = []
  // With no radar at all, the ordinary way has the message that explains why.
  if (choices.length === 0) return calibrateOne(request, flags, printJson)
  const suffixes = choices.map(({ name, select }) =>
    (select.radarTopic ?? parse(basename(name)).name).replace(/[^\p{L}\p{N}]+/gu, '_').replace(/^_|_$/g, ''),
  )
  for (const [i, { name, select }] of choices.entries()) {
    const suffix = new Set(suffixes).size === suffixes.length ? suffixes[i] : i + 1
    const out = flags.out === undefined ? undefined : withSuffix(flags.out, `-${suffix ?? ''}`)
    if (!flags.json) print(`${i > 0 ? '\n' : ''}=== Radar ${i + 1} of ${choices.length}: ${name} ===\n`)
    try {
      const chosen = choices.length > 1 ? (select.radarTopic ?? basename(name)) : undefined
      statuses.push(
        await calibrateOne(
          { ...request, ...select },
          { ...flags, out },
          (json) => results.push(json),
          chosen,
        ),
      )
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      warn(`boresight: ${name}: ${error.message}`)
      statuses.push(EXIT[error.kind])
    }
  }
  if (flags.json) printJson(results)
  return WORST_FIRST.find((status) => statuses.includes(status)) ?? EXIT.pass
}

function withSuffix(path: string, suffix: string): string {
  const { dir, name, ext } = parse(path)
  return format({ dir, name: name + suffix, ext })
}
