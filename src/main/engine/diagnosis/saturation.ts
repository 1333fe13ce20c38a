import type { Finding } from '../../../shared/calibration/Finding.ts'
import { range } from '../../../shared/math/statistics.ts'
import { degrees } from '../../../shared/math/units.ts'
import type { ImuSeries } from '../samples.ts'

export interface Saturation {
  /** Indices of the samples that are not clipped. */
  sound: number[]
  finding: Finding
}

/** A clipped axis piles up at its extreme value, where real motion thins out. */
export function findSaturation(imu: ImuSeries): Saturation | null {
  const clipped = new Uint8Array(imu.timeS.length)
  const gyroLimit = markClipped(imu.gyroRadS, 0.5, clipped)
  const accelLimit = markClipped(imu.accelMps2, 3, clipped)
  if (gyroLimit === 0 && accelLimit === 0) return null
  const sound = range(clipped.length).filter((i) => !clipped[i])
  const limits = [
    gyroLimit > 0 && `the gyro at ${degrees(gyroLimit).toFixed(0)}°/s`,
    accelLimit > 0 && `the accelerometer at ${accelLimit.toFixed(1)} m/s²`,
  ].filter(Boolean)
  const share = 1 - sound.length / clipped.length
  const message =
    `The IMU saturates (${limits.join(' and ')}) in ${(100 * share).toFixed(1)} % of its samples, ` +
    'which are left out. Move more gently, or set a wider measuring range.'
  return { sound, finding: { code: 'imu-saturated', severity: share > 0.3 ? 'error' : 'warning', message } }
}

/** Returns the limit, or 0. An axis that spans less than `minSpan` is at rest, where values repeat anyway. */
function markClipped(vectors: Float64Array, minSpan: number, clipped: Uint8Array): number {
  let limit = 0
  for (let axis = 0; axis < 3; axis++) {
    let [low, high] = [Infinity, -Infinity]
    for (let o = axis; o < vectors.length; o += 3) {
      low = Math.min(low, vectors[o]!)
      high = Math.max(high, vectors[o]!)
    }
    const span = high - low
    // A limit is the larger extreme, or both; a plateau at the smaller one is a rest on one side.
    for (const extreme of span < minSpan ? [] : [low, high]) {
      if (Math.abs(extreme) < 0.9 * Math.max(-low, high)) continue
      const onLimit: number[] = []
      let nearLimit = 0
      for (let o = axis; o < vectors.length; o += 3) {
        const distance = Math.abs(vectors[o]! - extreme) / span
        if (distance < 1e-5) onLimit.push((o - axis) / 3)
        else if (distance < 0.01) nearLimit++
      }
      if (onLimit.length < 5 || onLimit.length < nearLimit) continue
      for (const i of onLimit) clipped[i] = 1
      limit = Math.max(limit, Math.abs(extreme))
    }
  }
  return limit
}
