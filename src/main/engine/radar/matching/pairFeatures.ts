import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { Match, RadarPoint, ScanPair } from './Matcher.ts'

export const FEATURE_COUNT = 14

/** Loose figures that suit any single-chip radar; the network learns what to make of them. */
const RANGE_GATE_M = 0.2
const RANGE_SCALE_M = 0.05
const BEARING_SCALE_RAD = 0.06
const MAX_TURN_RAD = 1
/** Keeps the vote among candidates, which is quadratic, bounded when all points share one range. */
const MAX_CANDIDATES = 256

export interface DescribedPair extends Match {
  features: number[]
}

interface Pairing extends Match {
  /** The change of range less what the two Doppler values add up to. */
  rangeMisfitM: number
  /** The change of direction. */
  flow: Vec3
}

/** The pairs worth scoring, described by what needs no mount: range, Doppler, strength and neighbourhood. */
export function describePairs(scans: ScanPair): DescribedPair[] {
  const [past, present] = [layoutOf(scans.past), layoutOf(scans.present)]
  const pairs = pairByRange(scans, past, present)
  const agreement = agreementAmong(pairs, past, present)
  const votes = vote(
    agreement,
    pairs.map(({ rangeMisfitM }) => 1 / (1 + (rangeMisfitM / RANGE_SCALE_M) ** 2)),
  )
  const most = Math.max(1e-9, ...votes)
  const secondVotes = vote(
    agreement,
    votes.map((value) => (value / most) ** 2),
  )
  const secondMost = Math.max(1e-9, ...secondVotes)
  const hasStrength = scans.present.some(({ strengthDb }) => strengthDb !== 0)

  return pairs.map((pair, n) => {
    const [a, b] = [scans.past[pair.past]!, scans.present[pair.present]!]
    let rivalVotes = 0
    let rivalMisfitM = RANGE_GATE_M
    for (let m = 0; m < pairs.length; m++) {
      const other = pairs[m]!
      if (m === n || (other.past !== pair.past && other.present !== pair.present)) continue
      if (secondVotes[m]! > rivalVotes) [rivalVotes, rivalMisfitM] = [secondVotes[m]!, other.rangeMisfitM]
    }
    const features = [
      pair.rangeMisfitM / 0.1,
      Math.log(present.ranges[pair.present]!) / 2,
      Math.min(2, Math.abs(b.dopplerMps - a.dopplerMps)),
      Math.min(2, Math.abs(b.dopplerMps + a.dopplerMps) * scans.elapsedS),
      Math.min(3, Math.abs(b.strengthDb - a.strengthDb) / 5),
      hasStrength ? 1 : 0,
      3 * vec3.norm(pair.flow),
      Math.min(1, scans.elapsedS),
      votes[n]! / most,
      secondVotes[n]! / secondMost,
      rivalVotes / secondMost,
      rivalMisfitM / 0.1,
      Math.log1p(most) / 2,
      Math.log(pairs.length) / 4,
    ]
    return { past: pair.past, present: pair.present, features }
  })
}

interface Layout {
  ranges: number[]
  directions: Vec3[]
  /** Between each two points, row-major. */
  distances: Float64Array
}

function layoutOf(points: readonly RadarPoint[]): Layout {
  const count = points.length
  const distances = new Float64Array(count * count)
  for (let i = 0; i < count; i++) {
    const a = points[i]!.positionM
    for (let k = 0; k < i; k++) {
      const b = points[k]!.positionM
      distances[i * count + k] = distances[k * count + i] = Math.sqrt(
        (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2,
      )
    }
  }
  return {
    ranges: points.map(({ positionM }) => vec3.norm(positionM)),
    directions: points.map(({ positionM }) => vec3.normalize(positionM)),
    distances,
  }
}

function pairByRange(scans: ScanPair, from: Layout, to: Layout): Pairing[] {
  const pairs: Pairing[] = []
  scans.past.forEach((a, past) => {
    scans.present.forEach((b, present) => {
      const travelledM = ((a.dopplerMps + b.dopplerMps) / 2) * scans.elapsedS
      const rangeMisfitM = Math.abs(to.ranges[present]! - from.ranges[past]! - travelledM)
      if (rangeMisfitM > RANGE_GATE_M) return
      const flow = vec3.sub(to.directions[present]!, from.directions[past]!)
      if (vec3.norm(flow) < MAX_TURN_RAD) pairs.push({ past, present, rangeMisfitM, flow })
    })
  })
  if (pairs.length <= MAX_CANDIDATES) return pairs
  return pairs.sort((a, b) => a.rangeMisfitM - b.rangeMisfitM).slice(0, MAX_CANDIDATES)
}

/** From 0 to 1 for each two pairs: a rigid scene keeps its distances, and neighbours shift alike in the view. */
function agreementAmong(pairs: readonly Pairing[], past: Layout, present: Layout): Float64Array {
  const count = pairs.length
  const agreement = new Float64Array(count * count)
  for (let n = 0; n < count; n++) {
    const a = pairs[n]!
    const range2 = present.ranges[a.present]! ** 2
    const flow2 = vec3.dot(a.flow, a.flow)
    for (let m = 0; m < n; m++) {
      const b = pairs[m]!
      if (a.past === b.past || a.present === b.present) continue
      const stretchM =
        past.distances[a.past * past.ranges.length + b.past]! -
        present.distances[a.present * present.ranges.length + b.present]!
      const stretchVariance =
        4 * RANGE_SCALE_M ** 2 + BEARING_SCALE_RAD ** 2 * (range2 + present.ranges[b.present]! ** 2)
      const apart = 1 - vec3.dot(present.directions[a.present]!, present.directions[b.present]!)
      const otherFlow2 = vec3.dot(b.flow, b.flow)
      const flowVariance = 4 * BEARING_SCALE_RAD ** 2 + apart * Math.min(flow2, otherFlow2)
      const misfit =
        (stretchM * stretchM) / stretchVariance +
        (flow2 + otherFlow2 - 2 * vec3.dot(a.flow, b.flow)) / flowVariance
      if (misfit < 6) agreement[n * count + m] = agreement[m * count + n] = (1 - misfit / 6) ** 2
    }
  }
  return agreement
}

const vote = (agreement: Float64Array, weights: readonly number[]): number[] =>
  weights.map((_, n) => {
    let total = 0
    for (let m = 0; m < weights.length; m++) total += agreement[n * weights.length + m]! * weights[m]!
    return total
  })
