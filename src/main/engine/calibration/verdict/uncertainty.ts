import { Matrix } from 'ml-matrix'
import * as mat3 from '../../math/mat3.ts'
import { range } from '../../math/statistics.ts'
import { radians } from '../../math/units.ts'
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
  return covariance.diag().map((variance, i) => brevity * (1 + 0.7 * Math.min(1, variance / (0.35 * limits[i]!) ** 2)))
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

/**
 * Rotations do not add. While one direction may be off by a large angle, the errors about the other two
 * turn into each other and grow by up to π/2, and what is known of the lever arm bends with it.
 */
export function allowForLargeRotation(covariance: Matrix): Matrix {
  const [least, middle, most] = ROTATION.map((i) => covariance.get(i, i)).sort((a, b) => a - b)
  const mixing = Math.min(1, most!)
  const extra = range(7).map((i) =>
    i < 3 && covariance.get(i, i) < most! ? mixing * 0.5 * (least! + middle!) : 0,
  )
  return Matrix.diag(extra).add(covariance)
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
