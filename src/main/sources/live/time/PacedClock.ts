import type { SensorEvent } from '../../../engine/samples.ts'
import { BURST_S, measuredUnitS, type Clock, type Tick } from './Clock.ts'

const LOOK_AHEAD_S = 0.25
const MIN_BURSTS = 40
const KEPT_BURSTS = 200

/**
 * For a sensor that sends no stamps but keeps a steady rate. A sample was taken no later than it arrived, and at
 * least a period before the next one: that spreads a burst back over its time, and a lost sample shifts nothing.
 */
export class PacedClock implements Clock {
  #bursts: Tick[] = []
  #held: SensorEvent[] = []
  #ready: SensorEvent[] = []
  #count = 0
  #periodS: number | undefined
  #lastS = -Infinity

  push(event: SensorEvent, arrivalS: number): void {
    event.timeS = arrivalS
    this.#held.push(event)
    const slotOf = (timeS: number) => Math.floor(timeS / BURST_S)
    if (slotOf(this.#bursts.at(-1)?.arrivalS ?? NaN) === slotOf(arrivalS)) this.#bursts.pop()
    if (this.#bursts.push({ reading: this.#count++, arrivalS }) > KEPT_BURSTS) this.#bursts.shift()
  }

  interrupt(): void {
    this.#release(Infinity)
    this.#bursts = []
  }

  take(nowS: number): SensorEvent[] {
    this.#release(nowS)
    return this.#ready.splice(0)
  }

  #release(nowS: number): void {
    if (this.#bursts.length >= MIN_BURSTS || nowS === Infinity) {
      this.#periodS = measuredUnitS(this.#bursts) ?? this.#periodS ?? 0
    }
    const periodS = this.#periodS
    if (periodS === undefined) return
    const due = this.#held.findLastIndex(({ timeS }) => timeS <= nowS - LOOK_AHEAD_S) + 1
    let nextS = Infinity
    this.#held.toReversed().forEach((event, i) => {
      nextS = Math.min(event.timeS, nextS - periodS)
      if (i >= this.#held.length - due) event.timeS = nextS
    })
    for (const event of this.#held.splice(0, due)) {
      this.#lastS = event.timeS = Math.max(event.timeS, this.#lastS + periodS / 2)
      this.#ready.push(event)
    }
  }
}
