import type { Vec3 } from './vec3.ts'

/** Row-major. */
export type Mat3 = readonly [number, number, number, number, number, number, number, number, number]

export const IDENTITY: Mat3 = [1, 0, 0, 0, 1, 0, 0, 0, 1]
export const ZERO: Mat3 = [0, 0, 0, 0, 0, 0, 0, 0, 0]

// prettier-ignore
export const at = (m: ArrayLike<number>, o = 0): Mat3 => [
  m[o]!, m[o + 1]!, m[o + 2]!,
  m[o + 3]!, m[o + 4]!, m[o + 5]!,
  m[o + 6]!, m[o + 7]!, m[o + 8]!,
]

// prettier-ignore
export const add = (a: Mat3, b: Mat3): Mat3 => [
  a[0] + b[0], a[1] + b[1], a[2] + b[2],
  a[3] + b[3], a[4] + b[4], a[5] + b[5],
  a[6] + b[6], a[7] + b[7], a[8] + b[8],
]

// prettier-ignore
export const scale = (a: Mat3, s: number): Mat3 => [
  a[0] * s, a[1] * s, a[2] * s,
  a[3] * s, a[4] * s, a[5] * s,
  a[6] * s, a[7] * s, a[8] * s,
]

// prettier-ignore
export const mul = (a: Mat3, b: Mat3): Mat3 => [
  a[0] * b[0] + a[1] * b[3] + a[2] * b[6], a[0] * b[1] + a[1] * b[4] + a[2] * b[7], a[0] * b[2] + a[1] * b[5] + a[2] * b[8],
  a[3] * b[0] + a[4] * b[3] + a[5] * b[6], a[3] * b[1] + a[4] * b[4] + a[5] * b[7], a[3] * b[2] + a[4] * b[5] + a[5] * b[8],
  a[6] * b[0] + a[7] * b[3] + a[8] * b[6], a[6] * b[1] + a[7] * b[4] + a[8] * b[7], a[6] * b[2] + a[7] * b[5] + a[8] * b[8],
]

/** a·bᵀ */
// prettier-ignore
export const outer = (a: Vec3, b: Vec3): Mat3 => [
  a[0] * b[0], a[0] * b[1], a[0] * b[2],
  a[1] * b[0], a[1] * b[1], a[1] * b[2],
  a[2] * b[0], a[2] * b[1], a[2] * b[2],
]

export const transpose = (a: Mat3): Mat3 => [a[0], a[3], a[6], a[1], a[4], a[7], a[2], a[5], a[8]]
export const diagonal = (d: Vec3): Mat3 => [d[0], 0, 0, 0, d[1], 0, 0, 0, d[2]]
/** The matrix of the cross product: skew(a)·b = a × b. */
export const skew = (a: Vec3): Mat3 => [0, -a[2], a[1], a[2], 0, -a[0], -a[1], a[0], 0]
export const column = (a: Mat3, j: number): Vec3 => [a[j]!, a[3 + j]!, a[6 + j]!]
export const trace = (a: Mat3): number => a[0] + a[4] + a[8]

export const apply = (a: Mat3, v: Vec3): Vec3 => [
  a[0] * v[0] + a[1] * v[1] + a[2] * v[2],
  a[3] * v[0] + a[4] * v[1] + a[5] * v[2],
  a[6] * v[0] + a[7] * v[1] + a[8] * v[2],
]

export const applyTransposed = (a: Mat3, v: Vec3): Vec3 => [
  a[0] * v[0] + a[3] * v[1] + a[6] * v[2],
  a[1] * v[0] + a[4] * v[1] + a[7] * v[2],
  a[2] * v[0] + a[5] * v[1] + a[8] * v[2],
]

export const determinant = (a: Mat3): number =>
  a[0] * (a[4] * a[8] - a[5] * a[7]) - a[1] * (a[3] * a[8] - a[5] * a[6]) + a[2] * (a[3] * a[7] - a[4] * a[6])

export function inverse(a: Mat3): Mat3 {
  const s = 1 / determinant(a)
  // prettier-ignore
  return [
    (a[4] * a[8] - a[5] * a[7]) * s, (a[2] * a[7] - a[1] * a[8]) * s, (a[1] * a[5] - a[2] * a[4]) * s,
    (a[5] * a[6] - a[3] * a[8]) * s, (a[0] * a[8] - a[2] * a[6]) * s, (a[2] * a[3] - a[0] * a[5]) * s,
    (a[3] * a[7] - a[4] * a[6]) * s, (a[1] * a[6] - a[0] * a[7]) * s, (a[0] * a[4] - a[1] * a[3]) * s,
  ]
}

export const scaledIdentity = (s: number): Mat3 => [s, 0, 0, 0, s, 0, 0, 0, s]
/** a·b·aᵀ: a covariance carried through a. */
export const sandwich = (a: Mat3, b: Mat3): Mat3 => mul(mul(a, b), transpose(a))

/** The lower triangular L with L·Lᵀ = a, for a positive definite a. */
export function cholesky(a: Mat3): Mat3 {
  const l00 = Math.sqrt(a[0])
  const l10 = a[3] / l00
  const l20 = a[6] / l00
  const l11 = Math.sqrt(a[4] - l10 * l10)
  const l21 = (a[7] - l20 * l10) / l11
  return [l00, 0, 0, l10, l11, 0, l20, l21, Math.sqrt(a[8] - l20 * l20 - l21 * l21)]
}
