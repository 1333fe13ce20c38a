import { quantile } from '../../../../shared/math/statistics.ts'
import type { SensorEvent } from '../../../engine/samples.ts'
import type { Clock } from './Clock.ts'

/** Stamps that stay this far behind the newest, for this long, are from a clock that was set back. */
const RESET_S = 2
const CONFIRM_S = 2
const SAME_JUMP_S = 0.25
const KEPT_LAGS = 100

/**
 * For two ROS topics: their stamps are what the robot's own software sees, so they are left as they are. Only if
 * a clock is set back, as by a restart, are the later stamps shifted to carry on from the earlier ones.
 */
export class StampClock implements Clock {
  readonly #shiftsS: number[]
  readonly #restarted: () => void
  #shiftS = 0
  #newestS = -Infinity
  #lagsS: number[] = []
  #held: { event: SensorEvent; arrivalS: number }[] = []
  #ready: SensorEvent[] = []

  /** Both sensors share `shiftsS`, so that one jump of a common clock leaves their offset exactly as it was. */
  constructor(shiftsS: number[], restarted: () => void) {
    this.#shiftsS = shiftsS
    this.#restarted = restarted
  }

  push(event: SensorEvent, arrivalS: number): void {
    this.#held.push({ event, arrivalS })
    if (event.timeS > this.#newestS - RESET_S) this.#release()
    else if (arrivalS - (this.#held[0]?.arrivalS ?? 0) >= CONFIRM_S) this.interrupt()
  }

  interrupt(): void {
    if (this.#held.length > 2) {
      const lagsS = this.#held.map(({ event, arrivalS }) => arrivalS - event.timeS)
      const wantedS = quantile(lagsS, 0.1) - quantile(this.#lagsS, 0.1)
      const known = [this.#shiftS, ...this.#shiftsS].find((each) => Math.abs(each - wantedS) < SAME_JUMP_S)
      if (known === undefined) this.#shiftsS.push(wantedS)
      if (known !== this.#shiftS) this.#restarted()
      this.#shiftS = known ?? wantedS
      this.#newestS = -Infinity
    }
    this.#release()
  }

  take(nowS: number): SensorEvent[] {
    if (nowS === Infinity) this.interrupt()
    return this.#ready.splice(0)
  }

  #release(): void {
    for (const { event, arrivalS } of this.#held.splice(0)) {
      this.#newestS = Math.max(this.#newestS, event.timeS)
      event.timeS += this.#shiftS
      if (this.#lagsS.push(arrivalS - event.timeS) > KEPT_LAGS) this.#lagsS.shift()
      this.#ready.push(event)
    }
  }
}
