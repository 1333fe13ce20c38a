import { Matrix } from 'ml-matrix'

/** ml-matrix takes a matrix for symmetric only if it is so to the last bit. */
export const symmetric = (matrix: Matrix): Matrix => Matrix.add(matrix, matrix.transpose()).div(2)
