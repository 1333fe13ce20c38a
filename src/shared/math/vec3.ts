export type Vec3 = readonly [number, number, number]

export const ZERO: Vec3 = [0, 0, 0]
export const UNIT_AXES: readonly [Vec3, Vec3, Vec3] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]

/** The branches do the same. A read that meets many kinds of array is several times slower, so each kind has its own. */
export const at = (values: ArrayLike<number>, o = 0): Vec3 =>
  values instanceof Float64Array
    ? [values[o]!, values[o + 1]!, values[o + 2]!]
    : values instanceof Float32Array
      ? [values[o]!, values[o + 1]!, values[o + 2]!]
      : [values[o]!, values[o + 1]!, values[o + 2]!]
export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
export const sub = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
export const scale = (a: Vec3, s: number): Vec3 => [a[0] * s, a[1] * s, a[2] * s]
/** Axis by axis. */
export const times = (a: Vec3, b: Vec3): Vec3 => [a[0] * b[0], a[1] * b[1], a[2] * b[2]]
/** a + s·b */
export const addScaled = (a: Vec3, b: Vec3, s: number): Vec3 => [
  a[0] + s * b[0],
  a[1] + s * b[1],
  a[2] + s * b[2],
]
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
export const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
]
export const norm = (a: Vec3): number => Math.sqrt(dot(a, a))

/** The zero vector stays zero. */
export function normalize(a: Vec3): Vec3 {
  const length = norm(a)
  return length > 0 ? scale(a, 1 / length) : ZERO
}
