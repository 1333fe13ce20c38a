import { IDENTITY, type Mat3 } from '../../../shared/math/mat3.ts'
import { identity, type Blocks } from '../lie/blocks.ts'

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
    const product = multiply(A, values, size, this.#spare)
    const changed = 3 * A.length
    values.fill(0, 0, changed * size)
    for (let i = 0; i < changed; i++)
      for (let j = changed; j < size; j++) values[i * size + j] = product[i * size + j]!
    addTimesTransposed(product, size, A, values, size)
    this.#mirror(changed)
  }

  /** Σ ← Σ + A·N·Aᵀ, with A as in `transform` and N no larger than Σ. Columns of A beyond N count for nothing. */
  addTransformed(A: Blocks, { values, size }: Covariance): void {
    const whole = 3 * A.length >= size ? A : A.concat(identity(size / 3).slice(A.length))
    addTimesTransposed(multiply(whole, values, size, this.#spare), size, whole, this.values, this.size)
    this.#mirror(3 * whole.length)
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
    return this.timesEach([c])[0]!
  }

  /** Σ·c for each of some vectors of one length. They go three at a time, as measurements have three rows. */
  timesEach(C: readonly Vector[]): Vector[] {
    const { size, values } = this
    const spreads: Vector[] = []
    // prettier-ignore
    for (let k = 0; k < C.length; k += 3) {
      const c0 = C[k]!, c1 = C[k + 1] ?? c0, c2 = C[k + 2] ?? c0
      const out0 = zeros(size), out1 = zeros(size), out2 = zeros(size)
      for (let i = 0; i < size; i++) {
        let x = 0, y = 0, z = 0
        for (let j = 0; j < c0.length; j++) {
          const value = values[i * size + j]!
          x += value * c0[j]!; y += value * c1[j]!; z += value * c2[j]!
        }
        out0[i] = x; out1[i] = y; out2[i] = z
      }
      spreads.push(out0, out1, out2)
    }
    spreads.length = C.length
    return spreads
  }

  /** C·Σ·Cᵀ, row-major, for the given rows of C. */
  project(C: readonly Vector[], spreads = this.timesEach(C)): number[] {
    const out = zeros(C.length ** 2)
    for (let i = 0; i < C.length; i++) {
      for (let j = 0; j <= i; j++) out[i * C.length + j] = out[j * C.length + i] = dot(C[j]!, spreads[i]!)
    }
    return out
  }

  /** Σ ← Σ − Σₖ aₖ·bₖᵀ. The sum must be symmetric. */
  subtractProducts(a: readonly Vector[], b: readonly Vector[]): void {
    const { size, values } = this
    const none = zeros(size)
    // prettier-ignore
    for (let k = 0; k < a.length; k += 3) {
      const a0 = a[k]!, a1 = a[k + 1] ?? none, a2 = a[k + 2] ?? none
      const b0 = b[k]!, b1 = b[k + 1] ?? none, b2 = b[k + 2] ?? none
      for (let i = 0; i < size; i++) {
        const x = a0[i]!, y = a1[i]!, z = a2[i]!
        for (let j = i; j < size; j++) values[i * size + j]! -= x * b0[j]! + y * b1[j]! + z * b2[j]!
      }
    }
    this.#mirror(size)
  }

  /** Appends the entries C·ε. */
  augment(C: readonly Vector[]): void {
    const old = this.size
    const spreads = this.timesEach(C)
    const corner = this.project(C, spreads)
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

  /** Copies the leading rows, right of the diagonal, to their columns. */
  #mirror(rows: number): void {
    const { size, values } = this
    for (let i = 0; i < rows; i++)
      for (let j = i + 1; j < size; j++) values[j * size + i] = values[i * size + j]!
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

/** out = A·source, for a square source; all have `size` entries a row. */
function multiply(A: Blocks, source: Float64Array, size: number, out: Float64Array): Float64Array {
  out.fill(0, 0, 3 * A.length * size)
  for (let i = 0; i < A.length; i++) {
    const row = A[i]!
    for (let k = 0; k < row.length && 3 * k < size; k++) {
      const block = row[k]
      if (block) addBlockTimes(block, source, 3 * k * size, size, 1, out, 3 * i * size, size, size)
    }
  }
  return out
}

/** out += A·productᵀ, which is symmetric, from the diagonal blocks rightwards. */
function addTimesTransposed(
  product: Float64Array,
  width: number,
  A: Blocks,
  out: Float64Array,
  size: number,
): void {
  for (let i = 0; i < A.length; i++) {
    const row = A[i]!
    for (let k = 0; k < row.length && 3 * k < width; k++) {
      const block = row[k]
      if (block)
        addBlockTimes(
          block,
          product,
          3 * (i * width + k),
          1,
          width,
          out,
          3 * i * (size + 1),
          size,
          3 * (A.length - i),
        )
    }
  }
}

/** Adds m·x to `count` columns of three rows of `out`. Each x has its entries `apart`, and the next lies `next` on. */
// prettier-ignore
function addBlockTimes(m: Mat3, source: Float64Array, from: number, apart: number, next: number, out: Float64Array, to: number, size: number, count: number): void {
  if (m === IDENTITY) {
    for (let o = to, end = to + count; o < end; o++, from += next) {
      out[o]! += source[from]!; out[o + size]! += source[from + apart]!; out[o + 2 * size]! += source[from + 2 * apart]!
    }
    return
  }
  const m0 = m[0], m1 = m[1], m2 = m[2], m3 = m[3], m4 = m[4], m5 = m[5], m6 = m[6], m7 = m[7], m8 = m[8]
  for (let o = to, end = to + count; o < end; o++, from += next) {
    const x = source[from]!, y = source[from + apart]!, z = source[from + 2 * apart]!
    out[o]! += m0 * x + m1 * y + m2 * z
    out[o + size]! += m3 * x + m4 * y + m5 * z
    out[o + 2 * size]! += m6 * x + m7 * y + m8 * z
  }
}
