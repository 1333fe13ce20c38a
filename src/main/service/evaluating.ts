import type { Finding } from '../../shared/calibration/Finding.ts'
import type { MatcherName, MountGuess } from '../../shared/calibration/settings.ts'
import type { CallOptions } from '../../shared/Caller.ts'
import { fixed } from '../../shared/figures.ts'
import { fromQuaternion } from '../../shared/math/rotation.ts'
import type { Vec3 } from '../../shared/math/vec3.ts'
import { UserError } from '../../shared/UserError.ts'
import { Calibrator } from '../engine/calibration/Calibrator.ts'
import type { Accuracy } from '../engine/evaluation/accuracy.ts'
import { evaluate } from '../engine/evaluation/evaluate.ts'
import { filterInputOf } from '../engine/evaluation/filterInput.ts'
import { interpolated } from '../engine/evaluation/groundTruth.ts'
import type { FilterName, FilterStart } from '../engine/filter/tracking.ts'
import { VARIANTS } from '../engine/filter/variants.ts'
import type { Poses } from '../sources/readPoses.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
import { feed } from './feed.ts'

/** Errors of the filter's own tilt stay well below this. */
const MAX_START_TILT_DEG = 5

interface Trial {
  filter: FilterName
  matcher: MatcherName
  startErrorRad: Vec3
  /** The right mount, as far as it is given. The rest comes from the recording's own calibration. */
  guess?: MountGuess
  hasReference: boolean
  truth: Poses | null
  /** What the source found while it was read. */
  known: readonly Finding[]
}

export async function readForEvaluation(source: SensorSource, options: CallOptions): Promise<Calibrator> {
  const calibrator = new Calibrator()
  await feed(source, (events) => events.forEach((event) => calibrator.push(event)), options)
  return calibrator
}

/** Runs a filter as odometry from a mount that is off on purpose, and says how far its figures can be trusted. */
export function evaluateFilter(calibrator: Calibrator, trial: Trial) {
  const { filter, matcher, startErrorRad, guess, hasReference, truth, known } = trial
  calibrator.configure({ guess })
  const assessment = calibrator.assess(known)
  const { verdict, findings } = assessment.result
  const input = filterInputOf(assessment)
  if (!input) {
    const causes = findings.filter(({ severity }) => severity !== 'info').map(({ message }) => message)
    throw new UserError(['The filter cannot be started on this recording.', ...causes].join(' '))
  }
  const evaluation = evaluate(
    { ...input, start: startFrom(input.start, guess) },
    {
      variant: VARIANTS[filter],
      matcher,
      startErrorRad,
      truth: truth ? interpolated(truth.poses) : undefined,
    },
  )
  const { odometry, accuracy } = evaluation
  if (truth && !accuracy) {
    const span = (poses: readonly { timeS: number }[]) =>
      [poses[0], poses.at(-1)].map((pose) => fixed(pose?.timeS ?? 0, 1)).join(' to ')
    throw new UserError(
      `The poses of ${truth.name} (${span(truth.poses)} s) do not cover the recording (${span(odometry.poses)} s). ` +
        "Stamp them on the IMU's clock, or add --no-truth.",
    )
  }
  return {
    ...evaluation,
    findings: [
      ...findings.filter(({ code }) => code !== 'needs-motion'),
      ...(truth?.findings ?? []),
      ...(!hasReference && verdict !== 'pass' ? [UNSURE_REFERENCE] : []),
      ...(accuracy && accuracy.startTiltDeg > MAX_START_TILT_DEG ? [tiltedTruth(accuracy)] : []),
    ],
  }
}

const startFrom = (start: FilterStart, given: MountGuess = {}): FilterStart => ({
  ...start,
  mount: {
    rotation: given.xyzw ? fromQuaternion(given.xyzw) : start.mount.rotation,
    translationM: given.translationM ?? start.mount.translationM,
    timeOffsetS: given.timeOffsetS ?? start.mount.timeOffsetS,
  },
})

const UNSURE_REFERENCE: Finding = {
  code: 'unsure-reference',
  severity: 'warning',
  message:
    "The recording's own calibration did not pass, so the mount that counts as right may be off. " +
    'Give a known one with --reference FILE.',
}

const tiltedTruth = ({ startTiltDeg }: Accuracy): Finding => ({
  code: 'truth-frame',
  severity: 'warning',
  message:
    `At the start the truth's vertical is ${fixed(startTiltDeg, 0)}° from the IMU's, so the errors mean little. ` +
    'The truth must be the pose of the IMU itself, in a world with z up.',
})
