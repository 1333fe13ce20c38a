import type { SensorEvent } from '../engine/samples.ts'
import { StreamClock } from '../engine/StreamClock.ts'

/** A longer step, either way, is a fault of the stamps or a pause that nobody wants to sit through. */
const MAX_STEP_S = 5

/** How much data has gone by, whatever the stamps do: it follows the IMU, and never runs backwards or leaps. */
export class DataClock extends StreamClock {
  constructor() {
    super({ maxStepS: MAX_STEP_S, maxGapS: MAX_STEP_S, doubtsLeaps: false })
  }

  advance({ kind, timeS }: SensorEvent): void {
    if (kind === 'imu') this.count(timeS)
  }
}
