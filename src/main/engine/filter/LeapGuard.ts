/** Longer than the period of any sensor that is of use. */
const MAX_STEP_S = 1

/**
 * Passes on one sensor's events. One whose stamp leaps ahead waits until the next shows whether the clock did
 * too: if a stray stamp were believed, all that follows would seem out of order.
 */
export class LeapGuard<Event extends { timeS: number }> {
  readonly #pass: (event: Event) => void
  #newestS: number
  #held: Event | null = null

  constructor(startS: number, pass: (event: Event) => void) {
    this.#newestS = startS
    this.#pass = pass
  }

  push(event: Event): void {
    if (!Number.isFinite(event.timeS)) return
    if (this.#held && event.timeS > this.#held.timeS) this.flush()
    this.#held = event
    if (event.timeS <= this.#newestS + MAX_STEP_S) this.flush()
  }

  /** Believes the event that is waiting, if any. */
  flush(): void {
    const event = this.#held
    if (!event) return
    this.#held = null
    this.#newestS = Math.max(this.#newestS, event.timeS)
    this.#pass(event)
  }
}
