/** The paper's matrices as printed, in dense algebra: what the fast path is checked against. */
import { Matrix } from 'ml-matrix'
import * as mat3 from '../../../../shared/math/mat3.ts'
import * as so3 from '../../../../shared/math/so3.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { toRows, type Blocks } from '../../lie/blocks.ts'
import * as gal3 from '../../lie/gal3.ts'
import * as se23 from '../../lie/se23.ts'
import * as se3 from '../../lie/se3.ts'
import { inverse, psi, type Symmetry } from '../symmetry.ts'
import { GRAVITY_TWIST, imuInput, scaleTwist, type Input } from '../system.ts'
import type { FilterNoise } from '../tracking.ts'

const dense = (blocks: Blocks): Matrix => new Matrix(toRows(blocks))
const square = (m: mat3.Mat3): Matrix => dense([[m]])
const wedge = (v: Vec3): Matrix => square(mat3.skew(v))
const row = (values: readonly number[]): Matrix => Matrix.rowVector([...values])
const zeros = (rows: number, columns: number): Matrix => Matrix.zeros(rows, columns)
const negative = (m: Matrix): Matrix => Matrix.mul(m, -1)

function assemble(grid: Matrix[][]): Matrix {
  return new Matrix(
    grid.flatMap((parts) => parts[0]!.to2DArray().map((_, i) => parts.flatMap((part) => part.getRow(i)))),
  )
}

const Xi = (m: Matrix): Matrix => m.subMatrixRow([0, 1, 2, 6, 7, 8])
const Theta = (m: Matrix): Matrix => m.subMatrix(0, 8, 0, 8)
const Omega = (m: Matrix): Matrix => m.subMatrix(0, 8, 0, 9)

/** A (24×24) and B (24×25) of one step. */
export function propagationMatrices(X: Symmetry, u: Input, dt: number): { A: Matrix; B: Matrix } {
  const origin = psi(inverse(X), u)
  const fall = gal3.exp(gal3.scale(GRAVITY_TWIST, -dt))
  const motion = gal3.exp(gal3.scale(origin.w, dt))
  const adjointFall = new Matrix(gal3.adjoint(fall))
  const J = new Matrix(gal3.leftJacobian(gal3.scale(origin.w, dt)))

  const Gamma = Theta(adjointFall)
  const GammaUpsilon = Gamma.mmul(Theta(new Matrix(gal3.adjoint(motion))))
  const A1 = Gamma.mmul(Theta(J)).mul(dt)
  const A2 = dense(se3.adjoint(gal3.mul(fall, motion)))
  const B1 = Omega(adjointFall.mmul(J).mmul(gal3.adjoint(gal3.fromExtendedPose(X.D)))).mul(-dt)
  const B2 = A2.mmul(dense(se3.leftJacobian(scaleTwist(origin.mu, dt))))
    .mmul(dense(se3.adjoint(X.F)))
    .mul(-dt)
  return {
    A: assemble([
      [Gamma, A1, zeros(9, 6)],
      [zeros(9, 9), GammaUpsilon, zeros(9, 6)],
      [Xi(Matrix.sub(Gamma, GammaUpsilon)), Xi(A1), A2],
    ]),
    B: assemble([
      [B1, zeros(9, 9), zeros(9, 6)],
      [zeros(9, 10), GammaUpsilon.mmul(dense(se23.adjoint(X.D))).mul(dt), zeros(9, 6)],
      [Xi(B1), zeros(6, 9), B2],
    ]),
  }
}

/** Cᵛ (1×24) and Dᵛ (1×7: gyro, point, Doppler) of one point. */
export function dopplerMatrices(X: Symmetry, point: Vec3, gyro: Vec3): { C: Matrix; D: Matrix } {
  const { D, F } = X
  const omega = psi(inverse(X), imuInput(gyro, vec3.ZERO)).w[0]
  const arm = vec3.sub(F.p, D.p)
  const velocity = vec3.add(D.v, vec3.cross(omega, arm))
  const rho = vec3.normalize(point)

  const Psi = negative(row(rho).mmul(square(F.R).transpose()))
  const C1 = Psi.mmul(wedge(omega).mmul(wedge(F.p)).sub(wedge(velocity)))
  const C2 = negative(Psi.mmul(wedge(omega)))
  const D1 = row(mat3.applyTransposed(F.R, velocity))
    .mmul(Matrix.eye(3).sub(square(mat3.outer(rho, rho))))
    .mmul(sphericalJacobian(point))
    .div(vec3.norm(point))
  return {
    C: assemble([[C1, Psi, C2, negative(Psi.mmul(wedge(arm))), zeros(1, 6), negative(C1), negative(C2)]]),
    D: assemble([[Psi.mmul(wedge(arm)).mmul(square(D.R)), D1, row([1])]]),
  }
}

/** Cᵖ (1×30, the clone last) and Dᵖ (1×6: the present point, the past point) of one match. */
export function rangeMatrices(F: se3.Pose, clone: se3.Pose, pastPoint: Vec3): { C: Matrix; D: Matrix } {
  const carried = se3.transform(se3.mul(se3.inverse(F), clone), pastPoint)
  const H = row(vec3.normalize(carried)).mmul(square(F.R).transpose())
  const C1 = H.mmul(wedge(se3.transform(clone, pastPoint)))
  return {
    C: assemble([[zeros(1, 18), C1, negative(H), negative(C1), H]]),
    D: assemble([[row([1, 0, 0]), negative(H.mmul(square(clone.R)).mmul(sphericalJacobian(pastPoint)))]]),
  }
}

/** N_ρ: two unit vectors across the direction ρ. */
export function tangentBasis(rho: Vec3): Matrix {
  const axis = vec3.cross([0, 0, 1], rho)
  const sine = vec3.norm(axis)
  const turn = vec3.scale(sine > 0 ? vec3.normalize(axis) : [1, 0, 0], Math.atan2(sine, rho[2]))
  return square(so3.exp(turn)).subMatrixColumn([0, 1])
}

/** J_φ: from noise in range and bearing to noise in position. */
export function sphericalJacobian(point: Vec3): Matrix {
  const rho = vec3.normalize(point)
  return assemble([[row(rho).transpose(), wedge(rho).mmul(tangentBasis(rho)).mul(-vec3.norm(point))]])
}

/** The covariance of η_φ. Azimuth noise turns ρ about z, and elevation noise about the level axis across ρ. */
export function sphericalCovariance(point: Vec3, noise: FilterNoise): Matrix {
  const rho = vec3.normalize(point)
  const level = vec3.normalize(vec3.cross([0, 0, 1], rho))
  const turns = new Matrix([[0, 0, noise.azimuthRad], [...vec3.scale(level, noise.elevationRad)]])
  const root = turns.mmul(tangentBasis(rho))
  return Matrix.diag([noise.rangeM ** 2, 0, 0]).setSubMatrix(root.transpose().mmul(root), 1, 1)
}
