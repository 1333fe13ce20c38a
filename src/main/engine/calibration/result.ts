import type { Finding } from '../Finding.ts'
import type { Quaternion } from '../math/rotation.ts'
import type { Vec3 } from '../math/vec3.ts'
import type { Tolerances } from './settings.ts'

export type AxisStatus = 'converged' | 'weak' | 'unobservable' | 'given'
export type Verdict = 'pass' | 'incomplete' | 'fail'
type StatusTriple = readonly [AxisStatus, AxisStatus, AxisStatus]

/** The seven axes. Rotation sigmas are about the IMU's axes: R_true = exp(δ)·R. */
export interface MountEstimate {
  rotation: { xyzw: Quaternion; sigmaDeg: Vec3; status: StatusTriple }
  translation: { m: Vec3; sigmaM: Vec3; status: StatusTriple }
  timeOffset: { s: number; sigmaS: number; status: AxisStatus }
}

/** What `calibrate --json` prints, less the source. Every number is finite. */
export interface CalibrationResult extends MountEstimate {
  verdict: Verdict
  findings: Finding[]
  tolerances: Tolerances
  /** 7×7, row-major, in the order of `AXES`. */
  covariance: number[]
  /** Null, like `noise`, when no fit could be made. */
  biases: { gyroRadS: Vec3; accelMps2: Vec3 } | null
  noise: MeasuredNoise | null
  /** Absent when no fit could be made. */
  directions?: Directions
  data: { durationS: number; imuSamples: number; scans: number; points: number; inlierFraction: number }
}

/** Mean directions during the run. They let the mount be put into words whatever the sensors' axis conventions. */
export interface Directions {
  /** Toward the radar's targets, in its own frame. */
  lookRadar: Vec3
  upImu: Vec3
}

/** Estimated from the data. The IMU's figures include vibration and whatever else the model leaves out. */
export interface MeasuredNoise {
  dopplerMps: number
  azimuthDeg: number
  elevationDeg: number
  /** Error common to all points of a scan. */
  scanVelocityMps: number
  /** rad/s/√Hz */
  gyroDensity: number
  /** m/s²/√Hz */
  accelDensity: number
}

/** Evidence behind a result, for plots; bounded in size. Times count from the first IMU sample. */
export interface FitPlots {
  /** Doppler residuals of the inliers, over time. */
  residuals: { timeS: number; rmsMps: number; inlierFraction: number }[]
  histogram: { binWidthMps: number; firstCentreMps: number; counts: number[] }
  /** Misfit of the first estimate against the time offset; a right offset is one sharp valley. */
  timing: { offsetS: number; misfitMps: number }[]
}

/** The filter's pose of the IMU in a gravity-aligned world frame (z up), on the IMU's clock. */
export interface TrajectoryPose {
  timeS: number
  positionM: Vec3
  xyzw: Quaternion
}

export interface Calibration {
  result: CalibrationResult
  plots: FitPlots
  /** One pose a scan. */
  trajectory: TrajectoryPose[]
}
