import { inverse, Matrix } from 'ml-matrix'
import { expect, test } from 'vitest'
import { flatOf, inverted, matrixOf, sandwich, timesTransposed } from '../../../src/main/engine/math/flat.ts'
import { Squares } from '../../../src/main/engine/math/Squares.ts'
import { Random } from '../../../src/shared/math/Random.ts'
import { quantile, range } from '../../../src/shared/math/statistics.ts'
import { expectClose } from '../../support/numerics.ts'

const random = new Random(1)
const drawn = (rows, columns) => new Matrix(range(rows).map(() => range(columns).map(() => random.normal())))
const SIZES = [1, 2, 3, 4, 5, 13]

test.each(SIZES)('flat products and inverses of %d rows are those of ml-matrix', (rows) => {
  const a = drawn(rows, 14)
  for (const b of SIZES.map((columns) => drawn(columns, 14))) {
    expectClose(timesTransposed(flatOf(a), flatOf(b), 14), a.mmul(b.transpose()), 1e-12)
    const square = b.transpose().mmul(b)
    expectClose(sandwich(flatOf(a), flatOf(square), 14), a.mmul(square).mmul(a.transpose()), 1e-9)
  }
  const square = a.mmul(a.transpose())
  expectClose(inverted(flatOf(square), rows), inverse(square), 1e-8)
})

test.each(SIZES)(
  'the squares of rows of %d add up, however many there are and whatever went before',
  (width) => {
    const squares = new Squares(width)
    for (const count of [15, 3, 12, 27]) {
      const rows = drawn(count, width)
      const expected = rows.transpose().mmul(rows).mul(4)
      const sums = () => {
        const all = matrixOf(squares.sums(), squares.stride, squares.stride)
        const own = range(width).map((i) => range(width).map((j) => all.get(Math.min(i, j), Math.max(i, j))))
        squares.clear()
        return own
      }
      for (const row of rows.to2DArray()) squares.add(Float64Array.from(row), 2)
      expectClose(sums(), expected, 1e-10)
      for (let i = 0; i < count; i += 3)
        squares.addThree(flatOf(rows.subMatrixRow([i, i + 1, i + 2]).transpose()), 0, 2)
      expectClose(sums(), expected, 1e-10)
    }
  },
)

test.each([1, 2, 47, 48, 49, 200])(
  'the quantiles of %d values are those of a sort, which puts NaN last',
  (count) => {
    const values = range(count).map((i) => (i % 9 === 1 ? NaN : random.normal()))
    const sorted = Float64Array.from(values).sort()
    for (const fraction of [0, 1]) expect(quantile(values, fraction)).toBe(sorted[fraction * (count - 1)])
    if (count % 2 === 1) expect(quantile(values, 0.5)).toBe(sorted[(count - 1) / 2])
  },
)
