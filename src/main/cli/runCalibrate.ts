import { basename, parse } from 'node:path'
import { UserError } from '../../shared/UserError.ts'
import type { RecordingRequest } from '../sources/RecordingRequest.ts'
import type { DrawingFlags } from './drawingOptions.ts'
import { EXIT, statusOf, worstOf } from './exitStatus.ts'
import { writesExport, type ExportFlags } from './exportOptions.ts'
import { radarFramesOf } from './frameOptions.ts'
import { distinctSuffixes, isFolder, outFor, withSuffix } from './outNames.ts'
import { withProgress } from './ProgressBar.ts'
import { recordingRequest } from './recordingOptions.ts'
import type { RunFlags } from './runOptions.ts'
import { runSource, type Job } from './runSource.ts'
import { findingsSummary, lineSummary, subjectSummary } from './summaries.ts'
import { print, printJson, warn } from './terminal.ts'
import type { RadarResult } from './updateFiles.ts'

export type CalibrateFlags = RunFlags &
  DrawingFlags &
  ExportFlags & { eachRadar?: boolean; serialFromName?: boolean }

/** Where results go. One recording is shown in full, and each of many in a line. */
interface Output {
  /** Collects `--json`, where that is an array. */
  results?: object[]
  isBrief: boolean
  /** Files that this command has written, so that no result replaces another. */
  written: Set<string>
  /** For --update, which takes all radars at once. */
  radars: RadarResult[]
}

const exporting = () => import('./writeExport.ts')
const usage = (message: string) => new UserError(message, { kind: 'usage' })

export async function runCalibrate(paths: string[], flags: CalibrateFlags): Promise<number> {
  const isMany = paths.length > 1
  const other = flags.json ? '--json' : flags.eachRadar ? '--each-radar' : isMany && 'several recordings'
  if (flags.out === undefined && writesExport(flags) && other)
    throw usage(`With ${other}, --format needs --out FILE.`)
  if (flags.serialFromName && paths.length === 0)
    throw usage('--serial-from-name needs a recording to take the name from.')
  const output: Output = {
    results: isMany || flags.eachRadar ? [] : undefined,
    isBrief: isMany,
    written: new Set(),
    radars: [],
  }
  const status = await (isMany
    ? calibrateMany(paths, flags, output)
    : calibrateRecording(paths[0], flags, output))
  if (flags.json && output.results) printJson(output.results)
  if (flags.update) await (await import('./updateFiles.ts')).updateFiles(output.radars, flags)
  return status
}

async function calibrateMany(paths: string[], flags: CalibrateFlags, output: Output): Promise<number> {
  const ofOne = {
    '--update': flags.update,
    '--imu': flags.imu,
    '--radar': flags.radar,
    '--live': flags.live ?? flags.radarLink ?? flags.imuLink,
  }
  const [flag] = Object.entries(ofOne).find(([, value]) => value !== undefined) ?? []
  if (flag) throw usage(`${flag} is for one run. Leave it out, or name one recording.`)
  if (flags.out !== undefined && !isFolder(flags.out)) (await exporting()).checkOut(flags.out, paths)
  const names = paths.map(nameOf)
  const twice = names.find((name, i) => names.indexOf(name) !== i)
  if (flags.serialFromName && twice !== undefined)
    throw usage(
      `Two recordings are called ${twice}, so --serial-from-name would take them for one unit. Rename one.`,
    )
  const suffixes = distinctSuffixes(names)
  const statuses = []
  for (const [i, path] of paths.entries()) {
    const out = withSuffix(flags.out, suffixes[i])
    try {
      statuses.push(await calibrateRecording(path, { ...flags, out }, output))
    } catch (error) {
      // Whatever one recording does, the rest are still calibrated.
      const message = error instanceof UserError ? error.message : `Unexpected error: ${String(error)}`
      if (flags.json) output.results?.push({ error: message, source: { location: path } })
      else print(`${path}: ERROR. ${message.replace(/\s*\n\s*/g, ' ')}`)
      if (flags.json) warn(`boresight: ${path}: ${message}`)
      statuses.push(error instanceof UserError ? EXIT[error.kind] : EXIT.input)
    }
  }
  return worstOf(statuses)
}

/** Only the endings of recordings are dropped: a folder may be called `SN.0042`. */
const nameOf = (path: string): string => basename(path).replace(/\.(bag|mcap|db3|csv|dat|bin)(\.\w+)?$/i, '')

function calibrateRecording(
  path: string | undefined,
  typed: CalibrateFlags,
  output: Output,
): Promise<number> {
  const flags = typed.serialFromName && path !== undefined ? { ...typed, serial: nameOf(path) } : typed
  const request = recordingRequest(path, flags)
  return flags.eachRadar
    ? calibrateEach(request, flags, output)
    : calibrateOne({ request, chosenRadar: request.radarTopic }, flags, output)
}

async function calibrateOne(job: Job, flags: CalibrateFlags, output: Output): Promise<number> {
  const { path, imuFile, radarFile } = job.request
  if (flags.out !== undefined || flags.update)
    (await exporting()).checkExport(flags, [path, imuFile, radarFile])
  const { subject, storageProblem } = await runSource(job, flags)
  const { result, origin, acceptance } = subject
  const isExportOnly = writesExport(flags) && flags.out === undefined
  const json = { ...result, acceptance, source: origin }
  if (flags.json && output.results) output.results.push(json)
  else if (flags.json) printJson(json)
  else if (isExportOnly) warn([findingsSummary(result.findings), lineSummary(subject)].join('\n').trim())
  else print(output.isBrief ? lineSummary(subject) : subjectSummary(subject))
  output.radars.push({ subject, radarFrame: flags.radarFrame })
  if (writesExport(flags))
    await (await exporting()).exportResult(subject, { ...flags, out: outFor(subject, flags, output.written) })
  if (storageProblem) throw new UserError(`The session was not saved in full. ${storageProblem}`)
  return statusOf(result.verdict, acceptance)
}

async function calibrateEach(
  request: RecordingRequest,
  flags: CalibrateFlags,
  output: Output,
): Promise<number> {
  const { surveyRecording } = await import('../sources/openRecording.ts')
  const { choices } = (await withProgress((onProgress) => surveyRecording(request, { onProgress }))).radar
  const statuses: number[] = []
  // With no radar at all, the ordinary way has the message that explains why.
  if (choices.length === 0) return calibrateOne({ request }, flags, output)
  const suffixes = distinctSuffixes(choices.map(({ name, select }) => select.radarTopic ?? parse(name).name))
  const frames = radarFramesOf(
    choices.map(({ name, select }) => select.radarTopic ?? basename(name)),
    flags.radarFrame,
  )
  for (const [i, { name, select }] of choices.entries()) {
    if (!flags.json && !output.isBrief)
      print(`${i > 0 ? '\n' : ''}=== Radar ${i + 1} of ${choices.length}: ${name} ===\n`)
    try {
      const chosenRadar = choices.length > 1 ? (select.radarTopic ?? basename(name)) : undefined
      const out = withSuffix(flags.out, suffixes[i])
      statuses.push(
        await calibrateOne(
          { request: { ...request, ...select }, chosenRadar },
          { ...flags, out, radarFrame: frames[i] },
          output,
        ),
      )
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      warn(`boresight: ${name}: ${error.message}`)
      statuses.push(EXIT[error.kind])
    }
  }
  return worstOf(statuses)
}
