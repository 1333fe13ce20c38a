import type { Blocks } from '../lie/blocks.ts'

/** Made anew for each scan, where a plain array costs far less than a typed one. */
export type Vector = number[]

/** Negative zeros make it an array of doubles from the start. */
export function zeros(length: number): Vector {
  while (BLANK.length < length) BLANK.push(-0)
  return BLANK.slice(0, length)
}

const BLANK: number[] = []

/** A symmetric matrix that may be singular, changed in place. Vectors shorter than it end in zeros. */
export class Covariance {
  size: number
  /** Row-major, `size` entries a row. */
  values: Float64Array
  #spare: Float64Array

  constructor(size: number) {
    this.size = size
    this.values = new Float64Array(size * size)
    this.#spare = new Float64Array(size * size)
  }

  at(row: number, column: number): number {
    return this.values[row * this.size + column]!
  }

  /** Writes a square, row-major matrix onto the diagonal, from `start` on. */
  setBlock(start: number, block: ArrayLike<number>): void {
    const width = Math.sqrt(block.length)
    for (let i = 0; i < width; i++) {
      for (let j = 0; j < width; j++) this.values[(start + i) * this.size + start + j] = block[i * width + j]!
    }
  }

  /** Makes one entry independent of all others. */
  reset(index: number, variance: number): void {
    const { size, values } = this
    for (let i = 0; i < size; i++) values[index * size + i] = values[i * size + index] = 0
    values[index * size + index] = variance
  }

  /** Σ ← A·Σ·Aᵀ, given A's leading rows; its other rows are those of the identity. */
  transform(A: Blocks): void {
    const { size, values } = this
    const product = this.#spare
    const changed = 3 * A.length
    multiply(A, values, product, size, false)
    for (let i = 0; i < changed; i++) {
      for (let j = 0; j < size; j++) values[j * size + i] = product[i * size + j]!
      for (let j = changed; j < size; j++) values[i * size + j] = product[i * size + j]!
    }
    multiply(A, values, product, size, true)
    for (let i = 0; i < changed; i++) {
      for (let j = 0; j <= i; j++) values[i * size + j] = values[j * size + i] = product[i * size + j]!
    }
  }

  /** Adds a matrix no larger than this one to its leading entries. */
  add(other: Covariance): void {
    const { size, values } = this
    const width = other.size
    const added = other.values
    for (let i = 0; i < width; i++) {
      for (let j = 0; j < width; j++) values[i * size + j]! += added[i * width + j]!
    }
  }

  /** Σ·c */
  times(c: Vector): Vector {
    const { size, values } = this
    const out = zeros(size)
    for (let i = 0; i < c.length; i++) {
      const weight = c[i]!
      if (weight !== 0) for (let j = 0; j < size; j++) out[j]! += weight * values[i * size + j]!
    }
    return out
  }

  /** C·Σ·Cᵀ, row-major, for the given rows of C. */
  project(C: readonly Vector[]): number[] {
    const out = zeros(C.length ** 2)
    C.forEach((row, i) => {
      const spread = this.times(row)
      for (let j = 0; j <= i; j++) out[i * C.length + j] = out[j * C.length + i] = dot(C[j]!, spread)
    })
    return out
  }

  /** Σ ← Σ − Σₖ aₖ·bₖᵀ. The sum must be symmetric. */
  subtractProducts(a: readonly Vector[], b: readonly Vector[]): void {
    const { size, values } = this
    for (let k = 0; k < a.length; k++) {
      const left = a[k]!
      const right = b[k]!
      for (let i = 0; i < size; i++) {
        const weight = left[i]!
        for (let j = 0; j <= i; j++) values[i * size + j]! -= weight * right[j]!
      }
    }
    for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) values[j * size + i] = values[i * size + j]!
  }

  /** Appends the entries C·ε. */
  augment(C: readonly Vector[]): void {
    const old = this.size
    const spreads = C.map((row) => this.times(row))
    const corner = this.project(C)
    this.#reshape(old + C.length, old, 0)
    const { size, values } = this
    spreads.forEach((spread, i) => {
      for (let j = 0; j < old; j++) values[(old + i) * size + j] = values[j * size + old + i] = spread[j]!
    })
    this.setBlock(old, corner)
  }

  /** Drops `count` entries, from `start` on. */
  marginalize(start: number, count: number): void {
    this.#reshape(this.size - count, start, count)
  }

  #reshape(size: number, cutAt: number, cut: number): void {
    const { values, size: old } = this
    const next = this.#spare.length >= size * size ? this.#spare : new Float64Array(size * size)
    for (let i = 0; i < old - cut; i++) {
      const from = (i < cutAt ? i : i + cut) * old
      for (let j = 0; j < old - cut; j++) next[i * size + j] = values[from + (j < cutAt ? j : j + cut)]!
    }
    this.#spare = values.length >= size * size ? values : new Float64Array(size * size)
    this.values = next
    this.size = size
  }
}

/** Over the length of `a`. */
export function dot(a: Vector, b: Vector): number {
  let total = 0
  for (let i = 0; i < a.length; i++) total += a[i]! * b[i]!
  return total
}

/** The leading rows of out = A·source; with `triangle`, only as far as the diagonal blocks. */
function multiply(A: Blocks, source: Float64Array, out: Float64Array, size: number, triangle: boolean): void {
  out.fill(0, 0, 3 * A.length * size)
  for (let i = 0; i < A.length; i++) {
    const row = A[i]!
    const to = 3 * i * size
    const columns = triangle ? 3 * i + 3 : size
    for (let k = 0; k < row.length; k++) {
      const block = row[k]
      if (!block) continue
      const from = 3 * k * size
      // prettier-ignore
      const m0 = block[0], m1 = block[1], m2 = block[2], m3 = block[3], m4 = block[4], m5 = block[5], m6 = block[6], m7 = block[7], m8 = block[8]
      for (let j = 0; j < columns; j++) {
        const x = source[from + j]!
        const y = source[from + size + j]!
        const z = source[from + 2 * size + j]!
        out[to + j]! += m0 * x + m1 * y + m2 * z
        out[to + size + j]! += m3 * x + m4 * y + m5 * z
        out[to + 2 * size + j]! += m6 * x + m7 * y + m8 * z
      }
    }
  }
}
