import type { Mount } from '../../../shared/calibration/Mount.ts'
import type { TrajectoryPose } from '../../../shared/calibration/result.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { RadarScan, SensorEvent } from '../samples.ts'

export type { TrajectoryPose }

export const FILTER_NAMES = ['eqf', 'eqf-star', 'ekf'] as const
export type FilterName = (typeof FILTER_NAMES)[number]

/** The IMU in a world frame with z up. */
export interface NavigationState {
  attitude: Mat3
  velocityMps: Vec3
  positionM: Vec3
  gyroBiasRadS: Vec3
  accelBiasMps2: Vec3
}

/** Where a filter starts. Position and heading define the world frame, so they start certain. */
export interface FilterStart {
  /** On the IMU's clock; earlier events are passed over. */
  timeS: number
  state: NavigationState
  sigma: { tiltRad: number; velocityMps: number; gyroBiasRadS: number; accelBiasMps2: number }
  mount: Mount
  /** 7×7 in the order of `AXES`, with R_true = exp(δ)·R. It may be singular: such directions stay fixed. */
  mountCovariance: ArrayLike<number>
}

export interface FilterNoise {
  /** rad/s/√Hz */
  gyroDensity: number
  /** m/s²/√Hz */
  accelDensity: number
  /** rad/s/√s */
  gyroBiasWalk: number
  /** m/s²/√s */
  accelBiasWalk: number
  dopplerMps: number
  rangeM: number
  /** About the radar's z axis, and across it. */
  azimuthRad: number
  elevationRad: number
  /** Velocity error that all points of a scan share. */
  scanVelocityMps: number
}

/** All that a filter needs for one pass over a recording. The events can be gone through again and again. */
export interface FilterInput {
  events: Iterable<SensorEvent>
  start: FilterStart
  noise: FilterNoise
}

export interface FilterEstimate {
  timeS: number
  state: NavigationState
  mount: Mount
  /** As in `FilterStart`. */
  mountCovariance: Float64Array
}

/** What the filter made of one scan. */
export interface ScanReport {
  scan: RadarScan
  /** 1 for each point that fits a static world. */
  inliers: Uint8Array
  /** In the radar's frame, as predicted before the scan was used. */
  velocityRadarMps: Vec3
  /** Of the inliers' Doppler against that prediction; 0 without inliers. */
  residualRmsMps: number
  /** After the scan was used. */
  pose: TrajectoryPose
  /** How many points were matched with an earlier scan and used in the range update. */
  matches: number
  /** Whether attitude and velocity were started afresh here, after a long gap or a loss of track. */
  reacquired: boolean
}
