import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { TrackerOptions } from '../filter/Tracker.ts'
import type { FilterInput } from '../filter/tracking.ts'
import { measureAccuracy, type Accuracy } from './accuracy.ts'
import { angleErrorDeg, classify, misaligned, type Convergence } from './convergence.ts'
import type { GroundTruth } from './groundTruth.ts'
import { runOdometry, type Odometry } from './odometry.ts'

export interface EvaluationOptions extends Pick<TrackerOptions, 'variant' | 'matcher' | 'clones'> {
  /** A rotation vector by which the filter is started off the mount. */
  startErrorRad?: Vec3
  /** How far off it is told that it may be; half the error unless given. */
  startSigmaRad?: number
  truth?: GroundTruth
}

export interface Evaluation {
  odometry: Odometry
  /** Of the mount's rotation, at each of the odometry's poses. */
  angleErrorsDeg: number[]
  convergence: Convergence
  accuracy: Accuracy | null
}

/** One run of the paper's experiment. The mount in `start` counts as the right one. */
export function evaluate(
  { events, start, noise }: FilterInput,
  { startErrorRad = vec3.ZERO, startSigmaRad, truth, ...filter }: EvaluationOptions = {},
): Evaluation {
  const odometry = runOdometry(events, {
    ...filter,
    start: misaligned(start, startErrorRad, startSigmaRad),
    noise,
  })
  const angleErrorsDeg = odometry.poses.map(({ mountRotation }) =>
    angleErrorDeg(mountRotation, start.mount.rotation),
  )
  return {
    odometry,
    angleErrorsDeg,
    convergence: classify(angleErrorsDeg),
    accuracy: truth ? measureAccuracy(odometry, truth) : null,
  }
}
