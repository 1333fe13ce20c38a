import { Matrix } from 'ml-matrix'
import { range } from '../../math/statistics.ts'
import type { Innovations } from './Fit.ts'

/** Normal equations of the parameters: information·step = gradient. Those of disjoint stretches add up. */
export interface Evidence {
  information: Matrix
  gradient: Matrix
}

/** What the knots from `from` up to `to` add to all those before them. */
export function evidenceOf({ residual, columns }: Innovations, from = 0, to = residual.length / 3): Evidence {
  const product = (a: Float64Array, b: Float64Array): number => {
    let sum = 0
    for (let i = 3 * from; i < 3 * to; i++) sum += a[i]! * b[i]!
    return sum
  }
  const information = new Matrix(columns.length, columns.length)
  for (const i of range(columns.length)) {
    for (let j = 0; j <= i; j++) {
      const value = product(columns[i]!, columns[j]!)
      information.set(i, j, value).set(j, i, value)
    }
  }
  return { information, gradient: Matrix.columnVector(columns.map((column) => product(column, residual))) }
}

export const sumOf = (parts: readonly Evidence[]): Evidence =>
  parts.reduce((a, b) => ({
    information: Matrix.add(a.information, b.information),
    gradient: Matrix.add(a.gradient, b.gradient),
  }))

/** The evidence on other parameters, of which these are the combination mapᵀ. */
export const carry = (map: Matrix, { information, gradient }: Evidence): Evidence => ({
  information: map.mmul(information).mmul(map.transpose()),
  gradient: map.mmul(gradient),
})
