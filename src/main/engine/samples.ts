import type { Vec3 } from './math/vec3.ts'

export interface ImuSample {
  kind: 'imu'
  /** On the IMU's own clock; any origin. */
  timeS: number
  gyroRadS: Vec3
  /** Specific force: +9.81 upward at rest. */
  accelMps2: Vec3
}

/** Values per point: x, y, z (m, radar frame), Doppler (m/s, positive when receding), strength (dB; 0 if unknown). */
export const POINT_STRIDE = 5

export interface RadarScan {
  kind: 'scan'
  /** On the radar's own clock; any origin. */
  timeS: number
  points: Float32Array
}

/** Each sensor's events come in its own time order; how the two are interleaved is up to the source. */
export type SensorEvent = ImuSample | RadarScan

export const pointCount = (scan: RadarScan): number => scan.points.length / POINT_STRIDE

/** IMU samples by column; the vectors are packed x, y, z, x, y, z, … */
export interface ImuSeries {
  timeS: Float64Array
  gyroRadS: Float64Array
  accelMps2: Float64Array
}

export interface SensorData {
  imu: ImuSeries
  scans: readonly RadarScan[]
}
