import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { sum } from '../../../shared/math/statistics.ts'
import { flatOf, inverted, matrixOf, sandwich } from './flat.ts'

/** ml-matrix takes a matrix for symmetric only if it is so to the last bit. */
export const symmetric = (matrix: Matrix): Matrix => Matrix.add(matrix, matrix.transpose()).div(2)

/** The eigenvalues of a symmetric matrix, smallest first, and its eigenvectors as columns. */
export const modesOf = (matrix: Matrix): { values: number[]; vectors: Matrix } =>
  modesOfFlat(flatOf(matrix), matrix.rows)

export function modesOfFlat(values: Float64Array, size: number): { values: number[]; vectors: Matrix } {
  const matrix = new Matrix(size, size)
  // The decomposition does not end on numbers that are not finite.
  for (let i = Number.isFinite(sum(values)) ? 0 : size; i < size; i++)
    for (let j = 0; j < size; j++) matrix.set(i, j, (values[i * size + j]! + values[j * size + i]!) / 2)
  if (size === 1) return { values: [matrix.get(0, 0)], vectors: matrix.set(0, 0, 1) }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  })
  return { values: realEigenvalues, vectors: eigenvectorMatrix }
}

/** The inverse of a positive definite matrix. Unlike that of ml-matrix, it never throws. */
export const inverseOf = (matrix: Matrix): Matrix =>
  matrixOf(inverted(flatOf(matrix), matrix.rows), matrix.rows)

/** map·matrix·mapᵀ: a covariance carried through a linear map. */
export const carried = (map: Matrix, matrix: Matrix): Matrix =>
  matrixOf(sandwich(flatOf(map), flatOf(matrix), matrix.rows), map.rows)
