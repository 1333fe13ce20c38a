import { Squares } from '../../math/Squares.ts'

/** Normal equations of the parameters: information·step = gradient. Those of disjoint stretches add up. */
export interface Evidence {
  /** Row by row. */
  information: Float64Array
  gradient: Float64Array
}

/** What a stretch of the run adds to all that came before it. Times are on the IMU's clock. */
export interface Stretch extends Evidence {
  startS: number
  endS: number
}

export function noEvidence(size: number): Evidence {
  const store = new Float64Array(size * size + size)
  return { information: store.subarray(0, size * size), gradient: store.subarray(size * size) }
}

export function sumOf(parts: readonly Evidence[], factor = 1): Evidence {
  const total = noEvidence(parts[0]!.gradient.length)
  for (const { information, gradient } of parts) {
    addScaled(total.information, information, factor)
    addScaled(total.gradient, gradient, factor)
  }
  return total
}

export function addScaled(total: Float64Array, part: Float64Array, factor: number): void {
  for (let i = 0; i < total.length; i++) total[i]! += factor * part[i]!
}

/** Adds normal equations of the parameters from `first` on. */
export function addAmong(total: Evidence, first: number, part: Evidence, factor = 1): void {
  const [all, size] = [total.gradient.length, part.gradient.length]
  for (let i = 0; i < size; i++) {
    for (let j = 0, o = (first + i) * all + first; j < size; j++, o++)
      total.information[o]! += factor * part.information[i * size + j]!
    total.gradient[first + i]! += factor * part.gradient[i]!
  }
}

/** Sums the products of whitened columns, of which the last is predicted less measured. */
export class Gram {
  readonly #squares: Squares

  constructor(parameters: number) {
    this.#squares = new Squares(parameters + 1)
  }

  /** Three values for each column. */
  add(values: Float64Array): void {
    this.#squares.addThree(values)
  }

  /** Moves the sums into this evidence, and starts again from nothing. */
  emptyInto<T extends Evidence>(evidence: T): T {
    const { information, gradient } = evidence
    const [sums, stride, size] = [this.#squares.sums(), this.#squares.stride, gradient.length]
    for (let i = 0; i < size; i++) {
      for (let j = i; j < size; j++)
        information[j * size + i] = information[i * size + j]! += sums[i * stride + j]!
      gradient[i]! -= sums[i * stride + size]!
    }
    this.#squares.clear()
    return evidence
  }
}
