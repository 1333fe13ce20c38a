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
  readonly #rules: Rules
  #newestS = NaN
  #previousS: number | undefined

  constructor(rules: Rules) {
    this.#rules = rules
  }

  count(timeS: number): void {
    const { maxStepS, maxGapS, doubtsLeaps } = this.#rules
    const isBorneOut = Math.abs(timeS - (this.#previousS ?? timeS)) <= maxStepS
    this.#previousS = timeS
    const stepS = timeS - this.#newestS
    const isNew = Math.abs(stepS) <= maxStepS ? stepS > 0 : isBorneOut || !doubtsLeaps
    if (!isNew) return
    if (stepS > 0 && stepS <= maxGapS) this.elapsedS += stepS
    this.#newestS = timeS
  }
}
