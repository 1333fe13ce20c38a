/** A value that changes only once another has been offered without a break for a while. */
export class Steady<T> {
  value: T
  #offered: T
  #sinceS = 0
  readonly #delayS: number

  constructor(value: T, delayS: number) {
    this.value = value
    this.#offered = value
    this.#delayS = delayS
  }

  /** Changes it at once. */
  reset(value: T): void {
    this.value = value
    this.#offered = value
  }

  offer(value: T, timeS: number): T {
    if (value !== this.#offered) [this.#offered, this.#sinceS] = [value, timeS]
    if (timeS - this.#sinceS >= this.#delayS) this.value = value
    return this.value
  }
}
