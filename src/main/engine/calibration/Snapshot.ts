import type { Finding } from '../../../shared/calibration/Finding.ts'
import type {
  CalibrationResult,
  MountEstimate,
  TrajectoryPose,
  Verdict,
} from '../../../shared/calibration/result.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'

/** The state of a run in progress. */
export interface Snapshot {
  /** Since the first IMU sample. */
  elapsedS: number
  /** Whether the data have given a first estimate; until then `estimate` is the guess or the prior. */
  started: boolean
  estimate: MountEstimate
  /** 7×7, row-major, in the order of `AXES`. */
  covariance: number[]
  /** As of the latest full assessment, like the next two. */
  sensors?: CalibrationResult['sensors']
  vehicle?: CalibrationResult['vehicle']
  /** From the latest full assessment: `pass` means that the operator may stop. */
  verdict: Verdict
  findings: Finding[]
  /** In the IMU frame; null until the filter runs. */
  motion: { pose: TrajectoryPose; velocityMps: Vec3; up: Vec3 } | null
  /** The newest scan, with 1 in `inliers` for each point that fits a static world. */
  scan: { points: Float32Array; inliers: Uint8Array; velocityRadarMps: Vec3 | null } | null
}
