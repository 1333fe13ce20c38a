import { clamp } from '../../../../shared/math/statistics.ts'
import type { SensorEvent } from '../../../engine/samples.ts'

const MIN_HOLD_S = 0.03
const MAX_HOLD_S = 1

/**
 * Holds one sensor's events a little, to give them out in time order; for longer once the link has shown that it
 * reorders. One that is later still is passed on all the same, since the engine sorts before every fit.
 */
export class ReorderBuffer {
  #held: { event: SensorEvent; sinceS: number }[] = []
  #holdS = MIN_HOLD_S
  #previousS = -Infinity

  push(event: SensorEvent, nowS: number): void {
    const behindS = this.#previousS - event.timeS
    if (behindS < 2 * MAX_HOLD_S) this.#holdS = clamp(2 * behindS, this.#holdS, MAX_HOLD_S)
    this.#previousS = event.timeS
    this.#held.push({ event, sinceS: nowS })
  }

  /** At `Infinity`, all. */
  take(nowS: number): SensorEvent[] {
    this.#held.sort((a, b) => a.event.timeS - b.event.timeS)
    const due = this.#held.findLastIndex(({ sinceS }) => sinceS + this.#holdS <= nowS) + 1
    return this.#held.splice(0, due).map(({ event }) => event)
  }
}
