import { Matrix } from 'ml-matrix'
import type { AxisStatus } from '../../../../shared/calibration/result.ts'
import { SIGMAS_TO_CONVERGE } from '../../../../shared/calibration/settings.ts'

export const sigmasFrom = (covariance: Matrix): number[] => covariance.diag().map(Math.sqrt)

/** Multiplies each axis's variance by its factor and keeps the correlations. */
export function scaleVariances(covariance: Matrix, factors: readonly number[]): Matrix {
  const scale = Matrix.diag(factors.map(Math.sqrt))
  return scale.mmul(covariance).mmul(scale)
}

/** The covariance of an error that is either zero or this difference. */
export function eitherWay(difference: readonly number[]): Matrix {
  const column = Matrix.columnVector([...difference])
  return column.mmul(column.transpose()).div(2)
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
    if (given.includes(i)) return 2 * sigma <= tolerances[i]! ? 'given' : 'weak'
    return SIGMAS_TO_CONVERGE * sigma <= tolerances[i]! ? 'converged' : 'weak'
  })
