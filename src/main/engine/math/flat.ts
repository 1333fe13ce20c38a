import { Matrix } from 'ml-matrix'

// Matrices in one array, row by row. ml-matrix makes an array for each row, which costs more than a small product.

export function flatOf(matrix: Matrix): Float64Array {
  const { rows, columns } = matrix
  const values = new Float64Array(rows * columns)
  for (let i = 0, o = 0; i < rows; i++) for (let j = 0; j < columns; j++) values[o++] = matrix.get(i, j)
  return values
}

export function matrixOf(values: Float64Array, rows: number, columns = values.length / rows): Matrix {
  const matrix = new Matrix(rows, columns)
  for (let i = 0, o = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.set(i, j, values[o++]!)
  return matrix
}

export function transposed(values: Float64Array, columns: number): Float64Array {
  const rows = values.length / columns
  const out = new Float64Array(values.length)
  for (let i = 0, o = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = values[o++]!
  return out
}

export function dotAt(a: Float64Array, i: number, b: Float64Array, j: number, length: number): number {
  let total = 0
  for (let k = 0; k < length; k++) total += a[i + k]! * b[j + k]!
  return total
}

/** a·bᵀ, where the rows of both have this length. Three rows of each go together, which saves most of the reading. */
export function timesTransposed(
  a: Float64Array,
  b: Float64Array,
  length: number,
  out: Float64Array = new Float64Array((a.length / length) * (b.length / length)),
): Float64Array {
  const [rows, columns] = [a.length / length, b.length / length]
  for (let i = 0; i < rows; i += 3) {
    // At the edges, the last row stands in for those that are missing.
    const i1 = Math.min(i + 1, rows - 1)
    const i2 = Math.min(i + 2, rows - 1)
    for (let j = 0; j < columns; j += 3) {
      const j1 = Math.min(j + 1, columns - 1)
      const j2 = Math.min(j + 2, columns - 1)
      // prettier-ignore
      let xx = 0, xy = 0, xz = 0, yx = 0, yy = 0, yz = 0, zx = 0, zy = 0, zz = 0
      // prettier-ignore
      for (let k = 0; k < length; k++) {
        const x = a[i * length + k]!, y = a[i1 * length + k]!, z = a[i2 * length + k]!
        const p = b[j * length + k]!, q = b[j1 * length + k]!, r = b[j2 * length + k]!
        xx += x * p; xy += x * q; xz += x * r
        yx += y * p; yy += y * q; yz += y * r
        zx += z * p; zy += z * q; zz += z * r
      }
      // prettier-ignore
      {
        out[i * columns + j] = xx; out[i * columns + j1] = xy; out[i * columns + j2] = xz
        out[i1 * columns + j] = yx; out[i1 * columns + j1] = yy; out[i1 * columns + j2] = yz
        out[i2 * columns + j] = zx; out[i2 * columns + j1] = zy; out[i2 * columns + j2] = zz
      }
    }
  }
  return out
}

/** map·matrix·mapᵀ, for a symmetric matrix of this size. */
export const sandwich = (map: Float64Array, matrix: Float64Array, size: number): Float64Array =>
  timesTransposed(timesTransposed(map, matrix, size), map, size)

/** The lower triangular L with L·Lᵀ = a positive definite matrix. Any other matrix leaves a zero on its diagonal. */
export function choleskyOf(matrix: Float64Array, size: number): Float64Array {
  const root = new Float64Array(size * size)
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const left =
        (matrix[i * size + j]! + matrix[j * size + i]!) / 2 - dotAt(root, i * size, root, j * size, j)
      root[i * size + j] = j < i ? left / root[j * size + j]! : Math.sqrt(Math.max(left, 0))
    }
  }
  return root
}

/** L⁻ᵀ, for a lower triangular L. */
export function inverseTransposeOf(root: Float64Array, size: number): Float64Array {
  const out = new Float64Array(size * size)
  for (let j = 0; j < size; j++) {
    for (let i = j; i < size; i++)
      out[j * size + i] =
        (Number(i === j) - dotAt(root, i * size + j, out, j * size + j, i - j)) / root[i * size + i]!
  }
  return out
}

/** The inverse of a positive definite matrix, however unlike the units of its rows. It never throws. */
export function inverted(matrix: Float64Array, size: number): Float64Array {
  const half = inverseTransposeOf(choleskyOf(matrix, size), size)
  return timesTransposed(half, half, size)
}
