import * as mat3 from '../../../shared/math/mat3.ts'
import * as so3 from '../../../shared/math/so3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import * as blocks from '../lie/blocks.ts'
import { identity, join } from '../lie/blocks.ts'
import * as se23 from '../lie/se23.ts'
import * as se3 from '../lie/se3.ts'
import { EQUIVARIANT_ERROR, navigationMatrix } from './equivariantError.ts'
import type { ErrorModel } from './ErrorModel.ts'

const SAME_STATE = identity(8)

const correctPose = ({ R, p }: se3.Pose, [turn, shift]: se3.Twist): se3.Pose => ({
  R: mat3.mul(so3.exp(turn), R),
  p: vec3.add(p, shift),
})

/**
 * The baseline: the conventional error-state EKF, whose error is the plain one. Its attitude error is in world
 * axes, the better behaved of the two usual choices, and its discretisation is as exact as the EqF's. The
 * virtual bias keeps its place but has no variance, so it stays zero.
 */
export const CONVENTIONAL_ERROR: ErrorModel = {
  fromPlain: () => SAME_STATE,
  toPlain: () => SAME_STATE,

  stateMatrix({ before, after, gamma, inputMatrix }) {
    const toPlain = navigationMatrix(after, -1)
    return join([
      [blocks.mul(toPlain, blocks.mul(gamma, navigationMatrix(before, 1))), blocks.mul(toPlain, inputMatrix)],
    ])
  },

  noiseMatrix: (state) => navigationMatrix(state, -1),

  velocityMatrix({ T, b, L }, gyro) {
    const omega = vec3.sub(gyro, b[0])
    const velocity = vec3.add(mat3.applyTransposed(T.R, T.v), vec3.cross(omega, L.p))
    const toImu = mat3.transpose(T.R)
    // prettier-ignore
    const inImuAxes = [mat3.mul(toImu, mat3.skew(T.v)), toImu, null, mat3.skew(L.p), null, null, mat3.skew(velocity), mat3.skew(omega)]
    return blocks.mul([[mat3.transpose(L.R)]], [inImuAxes])
  },

  radarPoseMatrix: (state) => EQUIVARIANT_ERROR.fromPlain(state).slice(6),

  correct({ T, b, L }, correction) {
    const part = (i: number) => vec3.at(correction, 3 * i)
    const { R, p } = correctPose(T, [part(0), part(2)])
    return {
      T: { R, v: vec3.add(T.v, part(1)), p },
      b: se23.addScaled(b, [part(3), part(4), part(5)], 1),
      L: correctPose(L, [part(6), part(7)]),
    }
  },

  poseError: (estimate, truth) => [so3.difference(truth.R, estimate.R), vec3.sub(truth.p, estimate.p)],
  poseToTwist: ({ p }) => se3.adjoint({ R: mat3.IDENTITY, p }),
  poseFromTwist: ({ p }) => se3.adjoint({ R: mat3.IDENTITY, p: vec3.scale(p, -1) }),
  correctPose,
}
