import * as vec3 from '../../../shared/math/vec3.ts'
import * as blocks from '../lie/blocks.ts'
import * as gal3 from '../lie/gal3.ts'
import * as se23 from '../lie/se23.ts'
import * as se3 from '../lie/se3.ts'
import * as tangentGroup from '../lie/tangentGroup.ts'
import { GRAVITY_TWIST, lessBias, scaleTwist, type Input, type State } from './system.ts'

/** X = (D, δ, F), an element of the symmetry group G = (SE₂(3) ⋉ se₂(3)) × SE(3). */
export interface Symmetry extends tangentGroup.TangentElement {
  readonly F: se3.Pose
}

/** The state origin ξ̊. */
export const ORIGIN: State = { T: se23.IDENTITY, b: se23.ZERO, L: se3.IDENTITY }

export function mul(X: Symmetry, Y: Symmetry): Symmetry {
  const { D, delta } = tangentGroup.mul(X, Y)
  return { D, delta, F: se3.mul(X.F, Y.F) }
}

export const inverse = (X: Symmetry): Symmetry => ({ ...tangentGroup.inverse(X), F: se3.inverse(X.F) })

/** Of the first 24 entries of ε: nine for D, nine for δ and six for F. */
export function exp(epsilon: ArrayLike<number>): Symmetry {
  const part = (i: number) => vec3.at(epsilon, 3 * i)
  const { D, delta } = tangentGroup.exp([
    [part(0), part(1), part(2)],
    [part(3), part(4), part(5)],
  ])
  return { D, delta, F: se3.exp([part(6), part(7)]) }
}

export const log = (X: Symmetry): number[] => [...tangentGroup.log(X).flat(2), ...se3.log(X.F).flat()]

/** The state action φ. */
export function phi({ D, delta, F }: Symmetry, { T, b, L }: State): State {
  const inverseD = se23.inverse(D)
  return {
    T: se23.mul(T, D),
    b: se23.conjugate(inverseD, se23.addScaled(b, delta, -1)),
    L: se3.mul(se3.mul(inverseD, L), F),
  }
}

/** φ⁻¹ at the origin: the X that takes `ORIGIN` to ξ. */
export const phiInverse = ({ T, b, L }: State): Symmetry => ({
  D: T,
  delta: se23.addScaled(se23.ZERO, se23.conjugate(T, b), -1),
  F: se3.mul(T, L),
})

/** The input action ψ. */
export function psi({ D, delta, F }: Symmetry, { w, tau, mu }: Input): Input {
  const inverseD = se23.inverse(D)
  const [omega, rho] = blocks.apply(se3.adjoint(se3.inverse(F)), mu)
  return {
    w: gal3.conjugate(gal3.fromExtendedPose(inverseD), lessBias(w, delta)),
    tau: se23.conjugate(inverseD, tau),
    mu: [omega!, rho!],
  }
}

/** The discrete lift Λ: the element that moves ξ as the system does in one step. */
export function lift({ T, b, L }: State, { w, tau, mu }: Input, dt: number): Symmetry {
  const gravity = gal3.conjugate(gal3.fromExtendedPose(se23.inverse(T)), GRAVITY_TWIST)
  const { R, v, p } = gal3.mul(gal3.exp(gal3.scale(gravity, -dt)), gal3.exp(gal3.scale(lessBias(w, b), dt)))
  const D = { R, v, p }
  return {
    D,
    delta: se23.addScaled(b, se23.conjugate(D, se23.addScaled(b, tau, dt)), -1),
    F: se3.mul(se3.mul(se3.inverse(L), se3.mul(D, L)), se3.exp(scaleTwist(mu, dt))),
  }
}

/** ε = ϑ(φ(X̂⁻¹, ξ)): the equivariant error in normal coordinates. */
export const errorOf = (estimate: Symmetry, truth: State): number[] =>
  log(phiInverse(phi(inverse(estimate), truth)))
