import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix'

/** ml-matrix takes a matrix for symmetric only if it is so to the last bit. */
export const symmetric = (matrix: Matrix): Matrix => Matrix.add(matrix, matrix.transpose()).div(2)

/** The eigenvalues of a symmetric matrix, smallest first, and its eigenvectors as columns. */
export function modesOf(matrix: Matrix): { values: number[]; vectors: Matrix } {
  // The decomposition does not end on numbers that are not finite.
  const finite = Number.isFinite(matrix.sum()) ? symmetric(matrix) : Matrix.zeros(matrix.rows, matrix.rows)
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(finite, {
    assumeSymmetric: true,
  })
  return { values: realEigenvalues, vectors: eigenvectorMatrix }
}

/** L⁻¹, for the lower triangular L with L·Lᵀ = a positive definite matrix. Unlike `solve`, it never throws. */
export function whiteningOf(matrix: Matrix): { root: Matrix; whitening: Matrix } {
  const finite = Number.isFinite(matrix.sum()) ? symmetric(matrix) : Matrix.zeros(matrix.rows, matrix.rows)
  const root = new CholeskyDecomposition(finite).lowerTriangularMatrix
  const whitening = Matrix.zeros(root.rows, root.rows)
  for (let j = 0; j < root.rows; j++) {
    for (let i = j; i < root.rows; i++) {
      let sum = Number(i === j)
      for (let k = j; k < i; k++) sum -= root.get(i, k) * whitening.get(k, j)
      whitening.set(i, j, sum / root.get(i, i))
    }
  }
  return { root, whitening }
}

/** The inverse of a positive definite matrix, however unlike the units of its rows. */
export function inverseOf(matrix: Matrix): Matrix {
  const { whitening } = whiteningOf(matrix)
  return whitening.transpose().mmul(whitening)
}

/** map·matrix·mapᵀ: a covariance carried through a linear map. */
export const carried = (map: Matrix, matrix: Matrix): Matrix => map.mmul(matrix).mmul(map.transpose())
