import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Finding } from '../../shared/calibration/Finding.ts'
import { DEFAULT_MATCHER, type MatcherName } from '../../shared/calibration/settings.ts'
import { fixed } from '../../shared/figures.ts'
import { radians } from '../../shared/math/units.ts'
import { scale, type Vec3 } from '../../shared/math/vec3.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { usageError, UserError } from '../../shared/UserError.ts'
import type { Accuracy } from '../engine/evaluation/accuracy.ts'
import type { Convergence } from '../engine/evaluation/convergence.ts'
import type { FilterName } from '../engine/filter/tracking.ts'
import { VARIANTS } from '../engine/filter/variants.ts'
import { TUM_HEADER, writeTum } from '../export/tum.ts'
import { writeAtomically } from '../files.ts'
import { evaluateFilter, readForEvaluation } from '../service/evaluating.ts'
import { openRecording } from '../sources/openRecording.ts'
import { readPoses, type Poses } from '../sources/readPoses.ts'
import { EXIT } from './exitStatus.ts'
import type { FrameFlags } from './frameOptions.ts'
import { warnOfIdleReadingFlags } from './idleFlags.ts'
import { withProgress } from './ProgressBar.ts'
import { recordingRequest, type RecordingOptions } from './recordingOptions.ts'
import { settingsOf } from './settingsOptions.ts'
import { findingsSummary, paragraphs, sourceSummary } from './summaries.ts'
import { print, printJson, table, warn } from './terminal.ts'
import { checkOut, makeWay } from './writeExport.ts'

export interface EvaluateFlags extends RecordingOptions, FrameFlags {
  /** False with `--no-truth`. */
  truth?: string | false
  truthTopic?: string
  filter: FilterName
  matcher?: MatcherName
  startError: number
  startAxis?: Vec3
  tum?: string
  json?: boolean
}

/** What `--json` prints. */
interface Report {
  filter: FilterName
  matcher: MatcherName
  /** The file that the right mount came from; null if from the recording's own calibration. */
  reference: string | null
  convergence: Convergence
  startErrorDeg: number
  finalErrorDeg: number
  truth: string | null
  accuracy: Accuracy | null
  findings: Finding[]
  source: SourceOrigin
}

const STATUS = { converged: EXIT.pass, partial: EXIT.incomplete, fail: EXIT.fail }
const ROS_FORMATS = ['ros1-bag', 'rosbag2', 'mcap']

export async function runEvaluate(path: string | undefined, flags: EvaluateFlags): Promise<number> {
  const { filter, matcher = DEFAULT_MATCHER, reference, startAxis = [0, 1, 0] } = flags
  const source = await withProgress((onProgress) =>
    openRecording(recordingRequest(path, flags), { onProgress }),
  )
  warnOfIdleReadingFlags(recordingRequest(path, flags), source.origin)
  const truth = await truthOf(path, source.origin, flags)
  if (flags.tum !== undefined)
    checkOut(flags.tum, [path, flags.imu, flags.radar, reference, truth?.name], '--tum')
  const calibrator = await withProgress((onProgress) => readForEvaluation(source, { onProgress }))
  const { guess } = await settingsOf({ ...flags, guessFrom: reference }, source.origin)
  const { odometry, angleErrorsDeg, convergence, accuracy, findings } = evaluateFilter(calibrator, {
    filter,
    matcher,
    startErrorRad: scale(startAxis, radians(flags.startError)),
    guess,
    hasReference: reference !== undefined,
    truth,
    known: source.findings,
  })
  if (flags.tum !== undefined) {
    await makeWay(flags.tum, (start) => start.toString().startsWith(TUM_HEADER))
    await writeAtomically(flags.tum, writeTum(odometry.poses))
  }

  const report: Report = {
    filter,
    matcher,
    reference: reference ?? null,
    convergence,
    startErrorDeg: flags.startError,
    finalErrorDeg: angleErrorsDeg.at(-1) ?? flags.startError,
    truth: truth?.name ?? null,
    accuracy,
    findings,
    source: source.origin,
  }
  if (flags.json) printJson(report)
  else print(summaryOf(report))
  return STATUS[convergence]
}

/** The file named, or else the recording's pose topic or the `truth.tum` in its folder. */
async function truthOf(
  path: string | undefined,
  { format }: SourceOrigin,
  flags: EvaluateFlags,
): Promise<Poses | null> {
  if (flags.truth === false && flags.truthTopic !== undefined)
    warn('warning: --truth-topic has no effect with --no-truth.')
  if (flags.truth === false) return null
  const beside = path === undefined ? [] : [join(path, 'truth.tum')]
  const file = flags.truth ?? (ROS_FORMATS.includes(format) ? path : beside.find((name) => existsSync(name)))
  if (file === undefined) {
    if (flags.truthTopic === undefined) return null
    throw usageError('--truth-topic needs a ROS recording. Name one with --truth FILE.')
  }
  const truth = await readPoses({ path: file, topic: flags.truthTopic, topicFlag: '--truth-topic' })
  if (truth.poses.length > 0) return truth
  if (flags.truth === undefined) return null
  throw new UserError(`${file} holds no poses. Name a TUM or EuRoC file, or a recording with a pose topic.`)
}

function summaryOf(report: Report): string {
  const { accuracy, convergence, startErrorDeg, finalErrorDeg } = report
  const perMetre = (value: number | null, digits: number, unit: string) =>
    value === null ? 'none: the path is too short' : `${fixed(value, digits)} ${unit}`
  const run = table([
    [
      'Filter',
      `${VARIANTS[report.filter].label}, ${report.matcher === 'none' ? 'Doppler only' : `with ${report.matcher} matches`}`,
    ],
    ['Reference', report.reference ?? "the recording's own calibration"],
    [
      'Mount',
      `${convergence}: started ${fixed(startErrorDeg, 1)} deg off, ended ${fixed(finalErrorDeg, 2)} deg off`,
    ],
  ])
  const errors = accuracy
    ? table([
        ['Truth', `${report.truth ?? ''} (${accuracy.poses} poses over ${fixed(accuracy.lengthM, 1)} m)`],
        ['APE RMSE', `${fixed(accuracy.translationRmseM, 3)} m, ${fixed(accuracy.rotationRmseDeg, 2)} deg`],
        ['Position drift', perMetre(accuracy.positionDriftPercent, 2, '%')],
        ['Yaw drift', perMetre(accuracy.yawDriftDegPerM, 4, 'deg/m')],
        ['Pose ANEES', fixed(accuracy.poseAnees, 2)],
      ])
    : 'No ground truth, so no pose error, drift or ANEES. Give it with --truth FILE.'
  return paragraphs(sourceSummary(report.source), run, errors, findingsSummary(report.findings))
}
