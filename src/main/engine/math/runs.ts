// Algebra on runs of twelve numbers. A calibration spends most of its time in the first two loops. Each takes a 3×12
// matrix M, stored row by row from `m` on, through `count` runs. M is read once, since every read has its bounds checked.
import type { Mat3 } from '../../../shared/math/mat3.ts'

export const RUN = 12

/** out[at + stride·c + (0, 1, 2)] = M·run c, or += with `adds`. The runs themselves may be written to. */
// prettier-ignore
export function multiplyRuns(
  M: Float64Array, m: number, runs: Float64Array, count: number,
  out: Float64Array, at: number, stride: number, adds = false,
): void {
  const a0 = M[m]!, a1 = M[m + 1]!, a2 = M[m + 2]!, a3 = M[m + 3]!, a4 = M[m + 4]!, a5 = M[m + 5]!
  const a6 = M[m + 6]!, a7 = M[m + 7]!, a8 = M[m + 8]!, a9 = M[m + 9]!, aa = M[m + 10]!, ab = M[m + 11]!
  const b0 = M[m + 12]!, b1 = M[m + 13]!, b2 = M[m + 14]!, b3 = M[m + 15]!, b4 = M[m + 16]!, b5 = M[m + 17]!
  const b6 = M[m + 18]!, b7 = M[m + 19]!, b8 = M[m + 20]!, b9 = M[m + 21]!, ba = M[m + 22]!, bb = M[m + 23]!
  const c0 = M[m + 24]!, c1 = M[m + 25]!, c2 = M[m + 26]!, c3 = M[m + 27]!, c4 = M[m + 28]!, c5 = M[m + 29]!
  const c6 = M[m + 30]!, c7 = M[m + 31]!, c8 = M[m + 32]!, c9 = M[m + 33]!, ca = M[m + 34]!, cb = M[m + 35]!
  for (let o = 0; o < RUN * count; o += RUN, at += stride) {
    const x0 = runs[o]!, x1 = runs[o + 1]!, x2 = runs[o + 2]!, x3 = runs[o + 3]!, x4 = runs[o + 4]!, x5 = runs[o + 5]!
    const x6 = runs[o + 6]!, x7 = runs[o + 7]!, x8 = runs[o + 8]!, x9 = runs[o + 9]!, xa = runs[o + 10]!, xb = runs[o + 11]!
    out[at] = (adds ? out[at]! : 0) +
      (a0 * x0 + a1 * x1 + a2 * x2 + a3 * x3 + a4 * x4 + a5 * x5) + (a6 * x6 + a7 * x7 + a8 * x8 + a9 * x9 + aa * xa + ab * xb)
    out[at + 1] = (adds ? out[at + 1]! : 0) +
      (b0 * x0 + b1 * x1 + b2 * x2 + b3 * x3 + b4 * x4 + b5 * x5) + (b6 * x6 + b7 * x7 + b8 * x8 + b9 * x9 + ba * xa + bb * xb)
    out[at + 2] = (adds ? out[at + 2]! : 0) +
      (c0 * x0 + c1 * x1 + c2 * x2 + c3 * x3 + c4 * x4 + c5 * x5) + (c6 * x6 + c7 * x7 + c8 * x8 + c9 * x9 + ca * xa + cb * xb)
  }
}

