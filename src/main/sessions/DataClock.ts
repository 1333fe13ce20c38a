import type { SensorEvent } from '../engine/samples.ts'

/** A longer step, either way, is a fault of the stamps or a pause that nobody wants to sit through. */
const MAX_STEP_S = 5

/** How much data has gone by, whatever the stamps do: it follows the IMU, and never runs backwards or leaps. */
export class DataClock {
  elapsedS = 0
  #latestS = NaN

  advance({ kind, timeS }: SensorEvent): void {
    if (kind !== 'imu') return
    const stepS = timeS - this.#latestS
    if (stepS <= 0 && stepS >= -MAX_STEP_S) return
    if (Math.abs(stepS) <= MAX_STEP_S) this.elapsedS += stepS
    this.#latestS = timeS
  }
}
