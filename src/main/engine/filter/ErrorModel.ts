import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { Blocks } from '../lie/blocks.ts'
import type { Pose, Twist } from '../lie/se3.ts'
import type { State } from './system.ts'

/** The error has 24 entries for the state, one for the time offset, then six for each clone. */
export const STATE_SIZE = 24
export const OFFSET_INDEX = 24
export const CORE_SIZE = 25
export const CLONE_SIZE = 6

/** The IMU steps between two scans. */
export interface Interval {
  before: State
  after: State
  /** Γ over the whole interval. */
  gamma: Blocks
  /** B₁ over the whole interval, for (ω, a, ν). */
  inputMatrix: Blocks
}

/**
 * How a filter measures its error: all that sets the EqF and the EKF apart.
 *
 * Plain coordinates are those in which people state uncertainty: attitude (R = exp(δ)·R̂), velocity, position,
 * the three biases, the mount's rotation (S = exp(δ)·Ŝ) and its lever arm; the vectors by their differences.
 */
export interface ErrorModel {
  fromPlain(state: State): Blocks
  toPlain(state: State): Blocks
  /** A. Here and in `noiseMatrix`, trailing rows of the identity may be left out. */
  stateMatrix(interval: Interval): Blocks
  /** Takes an invariant navigation error and a change of the biases (six blocks) into the error. */
  noiseMatrix(state: State): Blocks
  /** The derivative of `radarVelocity`; a point in direction ρ has Cᵛ = −ρᵀ·(this). */
  velocityMatrix(state: State, gyro: Vec3): Blocks
  /** The error of the radar's pose, as the world twist ζ in P = exp(ζ)·P̂. */
  radarPoseMatrix(state: State): Blocks
  correct(state: State, correction: ArrayLike<number>): State

  /** The error of a single pose, such as a clone. */
  poseError(estimate: Pose, truth: Pose): Twist
  /** Takes `poseError` to the world twist, and back. */
  poseToTwist(pose: Pose): Blocks
  poseFromTwist(pose: Pose): Blocks
  correctPose(pose: Pose, correction: Twist): Pose
}

/** Ξ: the rows of rotation and position. */
export const poseRows = (navigation: Blocks): Blocks => [navigation[0]!, navigation[2]!]
