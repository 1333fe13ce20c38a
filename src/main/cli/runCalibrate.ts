import { basename, parse } from 'node:path'
import { isRosTopic } from '../../shared/axes.ts'
import type { StreamOrigin } from '../../shared/origin.ts'
import type { RecordingRequest } from '../../shared/RecordingRequest.ts'
import { usageError, UserError } from '../../shared/UserError.ts'
import { distinctSuffixes } from '../export/suffixes.ts'
import { LIMITS } from '../sources/limits.ts'
import type { DrawingFlags } from './drawingOptions.ts'
import { EXIT, statusOf, worstOf } from './exitStatus.ts'
import { formatOf, writesExport, type ExportFlags } from './exportOptions.ts'
import { isFolder, outFor, outWithSuffix } from './outNames.ts'
import { withProgress } from './ProgressBar.ts'
import { flagsByRadar } from './radarFlags.ts'
import { radarHeading, radarsSummary } from './radarSummaries.ts'
import { recordingRequest } from './recordingOptions.ts'
import type { RunFlags } from './runOptions.ts'
import { runRequest, type JobResult } from './runRequest.ts'
import { findingsSummary, lineSummary, subjectSummary } from './summaries.ts'
import { print, printJson, warn } from './terminal.ts'
import type { RadarResult } from './updateFiles.ts'

export type CalibrateFlags = RunFlags & DrawingFlags & ExportFlags & { serialFromName?: boolean }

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

export async function runCalibrate(
  named: string[] | string | undefined,
  flags: CalibrateFlags,
): Promise<number> {
  const paths = [named ?? []].flat()
  const isMany = paths.length > 1
  const other = flags.json ? '--json' : flags.eachRadar ? '--each-radar' : isMany && 'several recordings'
  if (flags.out === undefined && writesExport(flags) && other)
    throw usageError(`With ${other}, --format needs --out FILE.`)
  if (flags.serialFromName && paths.length === 0)
    throw usageError('--serial-from-name needs a recording to take the name from.')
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
  if (flag) throw usageError(`${flag} is for one run. Leave it out, or name one recording.`)
  if (flags.out !== undefined && !isFolder(flags.out)) (await exporting()).checkOut(flags.out, paths)
  const names = paths.map(nameOf)
  const twice = names.find((name, i) => names.indexOf(name) !== i)
  if (flags.serialFromName && twice !== undefined)
    throw usageError(
      `Two recordings are called ${twice}, so --serial-from-name would take them for one unit. Rename one.`,
    )
  const suffixes = distinctSuffixes(names)
  const statuses = []
  for (const [i, path] of paths.entries()) {
    const out = outWithSuffix(flags.out, suffixes[i])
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

async function calibrateRecording(
  path: string | undefined,
  typed: CalibrateFlags,
  output: Output,
): Promise<number> {
  const flags = typed.serialFromName && path !== undefined ? { ...typed, serial: nameOf(path) } : typed
  const request = recordingRequest(path, flags)
  const inputs = [request.path, request.imuFile, request.radarFile]
  if (flags.out !== undefined || flags.update) (await exporting()).checkExport(flags, inputs)
  let done
  try {
    done = await runRequest({ request, chosenRadar: request.radarTopic }, flags)
  } catch (error) {
    return calibrateInTurn(request, flags, output, error)
  }
  const subjects = done.radars.map(({ subject }) => subject)
  const isEach = flags.eachRadar === true || subjects.length > 1
  const suffixes = distinctSuffixes(subjects.map(({ origin }) => suffixOf(origin.radar)))
  if (isEach) output.results ??= []
  const isInFull = isEach && !flags.json && !output.isBrief
  for (const [i, radar] of done.radars.entries()) {
    if (isInFull) print(radarHeading(i, subjects.length, radar.subject.origin.radar?.name))
    const out = isEach ? outWithSuffix(flags.out, suffixes[i]) : flags.out
    if (isEach && out !== undefined) (await exporting()).checkExport({ ...flags, out }, inputs)
    await deliver(radar, { ...flags, out }, output)
  }
  if (subjects.length > 1 && flags.out !== undefined && formatOf(flags) === 'report')
    await (await exporting()).writeTogether(subjects, flags, output.written)
  if (subjects.length > 1 && isInFull) print(radarsSummary(subjects))
  return statusOfJob(done)
}

const suffixOf = (radar: StreamOrigin | null): string =>
  radar?.label ?? (isRosTopic(radar) ? (radar?.name ?? '') : parse(radar?.name ?? '').name)

async function deliver(radar: RadarResult, flags: CalibrateFlags, output: Output): Promise<void> {
  const { subject, radarFrame, fileRadar } = radar
  const { result, origin, acceptance, radarName } = subject
  const isExportOnly = writesExport(flags) && flags.out === undefined
  const json = { ...result, acceptance, radar: radarName, source: origin }
  if (flags.json && output.results) output.results.push(json)
  else if (flags.json) printJson(json)
  else if (isExportOnly) warn([findingsSummary(result.findings), lineSummary(subject)].join('\n').trim())
  else print(output.isBrief ? lineSummary(subject) : subjectSummary(subject))
  output.radars.push(radar)
  if (!writesExport(flags)) return
  const out = outFor(subject, flags, output.written)
  await (await exporting()).exportResult(subject, { ...flags, radarFrame, fileRadar, out })
}

function statusOfJob({ radars, storageProblem }: JobResult): number {
  if (storageProblem) throw new UserError(`The session was not saved in full. ${storageProblem}`)
  return worstOf(radars.map(({ subject }) => statusOf(subject.result.verdict, subject.acceptance)))
}

/** Where the radars are too many for one fit, or one cannot be read, the others still get their results. */
async function calibrateInTurn(
  request: RecordingRequest,
  flags: CalibrateFlags,
  output: Output,
  failure: unknown,
): Promise<number> {
  // Only a joint run can check that these give each radar a mount of its own.
  const jointOnly = flags.nominal ?? flags.guessFrom ?? flags.live ?? flags.radarLink ?? flags.imuLink
  if (!flags.eachRadar || jointOnly || !(failure instanceof UserError)) throw failure
  const { surveyRecording } = await import('../sources/openRecording.ts')
  const { choices } = (await withProgress((onProgress) => surveyRecording(request, { onProgress }))).radar
  if (choices.length <= (failure.kind === 'input' ? 1 : LIMITS.radars)) throw failure
  warn(`warning: Each radar is calibrated by itself, since they cannot be taken together. ${failure.message}`)
  const names = choices.map(({ name, select }) => select.radarTopic ?? basename(name))
  const [suffixes, own] = [
    distinctSuffixes(choices.map(({ name, select }) => select.radarTopic ?? parse(name).name)),
    await flagsByRadar(names, flags),
  ]
  const statuses: number[] = []
  for (const [i, { name, select }] of choices.entries()) {
    if (!flags.json && !output.isBrief) print(radarHeading(i, choices.length, name))
    try {
      const alone = { ...flags, ...own[i], eachRadar: false, out: outWithSuffix(flags.out, suffixes[i]) }
      const done = await runRequest({ request: { ...request, ...select }, chosenRadar: names[i] }, alone)
      for (const radar of done.radars) await deliver(radar, alone, output)
      statuses.push(statusOfJob(done))
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      warn(`boresight: ${name}: ${error.message}`)
      statuses.push(EXIT[error.kind])
    }
  }
  return worstOf(statuses)
}