/** run c += sign·Mᵀ·triples[3c + (0, 1, 2)] */
// prettier-ignore
export function addToRuns(
  M: Float64Array, m: number, triples: Float64Array, sign: number, runs: Float64Array, count: number,
): void {
  const a0 = M[m]!, a1 = M[m + 1]!, a2 = M[m + 2]!, a3 = M[m + 3]!, a4 = M[m + 4]!, a5 = M[m + 5]!
  const a6 = M[m + 6]!, a7 = M[m + 7]!, a8 = M[m + 8]!, a9 = M[m + 9]!, aa = M[m + 10]!, ab = M[m + 11]!
  const b0 = M[m + 12]!, b1 = M[m + 13]!, b2 = M[m + 14]!, b3 = M[m + 15]!, b4 = M[m + 16]!, b5 = M[m + 17]!
  const b6 = M[m + 18]!, b7 = M[m + 19]!, b8 = M[m + 20]!, b9 = M[m + 21]!, ba = M[m + 22]!, bb = M[m + 23]!
  const c0 = M[m + 24]!, c1 = M[m + 25]!, c2 = M[m + 26]!, c3 = M[m + 27]!, c4 = M[m + 28]!, c5 = M[m + 29]!
  const c6 = M[m + 30]!, c7 = M[m + 31]!, c8 = M[m + 32]!, c9 = M[m + 33]!, ca = M[m + 34]!, cb = M[m + 35]!
  for (let o = 0, t = 0; o < RUN * count; o += RUN, t += 3) {
    const x = sign * triples[t]!, y = sign * triples[t + 1]!, z = sign * triples[t + 2]!
    runs[o]! += a0 * x + b0 * y + c0 * z
    runs[o + 1]! += a1 * x + b1 * y + c1 * z
    runs[o + 2]! += a2 * x + b2 * y + c2 * z
    runs[o + 3]! += a3 * x + b3 * y + c3 * z
    runs[o + 4]! += a4 * x + b4 * y + c4 * z
    runs[o + 5]! += a5 * x + b5 * y + c5 * z
    runs[o + 6]! += a6 * x + b6 * y + c6 * z
    runs[o + 7]! += a7 * x + b7 * y + c7 * z
    runs[o + 8]! += a8 * x + b8 * y + c8 * z
    runs[o + 9]! += a9 * x + b9 * y + c9 * z
    runs[o + 10]! += aa * x + ba * y + ca * z
    runs[o + 11]! += ab * x + bb * y + cb * z
  }
}

/** Of the first `size` rows and columns of a 12×12 matrix, in place. */
export function transpose(matrix: Float64Array, size = RUN): void {
  for (let i = 1; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const value = matrix[i * RUN + j]!
      matrix[i * RUN + j] = matrix[j * RUN + i]!
      matrix[j * RUN + i] = value
    }
  }
}

/** Three rows of twelve, in place, times a lower triangular W. */
export function whitenRows(W: Mat3, rows: Float64Array, o: number): void {
  for (let j = o; j < o + RUN; j++) {
    rows[j + 2 * RUN] = W[6] * rows[j]! + W[7] * rows[j + RUN]! + W[8] * rows[j + 2 * RUN]!
    rows[j + RUN] = W[3] * rows[j]! + W[4] * rows[j + RUN]!
    rows[j]! *= W[0]
  }
}

/** The same for `count` triples, with W from `w` on. */
export function whitenTriples(W: Float64Array, w: number, e: Float64Array, count: number): void {
  // prettier-ignore
  const xx = W[w]!, yx = W[w + 3]!, yy = W[w + 4]!, zx = W[w + 6]!, zy = W[w + 7]!, zz = W[w + 8]!
  for (let t = 0; t < 3 * count; t += 3) {
    const x = e[t]!
    const y = e[t + 1]!
    e[t] = xx * x
    e[t + 1] = yx * x + yy * y
    e[t + 2] = zx * x + zy * y + zz * e[t + 2]!
  }
}

/** Three rows of twelve times twelve triples, where that is symmetric. */
export function timesTriples(rows: Float64Array, o: number, triples: Float64Array): Mat3 {
  // prettier-ignore
  let xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0
  for (let j = o, t = 0; t < 3 * RUN; j++, t += 3) {
    xx += rows[j]! * triples[t]!
    xy += rows[j]! * triples[t + 1]!
    xz += rows[j]! * triples[t + 2]!
    yy += rows[j + RUN]! * triples[t + 1]!
    yz += rows[j + RUN]! * triples[t + 2]!
    zz += rows[j + 2 * RUN]! * triples[t + 2]!
  }
  return [xx, xy, xz, xy, yy, yz, xz, yz, zz]
}
