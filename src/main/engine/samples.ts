import type { Vec3 } from '../../shared/math/vec3.ts'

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
  /** How many points the scan had, where `points` holds only some of them. */
  recordedPoints?: number
  /** Which of a run's radars made it, from 0. Absent where there is only one. */
  radar?: number
}

/** Each sensor's events come in its own time order; how the two are interleaved is up to the source. */
export type SensorEvent = ImuSample | RadarScan

export const pointCount = (scan: RadarScan): number => scan.points.length / POINT_STRIDE

/** How many points the radar sent, whether or not all were kept. */
export const sentPoints = (scan: RadarScan): number => scan.recordedPoints ?? pointCount(scan)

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

/** The samples at the given indices, in that order. */
export function pickImu(imu: ImuSeries, indices: readonly number[]): ImuSeries {
  const pick = (values: Float64Array, width: number): Float64Array => {
    const picked = new Float64Array(width * indices.length)
    for (let i = 0; i < indices.length; i++) {
      for (let j = 0; j < width; j++) picked[width * i + j] = values[width * indices[i]! + j]!
    }
    return picked
  }
  return { timeS: pick(imu.timeS, 1), gyroRadS: pick(imu.gyroRadS, 3), accelMps2: pick(imu.accelMps2, 3) }
}

export function withDopplerScaled(scan: RadarScan, factor: number): RadarScan {
  const points = scan.points.slice()
  for (let o = 3; o < points.length; o += POINT_STRIDE) points[o]! *= factor
  return { ...scan, points }
}
