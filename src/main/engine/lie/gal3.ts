import * as mat3 from '../../../shared/math/mat3.ts'
import * as so3 from '../../../shared/math/so3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import * as blocks from './blocks.ts'
import * as se23 from './se23.ts'

/**
 * An element of Gal(3): the 5×5 matrix [[R, v, p], [0, 1, t], [0, 0, 1]]. Read as an `ExtendedPose`, it is
 * Π_SE₂(3). Delama et al., "Equivariant IMU Preintegration with Biases: a Galilean Group Approach".
 */
export interface Galilean extends se23.ExtendedPose {
  readonly t: number
}

/** (ω, α, β, γ): rotation, velocity, position, time. */
export type GalileanTwist = readonly [Vec3, Vec3, Vec3, number]

/** Π_Gal(3) */
export const fromExtendedPose = ({ R, v, p }: se23.ExtendedPose): Galilean => ({ R, v, p, t: 0 })

export const IDENTITY = fromExtendedPose(se23.IDENTITY)

export function mul(X: Galilean, Y: Galilean): Galilean {
  const { R, v, p } = se23.mul(X, Y)
  return { R, v, p: vec3.addScaled(p, X.v, Y.t), t: X.t + Y.t }
}

export function inverse(X: Galilean): Galilean {
  const { R, v, p } = se23.inverse(X)
  return { R, v, p: vec3.addScaled(p, v, -X.t), t: -X.t }
}

export function exp([omega, alpha, beta, gamma]: GalileanTwist): Galilean {
  const { R, v, p } = se23.exp([omega, alpha, beta])
  return { R, v, p: vec3.addScaled(p, mat3.apply(so3.gamma(2, omega), alpha), gamma), t: gamma }
}

export function log(X: Galilean): GalileanTwist {
  const [omega, alpha] = se23.log(X)
  const p = vec3.addScaled(X.p, mat3.apply(so3.gamma(2, omega), alpha), -X.t)
  return [...se23.log({ R: X.R, v: X.v, p }), X.t]
}

export const scale = ([omega, alpha, beta, gamma]: GalileanTwist, s: number): GalileanTwist => [
  vec3.scale(omega, s),
  vec3.scale(alpha, s),
  vec3.scale(beta, s),
  gamma * s,
]

/** Ad_X[u] */
export function conjugate(X: Galilean, [omega, alpha, beta, gamma]: GalileanTwist): GalileanTwist {
  const [w, a, b] = se23.conjugate(X, [omega, alpha, beta])
  return [w, a, vec3.addScaled(vec3.addScaled(b, a, -X.t), X.v, gamma), gamma]
}

/** The 10×10 matrix of `conjugate`. */
export function adjoint({ R, v, p, t }: Galilean): number[][] {
  const top = se23.adjoint({ R, v, p }).slice(0, 2)
  return withTime([...top, [mat3.mul(mat3.skew(vec3.addScaled(p, v, -t)), R), mat3.scale(R, -t), R]], v)
}

/** 10×10 */
export function leftJacobian([omega, alpha, beta, gamma]: GalileanTwist): number[][] {
  const [first, second, third] = se23.leftJacobian([omega, alpha, beta])
  const [J, gamma2] = [so3.leftJacobian(omega), so3.gamma(2, omega)]
  const fromOmega = mat3.add(so3.coupling(2, omega, alpha), mat3.scale(second![0]!, -1))
  const fromAlpha = mat3.add(gamma2, mat3.scale(J, -1))
  return withTime(
    [first!, second!, [mat3.add(third![0]!, mat3.scale(fromOmega, gamma)), mat3.scale(fromAlpha, gamma), J]],
    mat3.apply(gamma2, alpha),
  )
}

/** Time acts on position and on itself alone. */
function withTime(spatial: blocks.Blocks, onPosition: Vec3): number[][] {
  const rows = blocks.toRows(spatial).map((row, i) => [...row, i < 6 ? 0 : onPosition[i - 6]!])
  return [...rows, [0, 0, 0, 0, 0, 0, 0, 0, 0, 1]]
}
