import { Random } from '../../../src/main/engine/math/Random.ts'

export const START_S = 1_700_000_000

/** Arbitrary values that survive text and 32-bit floats unchanged: 100 Hz and 10 Hz from `startS`. */
export function rigData({ seconds = 2, startS = START_S, points = 6 } = {}) {
  const random = new Random(1)
  const value = (low, high) => Math.round(random.uniform(low, high) * 64) / 64 + 0
  const vector = (size) => [value(-size, size), value(-size, size), value(-size, size)]
  const imu = Array.from({ length: seconds * 100 }, (_, i) => ({
    kind: 'imu',
    timeS: Number((startS + i / 100).toFixed(2)),
    gyroRadS: vector(2),
    accelMps2: vector(12),
  }))
  const point = () => [value(1, 6), value(-3, 3), value(-2, 2), value(-2, 2), Math.round(value(5, 30))]
  const scans = Array.from({ length: seconds * 10 }, (_, i) => ({
    kind: 'scan',
    timeS: Number((startS + 0.005 + i / 10).toFixed(3)),
    points: Float32Array.from(Array.from({ length: points + (i % 3) }, point).flat()),
  }))
  return { imu, scans }
}

export function pointsOf({ points }) {
  return Array.from({ length: points.length / 5 }, (_, id) => {
    const [x, y, z, doppler, snr] = points.subarray(5 * id, 5 * id + 5)
    const range = Math.hypot(x, y, z)
    return { id, x, y, z, doppler, snr, range, azimuth: Math.atan2(y, x), elevation: Math.asin(z / range) }
  })
}
