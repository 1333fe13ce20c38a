import * as mat3 from '../../../shared/math/mat3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import * as blocks from './blocks.ts'
import * as se23 from './se23.ts'
import type { ExtendedPose, ExtendedTwist } from './se23.ts'

/** An element of the left-trivialised tangent group SE₂(3) ⋉ se₂(3). */
export interface TangentElement {
  readonly D: ExtendedPose
  readonly delta: ExtendedTwist
}

export type TangentTwist = readonly [ExtendedTwist, ExtendedTwist]

export const IDENTITY: TangentElement = { D: se23.IDENTITY, delta: se23.ZERO }

export const mul = (X: TangentElement, Y: TangentElement): TangentElement => ({
  D: se23.mul(X.D, Y.D),
  delta: se23.addScaled(X.delta, se23.conjugate(X.D, Y.delta), 1),
})

export function inverse(X: TangentElement): TangentElement {
  const D = se23.inverse(X.D)
  return { D, delta: se23.addScaled(se23.ZERO, se23.conjugate(D, X.delta), -1) }
}

export function exp([u, w]: TangentTwist): TangentElement {
  const [omega, alpha, beta] = blocks.apply(se23.leftJacobian(u), w)
  return { D: se23.exp(u), delta: [omega!, alpha!, beta!] }
}

export function log({ D, delta }: TangentElement): TangentTwist {
  const u = se23.log(D)
  const J = se23.leftJacobian(u)
  // The Jacobian is block triangular with one block repeated on its diagonal.
  const inverseDiagonal = mat3.inverse(J[0]![0]!)
  const omega = mat3.apply(inverseDiagonal, delta[0])
  const solve = (i: 1 | 2) => mat3.apply(inverseDiagonal, vec3.sub(delta[i], mat3.apply(J[i]![0]!, omega)))
  return [u, [omega, solve(1), solve(2)]]
}
