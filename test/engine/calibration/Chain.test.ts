import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { Chain, STATE_SIZE as N } from '../../../src/main/engine/calibration/refinement/Chain.ts'
import { Gram, noEvidence } from '../../../src/main/engine/calibration/refinement/Evidence.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { mean, range, sum } from '../../../src/main/engine/math/statistics.ts'
import { expectClose } from '../../support/numerics.ts'

const dense = (block) => Matrix.from1DArray(3, 3, block)
const logDeterminantOf = (matrix) =>
  2 *
  sum(
    new CholeskyDecomposition(Matrix.add(matrix, matrix.transpose()).div(2)).lowerTriangularMatrix
      .diag()
      .map(Math.log),
  )

describe('the chain, against the same problem written out as A·x = b with covariance V', () => {
  const random = new Random(1)
  const block = (size) => range(9).map(() => random.normal(size))
  const knots = 6
  // Knots with no rows, with one set and with several.
  const rows = [0, 1, 1, 1, 3, 4, 4].map((knot) => ({
    knot,
    byState: range(4).map(() => block(0.7)),
    covariance: mat3.add(mat3.sandwich(block(0.3), mat3.IDENTITY), mat3.scaledIdentity(0.01)),
  }))
  const [states, size] = [knots * N, knots * N + 3 * rows.length]
  const A = Matrix.zeros(size, states).setSubMatrix(Matrix.eye(states), 0, 0)
  const V = Matrix.zeros(size, size)
  const chain = new Chain(knots)
  const noises = range(knots).map((k) => {
    for (const row of k > 0 ? [0, 3] : []) {
      for (const column of [0, 3, 6, 9]) {
        const part = block(0.4)
        chain.setTransition(k, row, column, part)
        A.setSubMatrix(dense(part).neg(), k * N + row, (k - 1) * N + column)
      }
    }
    if (k > 0) A.setSubMatrix(Matrix.eye(6).neg(), k * N + 6, (k - 1) * N + 6)
    const sigmas = range(N).map(() => random.uniform(0.1, 1))
    const [turnRad, v, g] = [range(3).map(() => random.uniform(0.1, 0.4)), random.normal3(), random.normal3()]
    chain.setProcessNoise(k, sigmas, turnRad, v, g)
    const root = Matrix.from1DArray(N, 3, [
      ...mat3.skew(v),
      ...mat3.skew(g),
      ...mat3.ZERO,
      ...mat3.ZERO,
    ]).mmul(Matrix.diag(turnRad))
    V.setSubMatrix(Matrix.diag(sigmas.map((s) => s * s)).add(root.mmul(root.transpose())), k * N, k * N)
    return { sigmas, root, places: range(N).map((i) => k * N + i) }
  })
  rows.forEach(({ knot, byState, covariance }, m) => {
    byState.forEach((part, i) => A.setSubMatrix(dense(part), states + 3 * m, knot * N + 3 * i))
    V.setSubMatrix(dense(covariance), states + 3 * m, states + 3 * m)
  })
  const weighted = inverse(V).mmul(A)
  const information = A.transpose().mmul(weighted)
  const covariance = inverse(information)
  /** Takes b to V⁻¹·(b − A·x), and is the covariance of that too. */
  const pulling = inverse(V).sub(weighted.mmul(covariance).mmul(weighted.transpose()))
  const logDeterminant = chain.factorize(rows)

  test('has its determinant', () => {
    expect(logDeterminant).toBeCloseTo(logDeterminantOf(V) + logDeterminantOf(information), 7)
  })

  test('has its states, cost and pulls', () => {
    const b = range(size).map(() => random.normal())
    const smoothed = chain.smooth(Float64Array.from(b.slice(states)), Float64Array.from(b.slice(0, states)))
    const pulls = pulling.mmul(Matrix.columnVector(b)).to1DArray()
    expectClose(smoothed.states, covariance.mmul(weighted.transpose()).mmul(Matrix.columnVector(b)), 1e-8)
    expect(smoothed.squares).toBeCloseTo(sum(pulls.map((pull, i) => pull * b[i])), 7)
    expectClose(smoothed.rowPulls, pulls.slice(states), 1e-8)
    noises.forEach(({ sigmas, root, places }, k) => {
      const own = Matrix.columnVector(places.map((i) => -pulls[i]))
      expectClose(
        chain.pushPull(k, smoothed.knotPulls),
        range(3).map((i) => sigmas[i] * own.get(i, 0)),
        1e-8,
      )
      expectClose(chain.turnPull(k, smoothed.knotPulls), root.transpose().mmul(own), 1e-8)
    })
  })

  test('has its normal equations of shared parameters, once the states are eliminated', () => {
    const columns = new Matrix(range(size).map(() => range(4).map(() => random.normal())))
    const gram = new Gram(3)
    chain.whiten({
      width: 4,
      addAtKnot: (k, x) => x.forEach((_, o) => (x[o] += columns.get(k * N + (o % N), Math.floor(o / N)))),
      setAtRows: (m, e) =>
        e.forEach((_, o) => (e[o] = -columns.get(states + 3 * m + (o % 3), Math.floor(o / 3)))),
      take: (_, innovations) => gram.add(innovations),
    })
    const normal = columns.transpose().mmul(pulling).mmul(columns)
    const expected = {
      information: normal.subMatrix(0, 2, 0, 2),
      gradient: normal.subMatrix(0, 2, 3, 3).neg(),
    }
    expectClose(gram.emptyInto(noEvidence(3)), expected, 1e-7)
  })

  test('has its spread of the pulls', () => {
    const { ofRows, ofVelocity, ofTurn } = chain.pullSpreads()
    const ofSet = (m) => range(3).map((i) => states + 3 * m + i)
    expectClose(
      ofRows,
      rows.map((_, m) => pulling.selection(ofSet(m), ofSet(m))),
      1e-8,
    )
    noises.forEach(({ sigmas, root, places }, k) => {
      const own = pulling.selection(places, places)
      expect(ofVelocity[k]).toBeCloseTo(sum(range(3).map((i) => sigmas[i] ** 2 * own.get(i, i))), 8)
      expect(ofTurn[k]).toBeCloseTo(root.transpose().mmul(own).mmul(root).trace(), 8)
    })
  })

  test('draws errors with its covariance', () => {
    const draws = range(2000).map(() => chain.drawErrors(random))
    const meanSquare = (pick) => mean(draws.map((draw) => pick(draw) ** 2))
    const ratios = [
      ...range(states).map((i) => meanSquare((draw) => draw.states[i]) / covariance.get(i, i)),
      ...noises.flatMap(({ sigmas, root, places }, k) => {
        const own = pulling.selection(places, places)
        const explained = root.transpose().mmul(own).mmul(root)
        return range(3).flatMap((i) => [
          meanSquare((draw) => draw.pushes[k][i]) / (sigmas[i] ** 2 - sigmas[i] ** 4 * own.get(i, i)),
          meanSquare((draw) => draw.turns[k][i]) / (1 - explained.get(i, i)),
        ])
      }),
    ]
    // Four sigmas of a variance from so many draws.
    expectClose(
      ratios,
      ratios.map(() => 1),
      4 * Math.sqrt(2 / draws.length),
    )
  })
})
