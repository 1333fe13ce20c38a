import { Matrix, solve } from 'ml-matrix'
import { median, quantile, robustSigma, spread, spreadIndices } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import { POINT_STRIDE, pointCount, type RadarScan } from '../samples.ts'

/** How a signed speed was packed into a number that is never negative. */
export interface DopplerZero {
  /** The value of a target at rest. */
  zero: number
  /** Values in the upper half of this span stand for negative ones; Infinity if none do. */
  span: number
}

export const PLAIN_ZERO: DopplerZero = { zero: 0, span: Infinity }

/** Less would leave no room for approaching targets in any unit. It is a flaw of the radar, which the fit finds. */
const LEAST_ZERO = 0.5

export const signedDoppler = ({ zero, span }: DopplerZero, recorded: number): number =>
  recorded >= span / 2 ? recorded - span : recorded - zero

export const isNeverNegative = (scans: readonly RadarScan[]): boolean =>
  scans.every(({ points }) => points.every((value, o) => o % POINT_STRIDE !== 3 || value >= 0))

/** Null where Doppler has both signs, or is what a radar sees that only ever backs away. */
export function findDopplerZero(scans: readonly RadarScan[], step: number): DopplerZero | null {
  const some = spread(scans, 150).filter((scan) => pointCount(scan) > 0)
  const values = some.flatMap((scan) =>
    spreadIndices(pointCount(scan), 30).map((i) => scan.points[i * POINT_STRIDE + 3]!),
  )
  if (values.length < 100 || !isNeverNegative(scans)) return null
  const highest = Math.max(...values)
  const shareOf = (from: number, to: number): number =>
    values.filter((value) => value >= from * highest && value <= to * highest).length / values.length
  if (
    step > 0 &&
    highest > 0 &&
    Math.min(shareOf(0, 0.25), shareOf(0.75, 1)) > Math.max(0.02, 2 * shareOf(0.3, 0.7))
  ) {
    const steps = highest / step + 1
    const bins = 2 ** Math.round(Math.log2(steps))
    if (bins >= 16 && Math.abs(steps / bins - 1) < 0.02) return { zero: 0, span: highest + step }
  }
  const constants = some.filter((scan) => pointCount(scan) >= 5).map(constantOf)
  const zero = median(constants)
  const scatter = robustSigma(constants.map((constant) => constant - zero))
  const least = Math.max(LEAST_ZERO, 1.5 * scatter, 0.25 * median(values), 4 * step)
  if (constants.length < 10 || !(zero > least)) return null
  if (step === 0) return { zero, span: Infinity }
  // A vehicle that never stops shows the zero only roughly, but it is as a rule the middle bin.
  const middle = step * 2 ** Math.round(Math.log2(zero / step))
  if (scatter > 2 * step && Math.abs(middle - zero) < scatter) return { zero: middle, span: Infinity }
  const nearest = values.reduce((best, value) =>
    Math.abs(value - zero) < Math.abs(best - zero) ? value : best,
  )
  return { zero: nearest + step * Math.round((zero - nearest) / step), span: Infinity }
}

/** A static scene's Doppler is a velocity along each ray, with no constant. This fits one, without the worst points. */
function constantOf(scan: RadarScan): number {
  const all = spreadIndices(pointCount(scan), 40).map((i) => ({
    row: [1, ...vec3.normalize(vec3.at(scan.points, i * POINT_STRIDE))],
    doppler: scan.points[i * POINT_STRIDE + 3]!,
  }))
  let fit = [median(all.map(({ doppler }) => doppler)), 0, 0, 0]
  for (let round = 0; round < 4; round++) {
    const misses = all.map(({ row, doppler }) =>
      Math.abs(row.reduce((left, x, j) => left - x * fit[j]!, doppler)),
    )
    const limit = quantile(misses, 0.7)
    const kept = all.filter((_, i) => misses[i]! <= limit)
    if (kept.length === 0) return NaN
    const rows = new Matrix(kept.map(({ row }) => row))
    const normal = rows
      .transpose()
      .mmul(rows)
      .add(Matrix.diag([0, 1e-6, 1e-6, 1e-6]))
    fit = solve(
      normal,
      rows.transpose().mmul(Matrix.columnVector(kept.map(({ doppler }) => doppler))),
    ).to1DArray()
  }
  return fit[0]!
}
