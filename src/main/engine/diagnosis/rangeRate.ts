import { median, quantile, range, spread, spreadIndices, sum } from '../../../shared/math/statistics.ts'
import { POINT_STRIDE, pointCount, type RadarScan } from '../samples.ts'

/** How the points' ranges change with their Doppler. This needs neither the IMU nor the mount. */
export interface RangeRate {
  /** Range rate over Doppler: 1 for m/s, positive when receding. */
  factor: number
  /** Of the factor, as a share of it. */
  sigma: number
  /** The usual size of the Doppler values that it rests on. */
  doppler: number
}

const MAX_SCANS = 250
const MAX_POINTS = 80
/** Dense scans give so many pairs from fewer of them. */
const AMPLE = { pairs: 4000, scans: 60 }
/** Long enough for a slow hand to move by more than range noise, short enough to find a target again from a car. */
const WAIT_S = [0.18, 0.6] as const
const PASSES = 4
const SAME_RAY = 0.96
/** Ratios are counted in bins of this width in their logarithm, from e^−REACH to e^REACH. */
const BIN = 0.1
const REACH = 10
const BINS = Math.round((2 * REACH) / BIN)
/** A ratio agrees with a factor if it is within so many bins. */
const NEAR = 3
/** In standard deviations of what the scans would show by chance: for the best of all factors, and for ±1. */
const CERTAIN = { any: 6, one: 5 }
const RANGE_NOISE_M = 0.07

/** Points that may be one target in two scans: how its range changed, and how far its Doppler says it went. */
interface Pairs {
  changes: number[]
  travels: number[]
  /** Of their ratios; the bins of negative ones follow those of the positive. */
  bins: number[]
  doppler: number
}

type DopplerOf = (recorded: number) => number

/** Null where targets cannot be followed: at rest, or with too few that last. */
export function measureRangeRate(
  scans: readonly RadarScan[],
  dopplerOf: DopplerOf = (recorded) => recorded,
): RangeRate | null {
  const groups = pairsIn(scans, dopplerOf)
  const total = new Float64Array(2 * BINS)
  for (const { bins } of groups) for (const bin of bins) total[bin]!++
  // Chance pairs are as often nearer as further, so only true ones tip the balance.
  const near = (from: number, centre: number): number => {
    let count = 0
    for (let b = Math.max(0, centre - NEAR); b <= Math.min(BINS - 1, centre + NEAR); b++)
      count += total[from + b]!
    return count
  }
  const scores = range(BINS).map(
    (b) => Math.abs(near(0, b) - near(BINS, b)) / Math.sqrt(near(0, b) + near(BINS, b) + 1),
  )
  const tried = (centre: number, certain: number): RangeRate | null => {
    const votes = groups.map((pairs) => voteOf(pairs, centre).vote)
    if (sum(votes) ** 2 <= certain ** 2 * sum(votes.map((vote) => vote * vote))) return null
    return refined(groups, Math.sign(sum(votes)) * Math.exp((centre + 0.5) * BIN - REACH))
  }
  return tried(scores.indexOf(Math.max(...scores)), CERTAIN.any) ?? tried(BINS / 2, CERTAIN.one)
}

/** The pairs that agree with a factor, less those that agree with its opposite; and how many these are together. */
function voteOf({ bins }: Pairs, centre: number): { vote: number; count: number } {
  let [agree, oppose] = [0, 0]
  for (const bin of bins) {
    if (Math.abs(bin - centre) <= NEAR && bin < BINS) agree++
    else if (Math.abs(bin - BINS - centre) <= NEAR && bin >= BINS) oppose++
  }
  return { vote: agree - oppose, count: agree + oppose }
}

/** Whether ranges clearly follow Doppler in some scans and its opposite in others, as if it had lost its sign. */
export function followsBothWays(scans: readonly RadarScan[]): boolean {
  const leanings = pairsIn(scans, (recorded) => recorded).map((pairs) => {
    const { vote, count } = voteOf(pairs, BINS / 2)
    return vote / Math.sqrt(count + 1)
  })
  const rarer = Math.min(...[-1, 1].map((sign) => leanings.filter((leaning) => sign * leaning > 1.5).length))
  return rarer > 4 + 0.07 * leanings.length
}

