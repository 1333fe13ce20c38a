import * as mat3 from './mat3.ts'
import type { Mat3 } from './mat3.ts'
import { toQuaternion } from './rotation.ts'
import { RotationSeries } from './RotationSeries.ts'
import { scale, type Vec3 } from './vec3.ts'

export const exp = (omega: Vec3): Mat3 => mat3.at(series.set(load(omega)).gamma(0, matrix))

/** Through the quaternion, which stays well conditioned at zero and at π. */
export function log(R: Mat3): Vec3 {
  const [x, y, z, w] = toQuaternion(R)
  const sinHalf = Math.hypot(x, y, z)
  return scale([x, y, z], sinHalf < 1e-8 ? 2 : (2 * Math.atan2(sinHalf, w)) / sinHalf)
}

/** The δ with a = exp(δ)·b. */
export const difference = (a: Mat3, b: Mat3): Vec3 => log(mat3.mul(a, mat3.transpose(b)))

/** Removes the rounding that long chains of products gather, by R·(3I − RᵀR)/2, which squares a small error. */
export const renormalize = (R: Mat3): Mat3 =>
  mat3.mul(R, mat3.add(THREE_HALVES, mat3.scale(mat3.mul(mat3.transpose(R), R), -0.5)))

const THREE_HALVES = mat3.scaledIdentity(1.5)
const series = new RotationSeries()
const vector = new Float64Array(3)
const matrix = new Float64Array(9)

function load(v: Vec3): Float64Array {
  for (let i = 0; i < 3; i++) vector[i] = v[i]!
  return vector
}

/** Γₘ(ω) of `RotationSeries`. */
export const gamma = (m: 1 | 2, omega: Vec3): Mat3 => mat3.at(series.set(load(omega)).gamma(m, matrix))

export const leftJacobian = (omega: Vec3): Mat3 => gamma(1, omega)

/** How turning enters the left Jacobians of the larger groups: ∂(Γₘ·v)/∂ω + (Γₘ·v)^·Γ₁. */
export function coupling(m: 1 | 2, omega: Vec3, v: Vec3): Mat3 {
  const J = leftJacobian(omega)
  const turned = mat3.mul(mat3.skew(mat3.apply(m === 1 ? J : gamma(m, omega), v)), J)
  for (let i = 0; i < 9; i++) matrix[i] = turned[i]!
  return mat3.at(series.addDerivative(m, load(v), matrix))
}
