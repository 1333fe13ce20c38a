import type { TrajectoryPose } from '../../../shared/calibration/result.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import { toQuaternion } from '../../../shared/math/rotation.ts'
import type { Covariance } from '../filter/Covariance.ts'
import type { ErrorModel } from '../filter/ErrorModel.ts'
import { Tracker, type TrackerOptions } from '../filter/Tracker.ts'
import type { FilterEstimate } from '../filter/tracking.ts'
import type { SensorEvent } from '../samples.ts'

/** Where attitude and position lie in the filter's error. */
const POSE_ENTRIES = [0, 1, 2, 6, 7, 8]

export interface OdometryPose extends TrajectoryPose {
  /** 6×6, of the error model's `poseError`. */
  covariance: number[][]
  mountRotation: Mat3
}

export interface Odometry {
  /** The start, then one a scan. */
  poses: OdometryPose[]
  model: ErrorModel
  estimate: FilterEstimate
}

/** One pass of a filter over a recording. */
export function runOdometry(
  events: Iterable<SensorEvent>,
  options: Omit<TrackerOptions, 'onScan'>,
): Odometry {
  const poses: OdometryPose[] = []
  const record = ({ timeS, positionM, xyzw }: TrajectoryPose): void => {
    const { covariance, state } = tracker.filter
    poses.push({
      timeS,
      positionM,
      xyzw,
      covariance: posePart(covariance),
      mountRotation: state.L.R,
    })
  }
  const tracker = new Tracker({ ...options, onScan: ({ pose }) => record(pose) })
  const { timeS, state } = options.start
  record({ timeS, positionM: state.positionM, xyzw: toQuaternion(state.attitude) })
  for (const event of events) tracker.push(event)
  tracker.flush()
  // A scan may fall on the start, or on the moment of the scan before; the later estimate stands.
  const distinct = poses.filter((pose, i) => pose.timeS !== poses[i + 1]?.timeS)
  return { poses: distinct, model: tracker.filter.model, estimate: tracker.estimate() }
}

const posePart = (covariance: Covariance): number[][] =>
  POSE_ENTRIES.map((row) => POSE_ENTRIES.map((column) => covariance.at(row, column)))
