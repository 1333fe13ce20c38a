import type { Quaternion } from '../math/rotation.ts'
import type { Vec3 } from '../math/vec3.ts'
import type { Axis } from './axes.ts'
import type { Finding } from './Finding.ts'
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
  /** The flaws that were solved for beside the mount. Absent, like the next two, when no fit could be made. */
  sensors?: SensorFlaws
  /** For each axis, the shares of its variance by their causes. They add up to 1. */
  budget?: Record<Axis, Record<string, number>>
  /** The EqF's own estimate, from the first estimate on: a second opinion. */
  filter?: FilterOpinion
  /** Only where the wheels were used. */
  vehicle?: { radar: VehiclePose; imu: VehiclePose }
  data: { durationS: number; imuSamples: number; scans: number; points: number; inlierFraction: number }
}

export interface Estimated {
  value: number
  sigma: number
}

/** Each is 0 for a flawless sensor. Those that this radar cannot have are left out. */
export interface SensorFlaws {
  radar: Record<'dopplerScaleError' | 'dopplerZeroMps' | 'delayPerPointS', Estimated> &
    Partial<
      Record<'trackerLagS' | 'azimuthScaleError' | 'elevationScaleError' | 'azimuthDegPerMps', Estimated>
    > & {
      /** Only where the delay for each point was taken out of the time offset: how late a mean scan is stamped beyond it. */
      meanScanDelayS?: Estimated
    }
  /** `gyroErrorXY` is the share of the true y that the gyro reads on x, and so on. */
  imu: Record<'accelLagS' | 'accelScaleError' | `${'gyro' | 'accel'}Error${Letter}${Letter}`, Estimated>
}
type Letter = 'X' | 'Y' | 'Z'

export interface FilterOpinion {
  rotation: { xyzw: Quaternion; sigmaDeg: Vec3 }
  translation: { m: Vec3; sigmaM: Vec3 }
  timeOffset: { s: number; sigmaS: number }
}

/** p_vehicle = R·p_sensor, where x is the direction of straight travel and z is up. Sigmas are about those axes. */
export interface VehiclePose {
  xyzw: Quaternion
  sigmaDeg: Vec3
  status: StatusTriple
  /** From the axle that does not steer. */
  aheadOfAxle: { m: number; sigmaM: number; status: AxisStatus }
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
  /** Each part of the run by itself: its mount less the result, in the order of `AXES`. Results stored by 0.1 lack these three. */
  parts?: { startS: number; endS: number; changes: number[]; sigmas: number[] }[]
  /** The mean residual of the static points, with its sigma, against their angle from where the radar looks. */
  bearings?: Record<'azimuth' | 'elevation', { angleDeg: number; meanMps: number; sigmaMps: number }[]>
  rests?: { startS: number; endS: number }[]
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
