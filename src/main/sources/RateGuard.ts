import type { SensorEvent } from '../engine/samples.ts'
import { checkLimit, LIMITS } from './limits.ts'

const KINDS = {
  imu: { limit: 'imuRateHz', what: 'The number of IMU samples a second' },
  scan: { limit: 'scanRateHz', what: 'The number of scans a second' },
} as const

/** Judged over this long at the limit, so that bursts pass. */
const WINDOW_S = 2

/** Refuses a stream whose events come faster, by their own times, than any sensor's. */
export class RateGuard {
  readonly #windows = {
    imu: { count: 0, firstS: Infinity, lastS: -Infinity },
    scan: { count: 0, firstS: Infinity, lastS: -Infinity },
  }

  check({ kind, timeS }: SensorEvent): void {
    const window = this.#windows[kind]
    const { limit, what } = KINDS[kind]
    window.firstS = Math.min(window.firstS, timeS)
    window.lastS = Math.max(window.lastS, timeS)
    if (++window.count < WINDOW_S * LIMITS[limit]) return
    checkLimit(limit, (window.count - 1) / Math.max(window.lastS - window.firstS, 1e-3), what)
    this.#windows[kind] = { count: 0, firstS: Infinity, lastS: -Infinity }
  }
}
