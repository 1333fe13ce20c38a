import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import * as so3 from '../../../shared/math/so3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { Blocks } from './blocks.ts'

/** An element of SE(3): the 4×4 matrix [[R, p], [0, 1]]. */
export interface Pose {
  readonly R: Mat3
  readonly p: Vec3
}

/** Rotation, then translation. */
export type Twist = readonly [Vec3, Vec3]

export const IDENTITY: Pose = { R: mat3.IDENTITY, p: vec3.ZERO }

/** The paper's P ∗ x. */
export const transform = (X: Pose, point: Vec3): Vec3 => vec3.add(mat3.apply(X.R, point), X.p)

export const mul = (X: Pose, Y: Pose): Pose => ({ R: mat3.mul(X.R, Y.R), p: transform(X, Y.p) })

export const inverse = ({ R, p }: Pose): Pose => ({
  R: mat3.transpose(R),
  p: vec3.scale(mat3.applyTransposed(R, p), -1),
})

export const exp = ([omega, rho]: Twist): Pose => ({
  R: so3.exp(omega),
  p: mat3.apply(so3.leftJacobian(omega), rho),
})

export function log({ R, p }: Pose): Twist {
  const omega = so3.log(R)
  return [omega, mat3.apply(mat3.inverse(so3.leftJacobian(omega)), p)]
}

export const adjoint = ({ R, p }: Pose): Blocks => [
  [R, null],
  [mat3.mul(mat3.skew(p), R), R],
]

export function leftJacobian([omega, rho]: Twist): Blocks {
  const J = so3.leftJacobian(omega)
  return [
    [J, null],
    [so3.coupling(1, omega, rho), J],
  ]
}
