/** Longer than the period of any sensor that is of use. */
const MAX_STEP_S = 1

/**
 * Passes on one sensor's events. One whose stamp leaps, either way, waits until the next shows whether the clock
 * did too: if a stray stamp were believed, all that follows would seem out of order.
 */
export class LeapGuard<Event extends { timeS: number }> {
  /** The latest stamp passed on so far. It falls only where the clock was set back. */
  newestS: number
  readonly #pass: (event: Event) => void
  readonly #maxStepS: number
  #held: Event | null = null

  /** Without a `startS` (NaN), the first stamp is believed. */
  constructor(startS: number, pass: (event: Event) => void, maxStepS = MAX_STEP_S) {
    this.newestS = startS
    this.#pass = pass
    this.#maxStepS = maxStepS
  }

  push(event: Event): void {
    if (!Number.isFinite(event.timeS)) return
    const held = this.#held
    if (held && event.timeS > held.timeS && this.#leapOf(event) === this.#leapOf(held)) this.flush()
    this.#held = event
    if (this.#leapOf(event) === 0) this.flush()
  }

  /** Believes the event that is waiting, if any. */
  flush(): void {
    const event = this.#held
    if (!event) return
    this.#held = null
    this.#pass(event)
    const isLate = event.timeS < this.newestS && this.#leapOf(event) === 0
    if (!isLate) this.newestS = event.timeS
  }

  /** 1 ahead, −1 back, or 0 for an ordinary step. */
  #leapOf({ timeS }: Event): number {
    const stepS = timeS - this.newestS
    return stepS > this.#maxStepS ? 1 : stepS < -this.#maxStepS ? -1 : 0
  }
}
