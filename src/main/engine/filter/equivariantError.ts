import * as mat3 from '../../../shared/math/mat3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import * as blocks from '../lie/blocks.ts'
import { identity, join, zero } from '../lie/blocks.ts'
import * as se23 from '../lie/se23.ts'
import * as se3 from '../lie/se3.ts'
import { poseRows, type ErrorModel } from './ErrorModel.ts'
import * as symmetry from './symmetry.ts'
import { radarPose, type State } from './system.ts'

const I = mat3.IDENTITY
const negative = (m: mat3.Mat3): mat3.Mat3 => mat3.scale(m, -1)
const RADAR_POSE = join([[zero(2, 6), identity(2)]])
const SAME_POSE = identity(2)

/** Takes the plain errors of attitude, velocity and position to ε; with `sign` −1, back. */
export const navigationMatrix = ({ T }: State, sign: 1 | -1): blocks.Blocks =>
  se23.adjoint({ R: I, v: vec3.scale(T.v, sign), p: vec3.scale(T.p, sign) })

/** ε_δ = −Ad(D̂)·(b − b̂). Every block of the adjoint is linear in R. */
const biasMatrix = ({ R, v, p }: se23.ExtendedPose): blocks.Blocks => se23.adjoint({ R: negative(R), v, p })

/**
 * The paper's filter: ε = log(X·X̂⁻¹). It lives in world coordinates, and its last six entries are the error of
 * the radar's pose, not of the mount.
 */
export const EQUIVARIANT_ERROR: ErrorModel = {
  fromPlain(state) {
    const navigation = navigationMatrix(state, 1)
    const mount = se3.adjoint({ R: state.T.R, p: radarPose(state).p })
    return join([
      [navigation, zero(3, 3), zero(3, 2)],
      [zero(3, 3), biasMatrix(state.T), zero(3, 2)],
      [poseRows(navigation), zero(2, 3), mount],
    ])
  },

  toPlain(state) {
    const mount = se3.adjoint(se3.inverse({ R: state.T.R, p: radarPose(state).p }))
    return join([
      [navigationMatrix(state, -1), zero(3, 3), zero(3, 2)],
      [zero(3, 3), biasMatrix(se23.inverse(state.T)), zero(3, 2)],
      [blocks.mul(blocks.scale(mount, -1), poseRows(identity(3))), zero(2, 3), mount],
    ])
  },

  stateMatrix({ before, after, gamma, inputMatrix }) {
    const inverseD = se23.inverse(before.T)
    const originLift = se23.mul(after.T, inverseD)
    const gammaUpsilon = se23.adjoint(originLift)
    const A1 = blocks.mul(inputMatrix, biasMatrix(inverseD))
    const A2 = se3.adjoint(originLift)
    return join([
      [gamma, A1, zero(3, 2)],
      [zero(3, 3), gammaUpsilon, zero(3, 2)],
      [poseRows(blocks.sub(gamma, gammaUpsilon)), poseRows(A1), A2],
    ])
  },

  noiseMatrix: ({ T }) =>
    join([
      [identity(3), zero(3, 3)],
      [zero(3, 3), biasMatrix(T)],
      [poseRows(identity(3)), zero(2, 3)],
    ]),

  velocityMatrix(state, gyro) {
    const { T, b } = state
    const F = radarPose(state)
    const omega = mat3.apply(T.R, vec3.sub(gyro, b[0]))
    const arm = vec3.sub(F.p, T.p)
    const velocity = vec3.add(T.v, vec3.cross(omega, arm))
    const psi = mat3.transpose(F.R)
    const C1 = mat3.mul(
      psi,
      mat3.add(mat3.mul(mat3.skew(omega), mat3.skew(F.p)), negative(mat3.skew(velocity))),
    )
    const C2 = negative(mat3.mul(psi, mat3.skew(omega)))
    return [[C1, psi, C2, negative(mat3.mul(psi, mat3.skew(arm))), null, null, negative(C1), negative(C2)]]
  },

  radarPoseMatrix: () => RADAR_POSE,

  /** X̂ ← exp(Δ)·X̂ */
  correct: (state, correction) =>
    symmetry.phi(symmetry.mul(symmetry.exp(correction), symmetry.phiInverse(state)), symmetry.ORIGIN),

  poseError: (estimate, truth) => se3.log(se3.mul(truth, se3.inverse(estimate))),
  poseToTwist: () => SAME_POSE,
  poseFromTwist: () => SAME_POSE,
  correctPose: (pose, correction) => se3.mul(se3.exp(correction), pose),
}
