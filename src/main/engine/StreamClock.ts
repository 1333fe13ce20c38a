import { LeapGuard } from './LeapGuard.ts'

interface Rules {
  /** A stamp further than this from the newest, either way, is a leap. */
  maxStepS: number
  /** A longer leap ahead is not counted as time that has passed. */
  maxGapS: number
  /** Whether a leap is believed only once the next stamp bears it out. */
  doubtsLeaps: boolean
}

/** How much time a sensor's stamps cover, whatever they do. It never runs backwards. */
export class StreamClock {
  elapsedS = 0
  readonly #guard: LeapGuard<{ timeS: number }>
  readonly #doubtsLeaps: boolean

  constructor({ maxStepS, maxGapS, doubtsLeaps }: Rules) {
    const add = ({ timeS }: { timeS: number }): void => {
      const stepS = timeS - this.#guard.newestS
      if (stepS > 0 && stepS <= maxGapS) this.elapsedS += stepS
    }
    this.#guard = new LeapGuard(NaN, add, maxStepS)
    this.#doubtsLeaps = doubtsLeaps
  }

  count(timeS: number): void {
    this.#guard.push({ timeS })
    if (!this.#doubtsLeaps) this.#guard.flush()
  }
}