/** Doppler's unit is not known, so "fast" is judged against the recording's own values. */
function pairsIn(scans: readonly RadarScan[], dopplerOf: DopplerOf): Pairs[] {
  const sizes = new Float64Array(15)
  const paces = spreadIndices(scans.length, 2 * MAX_SCANS).map((k) => {
    const [{ points }, count] = [scans[k]!, pointCount(scans[k]!)]
    for (let i = 0; i < sizes.length; i++)
      sizes[i] = Math.abs(dopplerOf(points[Math.floor((i * count) / sizes.length) * POINT_STRIDE + 3]!)) || 0
    return { k, pace: sizes.sort()[8]! }
  })
  const slowest =
    0.3 *
    quantile(
      paces.map(({ pace }) => pace),
      0.95,
    )
  const fast = spread(
    paces.filter(({ pace }) => pace > slowest),
    MAX_SCANS,
  )
  const groups: Pairs[] = []
  let count = 0
  // A share of the scans at a time, so that stopping early still covers the whole run.
  for (let first = 0; first < PASSES && (count < AMPLE.pairs || groups.length < AMPLE.scans); first++) {
    for (let i = first; i < fast.length; i += PASSES) {
      const { k, pace } = fast[i]!
      const earlier = scans[k]!
      const later = scans.slice(k + 1, k + 40).find(({ timeS }) => timeS - earlier.timeS > WAIT_S[0])
      if (!later || later.timeS - earlier.timeS > WAIT_S[1]) continue
      const pairs = pairsOf(
        targetsOf(earlier, dopplerOf),
        targetsOf(later, dopplerOf),
        later.timeS - earlier.timeS,
        pace,
      )
      groups.push(pairs)
      count += pairs.bins.length
    }
  }
  return groups
}

/** For each point its ray, Doppler and range. */
function targetsOf({ points }: RadarScan, dopplerOf: DopplerOf): Float64Array {
  const indices = spreadIndices(points.length / POINT_STRIDE, MAX_POINTS)
  const targets = new Float64Array(5 * indices.length)
  for (let k = 0; k < indices.length; k++) {
    const o = indices[k]! * POINT_STRIDE
    const rangeM = Math.sqrt(points[o]! ** 2 + points[o + 1]! ** 2 + points[o + 2]! ** 2)
    for (let j = 0; j < 3; j++) targets[5 * k + j] = points[o + j]! / rangeM
    targets[5 * k + 3] = dopplerOf(points[o + 3]!)
    targets[5 * k + 4] = rangeM
  }
  return targets
}

function pairsOf(a: Float64Array, b: Float64Array, stepS: number, pace: number): Pairs {
  const pairs: Pairs = { changes: [], travels: [], bins: [], doppler: pace }
  for (let p = 0; p < a.length; p += 5) {
    const [x, y, z] = [a[p]!, a[p + 1]!, a[p + 2]!]
    if (!(Math.abs(a[p + 3]!) > 0.3 * pace)) continue
    for (let q = 0; q < b.length; q += 5) {
      if (!(x * b[q]! + y * b[q + 1]! + z * b[q + 2]! > SAME_RAY)) continue
      const doppler = (a[p + 3]! + b[q + 3]!) / 2
      if (!(Math.abs(doppler) > Math.max(0.5 * pace, Math.abs(a[p + 3]! - b[q + 3]!)))) continue
      const changeM = b[q + 4]! - a[p + 4]!
      const ratio = changeM / (doppler * stepS)
      const bin = Math.floor((Math.log(Math.abs(ratio)) + REACH) / BIN)
      pairs.changes.push(changeM)
      pairs.travels.push(doppler * stepS)
      if (bin >= 0 && bin < BINS) pairs.bins.push(ratio > 0 ? bin : BINS + bin)
    }
  }
  return pairs
}

/** Climbs to the nearest crowd of pairs. Unlike the bins, this is not misled where noise exceeds the motion. */
function refined(groups: readonly Pairs[], start: number): RangeRate {
  let [factor, sigma] = [start, Infinity]
  for (let round = 0, change = Infinity; round < 25 && Math.abs(change) > 0.005 * Math.abs(factor); round++) {
    let [pull, scatter, stiffness] = [0, 0, 0]
    for (const { changes, travels } of groups) {
      let own = 0
      for (let i = 0; i < changes.length; i++) {
        const travel = travels[i]!
        const variance = RANGE_NOISE_M ** 2 + (0.15 * start * travel) ** 2
        const miss = changes[i]! - factor * travel
        if (miss * miss > 12 * variance) continue
        const weight = Math.exp((-miss * miss) / (2 * variance)) / variance
        own += weight * miss * travel
        stiffness += weight * travel * travel
      }
      pull += own
      scatter += own * own
    }
    change = (1.5 * pull) / stiffness
    factor += change
    // The pull falls off at about half the rate that the weights alone would give.
    sigma = (2 * Math.sqrt(scatter)) / stiffness / Math.abs(factor)
  }
  return { factor, sigma, doppler: median(groups.map(({ doppler }) => doppler)) }
}
