import { multiplyRuns, RUN } from './runs.ts'

/** Σ rowᵀ·row over many rows of one width. They wait until there are twelve, which are then added together. */
export class Squares {
  readonly width: number
  /** The width, made up to a multiple of three. Entry i, j of the sums is at stride·i + j, for j ≥ i only. */
  readonly stride: number
  readonly #sums: Float64Array
  /** A run for each column. */
  readonly #waiting: Float64Array
  #count = 0

  constructor(width: number) {
    this.width = width
    this.stride = 3 * Math.ceil(width / 3)
    this.#sums = new Float64Array(this.stride * (this.stride + RUN))
    this.#waiting = this.#sums.subarray(this.stride ** 2)
  }

  add(row: Float64Array, factor: number): void {
    const waiting = this.#waiting
    for (let j = 0, o = this.#count; j < this.width; j++, o += RUN) waiting[o] = factor * row[j]!
    if (++this.#count === RUN) this.#flush()
  }

  /** Three rows, given column by column from `from` on. Not to be mixed with `add`. */
  addThree(values: Float64Array, from = 0, factor = 1): void {
    const waiting = this.#waiting
    for (let j = from, end = from + 3 * this.width, o = this.#count; j < end; j += 3, o += RUN) {
      waiting[o] = factor * values[j]!
      waiting[o + 1] = factor * values[j + 1]!
      waiting[o + 2] = factor * values[j + 2]!
    }
    if ((this.#count += 3) === RUN) this.#flush()
  }

  sums(): Float64Array {
    if (this.#count > 0) this.#flush()
    return this.#sums
  }

  clear(): void {
    this.#sums.fill(0)
    this.#count = 0
  }

  #flush(): void {
    const { stride } = this
    const waiting = this.#waiting
    for (let i = this.#count; i < RUN; i++) for (let o = i; o < waiting.length; o += RUN) waiting[o] = 0
    for (let j = 0; j < stride; j += 3)
      multiplyRuns(waiting, RUN * j, waiting, j + 3, this.#sums, j, stride, true)
    this.#count = 0
  }
}
