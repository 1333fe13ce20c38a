import { Matrix, solve } from 'ml-matrix'
import * as mat3 from '../../../shared/math/mat3.ts'
import * as so3 from '../../../shared/math/so3.ts'
import { mean, rms, sum } from '../../../shared/math/statistics.ts'
import { degrees } from '../../../shared/math/units.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import * as se3 from '../lie/se3.ts'
import type { Pose } from '../lie/se3.ts'
import { poseOf, type GroundTruth } from './groundTruth.ts'
import type { Odometry } from './odometry.ts'

/** Heading and position start with no variance; nor is any truth better than a millimetre or a milliradian. */
const TRUTH_VARIANCE = 1e-3 ** 2
/** Over a shorter path, error per metre means nothing. */
const MIN_LENGTH_M = 0.5

/** The paper's measures of a trajectory. */
export interface Accuracy {
  /** How many poses were compared, and the true path along them. */
  poses: number
  lengthM: number
  translationRmseM: number
  rotationRmseDeg: number
  /** The final error over the path's length; null for a rig that hardly moved. */
  positionDriftPercent: number | null
  yawDriftDegPerM: number | null
  /** Near 1 when the filter's covariance is honest. */
  poseAnees: number
  /** Between the two verticals at the first pose. Large if the truth is of another body, or its z is not up. */
  startTiltDeg: number
}

/**
 * The truth is laid on the estimate at their first common pose, by heading and position alone: the two things
 * that radar and IMU cannot know. Null if they share fewer than two poses.
 */
export function measureAccuracy(
  { poses, model }: Pick<Odometry, 'poses' | 'model'>,
  truthAt: GroundTruth,
): Accuracy | null {
  const common = poses.flatMap((pose) => {
    const truth = truthAt(pose.timeS)
    return truth ? [{ estimate: poseOf(pose), truth, covariance: pose.covariance }] : []
  })
  if (common.length < 2) return null
  const alignment = alignmentAt(common[0]!.estimate, common[0]!.truth)
  const pairs = common.map((pair) => ({ ...pair, truth: se3.mul(alignment, pair.truth) }))

  const distances = pairs.map(({ estimate, truth }) => vec3.norm(vec3.sub(estimate.p, truth.p)))
  const angles = pairs.map(({ estimate, truth }) => degrees(vec3.norm(so3.difference(estimate.R, truth.R))))
  const lengthM = sum(pairs.slice(1).map(({ truth }, i) => vec3.norm(vec3.sub(truth.p, pairs[i]!.truth.p))))
  const perMetre = (error: number): number | null => (lengthM < MIN_LENGTH_M ? null : error / lengthM)
  const nees = pairs.slice(1).map(({ estimate, truth, covariance }) => {
    const error = Matrix.columnVector(model.poseError(estimate, truth).flat())
    return error.dot(solve(Matrix.eye(6, 6, TRUTH_VARIANCE).add(covariance), error))
  })
  const last = pairs.at(-1)!
  return {
    poses: pairs.length,
    lengthM,
    translationRmseM: rms(distances),
    rotationRmseDeg: rms(angles),
    positionDriftPercent: perMetre(100 * distances.at(-1)!),
    yawDriftDegPerM: perMetre(Math.abs(degrees(headingBetween(last.estimate, last.truth)))),
    poseAnees: mean(nees) / 6,
    startTiltDeg: angles[0]!,
  }
}

/** The turn about z that brings b nearest to a. */
function headingBetween(a: Pose, b: Pose): number {
  const turn = mat3.mul(a.R, mat3.transpose(b.R))
  return Math.atan2(turn[3] - turn[1], turn[0] + turn[4])
}

function alignmentAt(estimate: Pose, truth: Pose): Pose {
  const R = so3.exp([0, 0, headingBetween(estimate, truth)])
  return { R, p: vec3.sub(estimate.p, mat3.apply(R, truth.p)) }
}
