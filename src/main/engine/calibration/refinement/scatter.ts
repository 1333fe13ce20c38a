import type { Matrix } from 'ml-matrix'
import { range, sum } from '../../../../shared/math/statistics.ts'
import { dotAt, flatOf, sandwich, timesTransposed, transposed } from '../../math/flat.ts'
import { addScaled, type Stretch } from './Evidence.ts'
import type { Solution } from './solve.ts'

/** The run in stretches, and the solution that takes their errors for independent and leaves out the user's values. */
export interface RunRecord {
  stretches: readonly Stretch[]
  /** Carries a stretch's gradient onto the observed directions. */
  projection: Float64Array
  plain: Solution
}

/** One stretch's evidence along some directions of the parameters, at the solution. */
export interface Along extends Stretch {
  /** With all parameters, before projection: a row for each direction. */
  coupling: Float64Array
}

/** `directions` has one in each row. */
export function evidenceAlong(
  { stretches, projection, plain }: RunRecord,
  directions: Float64Array,
): Along[] {
  const size = plain.step.length
  const projected = timesTransposed(directions, transposed(projection, size), size)
  const step = Float64Array.from(plain.step)
  return stretches.map(({ information, gradient, startS, endS }) => {
    const coupling = timesTransposed(projected, information, size)
    const left = new Float64Array(directions.length / size)
    for (let q = 0; q < left.length; q++)
      left[q] = dotAt(projected, q * size, gradient, 0, size) - dotAt(coupling, q * size, step, 0, size)
    return { startS, endS, gradient: left, information: timesTransposed(coupling, projected, size), coupling }
  })
}

export function joined(stretches: readonly Along[]): Along {
  const total = (key: 'gradient' | 'information' | 'coupling'): Float64Array => {
    const sums = new Float64Array(stretches[0]![key].length)
    for (const stretch of stretches) addScaled(sums, stretch[key], 1)
    return sums
  }
  return {
    startS: stretches[0]!.startS,
    endS: stretches.at(-1)!.endS,
    gradient: total('gradient'),
    information: total('information'),
    coupling: total('coupling'),
  }
}

const refits = new WeakMap<Solution, Float64Array>()

/** How all parameters give way to a change in a stretch's gradient. */
export function refittedOf({ projection, plain }: RunRecord): Float64Array {
  const size = plain.step.length
  if (!refits.has(plain))
    refits.set(plain, sandwich(transposed(projection, size), flatOf(plain.covariance), size))
  return refits.get(plain)!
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
  const { plain, stretches } = record
  const [size, rows] = [map.columns, flatOf(map)]
  const directions = timesTransposed(rows, flatOf(plain.covariance), size)
  const along = evidenceAlong(record, directions)
  const half = Math.max(1, Math.round(WINDOW_S / 2 / (stretches[0]!.endS - stretches[0]!.startS || 1)))
  const window = range(2 * half + 1).map((i) => Math.cos((Math.PI * (i - half)) / (2 * half + 2)) ** 2)
  const overlap = sum(window) ** 2 / sum(window.map((w) => w * w))
  const pulled = along.map(({ coupling }) => timesTransposed(coupling, refittedOf(record), size))

  const axes = range(map.rows).map((q) => {
    const shared = new Float64Array(along.length * window.length)
    along.forEach(({ coupling }, b) => {
      for (let lag = 0; lag < window.length && lag <= b; lag++)
        shared[b * window.length + lag] = dotAt(coupling, q * size, pulled[b - lag]!, q * size, size)
    })
    let [seen, expected, squares] = [0, 0, 0]
    for (let first = -2 * half; first < along.length; first++) {
      let pull = 0
      let variance = 0
      for (let i = Math.max(0, -first); i < window.length && first + i < along.length; i++) {
        const w = window[i]!
        const b = first + i
        const { gradient, information } = along[b]!
        pull += w * gradient[q]!
        variance += w * w * (information[q * map.rows + q]! - shared[b * window.length]!)
        for (let lag = 1; lag <= Math.min(i, b); lag++)
          variance -= 2 * w * window[i - lag]! * shared[b * window.length + lag]!
      }
      seen += pull * pull
      expected += Math.max(variance, 0)
      squares += Math.max(variance, 0) ** 2
    }
    // An axis that the prior or the user decides says little, and so does one that a single window decides.
    const total = dotAt(rows, q * size, directions, q * size, size) * sum(window.map((w) => w * w))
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
