import * as mat3 from '../../../shared/math/mat3.ts'
import * as so3 from '../../../shared/math/so3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { Blocks } from './blocks.ts'
import * as se3 from './se3.ts'

/** An element of SE₂(3): the 5×5 matrix [[R, v, p], [0, 1, 0], [0, 0, 1]]. Read as a `Pose`, it is Π_SE(3). */
export interface ExtendedPose extends se3.Pose {
  readonly v: Vec3
}

/** (ω, α, β): rotation, velocity, position. */
export type ExtendedTwist = readonly [Vec3, Vec3, Vec3]

export const IDENTITY: ExtendedPose = { R: mat3.IDENTITY, v: vec3.ZERO, p: vec3.ZERO }
export const ZERO: ExtendedTwist = [vec3.ZERO, vec3.ZERO, vec3.ZERO]

export const mul = (X: ExtendedPose, Y: ExtendedPose): ExtendedPose => ({
  R: mat3.mul(X.R, Y.R),
  v: vec3.add(mat3.apply(X.R, Y.v), X.v),
  p: se3.transform(X, Y.p),
})

export function inverse(X: ExtendedPose): ExtendedPose {
  const { R, p } = se3.inverse(X)
  return { R, v: vec3.scale(mat3.apply(R, X.v), -1), p }
}

export function exp([omega, alpha, beta]: ExtendedTwist): ExtendedPose {
  const J = so3.leftJacobian(omega)
  return { R: so3.exp(omega), v: mat3.apply(J, alpha), p: mat3.apply(J, beta) }
}

export function log({ R, v, p }: ExtendedPose): ExtendedTwist {
  const omega = so3.log(R)
  const inverseJ = mat3.inverse(so3.leftJacobian(omega))
  return [omega, mat3.apply(inverseJ, v), mat3.apply(inverseJ, p)]
}

export const adjoint = ({ R, v, p }: ExtendedPose): Blocks => [
  [R, null, null],
  [mat3.mul(mat3.skew(v), R), R, null],
  [mat3.mul(mat3.skew(p), R), null, R],
]

export function leftJacobian([omega, alpha, beta]: ExtendedTwist): Blocks {
  const J = so3.leftJacobian(omega)
  return [
    [J, null, null],
    [so3.coupling(1, omega, alpha), J, null],
    [so3.coupling(1, omega, beta), null, J],
  ]
}

/** Ad_X[u] */
export function conjugate({ R, v, p }: ExtendedPose, u: ExtendedTwist): ExtendedTwist {
  const omega = mat3.apply(R, u[0])
  return [
    omega,
    vec3.add(vec3.cross(v, omega), mat3.apply(R, u[1])),
    vec3.add(vec3.cross(p, omega), mat3.apply(R, u[2])),
  ]
}

/** u + s·w */
export const addScaled = (u: ExtendedTwist, w: ExtendedTwist, s: number): ExtendedTwist => [
  vec3.addScaled(u[0], w[0], s),
  vec3.addScaled(u[1], w[1], s),
  vec3.addScaled(u[2], w[2], s),
]
