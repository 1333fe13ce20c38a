import { Matrix } from 'ml-matrix'
import { range, sum } from '../../../../shared/math/statistics.ts'
import type { Stretch } from './Evidence.ts'
import type { Solution } from './solve.ts'

/** The run in stretches, and the solution that takes their errors for independent and leaves out the user's values. */
export interface RunRecord {
  stretches: readonly Stretch[]
  /** Carries a stretch's gradient onto the observed directions. */
  projection: Matrix
  plain: Solution
}

/** One stretch's evidence along some directions of the parameters, at the solution. */
export interface Along {
  startS: number
  endS: number
  score: Matrix
  information: Matrix
  /** With all parameters, before projection. */
  coupling: Matrix
}

/** `directions` has one in each column. */
export function evidenceAlong({ stretches, projection, plain }: RunRecord, directions: Matrix): Along[] {
  const projected = directions.transpose().mmul(projection)
  const rows = projected.to2DArray()
  return stretches.map(({ gram, startS, endS }) => {
    const coupling = new Matrix(rows.map((row) => gram.times(row)))
    const score = projected.mmul(Matrix.columnVector([...gram.gradientAfter(plain.step)]))
    return { startS, endS, score, information: coupling.mmul(projected.transpose()), coupling }
  })
}

/** Errors of real radars hang together for seconds; a window has to be longer than that. */
const WINDOW_S = 6
/** Until the run shows otherwise, its errors are taken to scatter this much: as if seen in so many windows. */
const USUAL = { ratio: 2, windows: 3 }
/** Where the pattern within the scans scatters far more, they are taken to scatter by this share of that. */
const PATTERN_SHARE = 0.3
/** So many windows' worth of all axes together go into each axis's own ratio, which alone is too noisy. */
const SHARED_WINDOWS = 6

export interface Scatter {
  /** How many times more the parts of the run pull on the result than independent errors would; 1 or more. */
  pooled: number
  ratios: number[]
}

/**
 * A sandwich estimate, for each row of map·parameters. A smooth window slides over the run, so that nothing hangs
 * on where the run is cut, and standing still adds nothing.
 */
export function scatterOf(record: RunRecord, map: Matrix, patternScatter: number): Scatter {
  const { plain, projection, stretches } = record
  const P = plain.covariance
  const directions = P.mmul(map.transpose())
  const along = evidenceAlong(record, directions)
  const half = Math.max(1, Math.round(WINDOW_S / 2 / (stretches[0]!.endS - stretches[0]!.startS || 1)))
  const window = range(2 * half + 1).map((i) => Math.cos((Math.PI * (i - half)) / (2 * half + 2)) ** 2)
  const overlap = sum(window) ** 2 / sum(window.map((w) => w * w))
  const refitted = projection.transpose().mmul(P).mmul(projection).to2DArray()

  const axes = range(map.rows).map((q) => {
    const couplings = along.map(({ coupling }) => coupling.getRow(q))
    const scores = along.map(({ score }) => score.get(q, 0))
    const own = along.map(({ information }) => information.get(q, q))
    const pulled = couplings.map((coupling) => refitted.map((row) => dot(row, coupling)))
    const shared = couplings.map((coupling, b) =>
      window.map((_, lag) => (b < lag ? 0 : dot(coupling, pulled[b - lag]!))),
    )
    let [seen, expected, squares] = [0, 0, 0]
    for (let first = -2 * half; first < along.length; first++) {
      let [pull, variance] = [0, 0]
      for (let i = Math.max(0, -first); i < window.length && first + i < along.length; i++) {
        const [w, b] = [window[i]!, first + i]
        pull += w * scores[b]!
        variance += w * w * (own[b]! - shared[b]![0]!)
        for (let lag = 1; lag <= Math.min(i, b); lag++)
          variance -= 2 * w * window[i - lag]! * shared[b]![lag]!
      }
      seen += pull * pull
      expected += Math.max(variance, 0)
      squares += Math.max(variance, 0) ** 2
    }
    // An axis that the prior or the user decides says little, and so does one that a single window decides.
    const total = dot(map.getRow(q), directions.getColumn(q)) * sum(window.map((w) => w * w))
    const windows =
      squares > 0 ? (expected ** 2 / squares / overlap) * Math.min(1, (2 * expected) / total) : 0
    return { ratio: expected > 0 ? seen / expected : 0, windows }
  })
  const blend = (parts: readonly (typeof USUAL)[]): number =>
    Math.max(
      1,
      sum(parts.map(({ ratio, windows }) => ratio * windows)) / sum(parts.map(({ windows }) => windows)),
    ) || 1
  const pooled = blend([...axes, { ...USUAL, ratio: Math.max(USUAL.ratio, PATTERN_SHARE * patternScatter) }])
  return { pooled, ratios: axes.map((axis) => blend([axis, { ratio: pooled, windows: SHARED_WINDOWS }])) }
}

function dot(a: readonly number[], b: readonly number[]): number {
  let total = 0
  for (let i = 0; i < a.length; i++) total += a[i]! * b[i]!
  return total
}
