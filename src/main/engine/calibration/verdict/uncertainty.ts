import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import * as mat3 from '../../math/mat3.ts'
import { symmetric } from '../../math/symmetric.ts'
import { radians } from '../../math/units.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Mount } from '../../Mount.ts'
import { ROTATION } from '../axes.ts'
import type { AxisStatus } from '../result.ts'
import { DEFAULT_TOLERANCES, toleranceByAxis } from '../settings.ts'

/** How far the mean elevation of a flat radar's targets may lie off its plane, which passes for a tilt. */
const FLAT_TILT_RAD = radians(5)

export const sigmasFrom = (covariance: Matrix): number[] => covariance.diag().map(Math.sqrt)

/** Multiplies each axis's variance by its factor and keeps the correlations. */
export function scaleVariances(covariance: Matrix, factors: readonly number[]): Matrix {
  const scale = Matrix.diag(factors.map(Math.sqrt))
  return scale.mmul(covariance).mmul(scale)
}

/**
 * Factors on the variances for what a fit cannot know about itself. Noise measured over a few seconds may be
 * too low by chance. And an axis that only just reaches two sigmas is out of tolerance once in twenty runs,
 * so as sigma nears the usual limit it is stated up to 30 % larger.
 */
export function guardBand(covariance: Matrix, livelyS: number): number[] {
  const limits = toleranceByAxis(DEFAULT_TOLERANCES)
  const brevity = 1 + 4 / Math.max(livelyS, 2)
  return covariance
    .diag()
    .map((variance, i) => brevity * (1 + 0.7 * Math.min(1, variance / (0.35 * limits[i]!) ** 2)))
}

/** The covariance of an error that is either zero or this difference. */
export function eitherWay(difference: readonly number[]): Matrix {
  const column = Matrix.columnVector([...difference])
  return column.mmul(column.transpose()).div(2)
}

export function flatTiltCovariance({ rotation }: Mount): Matrix {
  const tilt = mat3.sandwich(rotation, mat3.diagonal([FLAT_TILT_RAD ** 2, FLAT_TILT_RAD ** 2, 0]))
  return Matrix.zeros(7, 7).setSubMatrix(Matrix.from1DArray(3, 3, [...tilt]), 0, 0)
}

/** The principal variances of the rotation, smallest first, and their directions as columns. */
export const rotationModes = (covariance: Matrix): EigenvalueDecomposition =>
  new EigenvalueDecomposition(symmetric(covariance.selection(ROTATION, ROTATION)))

/**
 * Rotations do not add. While one direction may be off by a large angle, the errors about the other two turn
 * into each other and grow by up to π/2. With two directions open, the lever arm may point anywhere as well.
 */
export function allowForLargeRotation(covariance: Matrix, { translationM }: Mount): Matrix {
  const [least = 0, middle = 0, most = 0] = rotationModes(covariance).realEigenvalues
  const mixed = (Math.min(1, most) * Math.min(least + middle, 1)) / 2
  const swung = middle > radians(10) ** 2 ? Math.min(1, middle) * vec3.dot(translationM, translationM) : 0
  return Matrix.diag([mixed, mixed, mixed, swung, swung, swung, 0]).add(covariance)
}

export interface StatusBasis {
  tolerances: readonly number[]
  /** Axes on which the data have hardly narrowed the prior. */
  unobserved: readonly number[]
  given: readonly number[]
}

export const statusesFrom = (
  sigmas: readonly number[],
  { tolerances, unobserved, given }: StatusBasis,
): AxisStatus[] =>
  sigmas.map((sigma, i) => {
    if (unobserved.includes(i)) return 'unobservable'
    if (!(2 * sigma <= tolerances[i]!)) return 'weak'
    return given.includes(i) ? 'given' : 'converged'
  })
