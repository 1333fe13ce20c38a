import { Matrix } from 'ml-matrix'

/** Normal equations of the parameters: information·step = gradient. Those of disjoint stretches add up. */
export interface Evidence {
  information: Matrix
  gradient: Matrix
}

/** What a stretch of the run adds to all that came before it. Times are on the IMU's clock. */
export interface Stretch {
  gram: Gram
  startS: number
  endS: number
}

export const noEvidence = (size: number): Evidence => ({
  information: Matrix.zeros(size, size),
  gradient: Matrix.zeros(size, 1),
})

export function sumOf(parts: readonly Evidence[]): Evidence {
  const total = noEvidence(parts[0]!.gradient.rows)
  for (const { information, gradient } of parts) {
    total.information.add(information)
    total.gradient.add(gradient)
  }
  return total
}

/** Sums the products of whitened columns, of which the last is predicted less measured. */
export class Gram {
  readonly #width: number
  /** Only the lower triangle is kept. */
  readonly #sums: Float64Array

  constructor(parameters: number) {
    this.#width = parameters + 1
    this.#sums = new Float64Array(this.#width ** 2)
  }

  /** Three values for each column. */
  add(values: Float64Array): void {
    const sums = this.#sums
    const width = this.#width
    for (let i = 0; i < width; i++) {
      const x = values[3 * i]!
      const y = values[3 * i + 1]!
      const z = values[3 * i + 2]!
      for (let o = i * width, j = 0; j <= 3 * i; o++, j += 3)
        sums[o]! += x * values[j]! + y * values[j + 1]! + z * values[j + 2]!
    }
  }

  /** Adds normal equations of the parameters from `first` on. */
  addNormal(
    first: number,
    weight: number,
    information: ArrayLike<number>,
    gradient: ArrayLike<number>,
  ): void {
    const [width, size] = [this.#width, gradient.length]
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++)
        this.#sums[(first + i) * width + first + j]! += weight * information[i * size + j]!
      this.#sums[(width - 1) * width + first + i]! -= weight * gradient[i]!
    }
  }

  addGram(other: Gram): this {
    for (let i = 0; i < this.#sums.length; i++) this.#sums[i]! += other.#sums[i]!
    return this
  }

  evidence(): Evidence {
    const size = this.#width - 1
    const { information, gradient } = noEvidence(size)
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        const value = this.#sums[i * this.#width + j]!
        information.set(i, j, value).set(j, i, value)
      }
      gradient.set(i, 0, -this.#sums[size * this.#width + i]!)
    }
    return { information, gradient }
  }

  /** information·direction */
  times(direction: ArrayLike<number>): Float64Array {
    const size = this.#width - 1
    const product = new Float64Array(size)
    for (let i = 0; i < size; i++) {
      let sum = this.#sums[i * this.#width + i]! * direction[i]!
      for (let j = 0, o = i * this.#width; j < i; j++, o++) {
        sum += this.#sums[o]! * direction[j]!
        product[j]! += this.#sums[o]! * direction[i]!
      }
      product[i]! += sum
    }
    return product
  }

  /** The gradient that is left after a step. */
  gradientAfter(step: ArrayLike<number>): Float64Array {
    const o = (this.#width - 1) * this.#width
    return this.times(step).map((taken, i) => -this.#sums[o + i]! - taken)
  }
}
