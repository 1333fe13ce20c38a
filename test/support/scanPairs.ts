import * as se3 from '../../src/main/engine/lie/se3.ts'
import { Random } from '../../src/main/engine/math/Random.ts'
import type {
  ExpectedMotion,
  Match,
  Matcher,
  ScanPair,
} from '../../src/main/engine/radar/matching/Matcher.ts'
import { strongestPoints } from '../../src/main/engine/radar/matching/radarPoints.ts'
import { pointCount, type RadarScan } from '../../src/main/engine/samples.ts'
import { simulate, type SimulationOptions } from '../../src/main/engine/simulation/simulate.ts'
import { noiseOf } from './tracking.ts'

export interface LabelledPair {
  scans: ScanPair
  /** The true motion, with the uncertainty of a settled filter. */
  expected: ExpectedMotion
  isRight(match: Match): boolean
  /** How many landmarks are in both scans. */
  shared: number
}

/** Pairs of scans `lag` apart, ghosts included. `keep` is the share of the past points that is left in. */
export function scanPairs(options: SimulationOptions, lag: number, keep = 1): LabelledPair[] {
  const { events, truth } = simulate(options)
  const random = new Random(options.seed ?? 1)
  const scans = [...events].filter((event) => event.kind === 'scan')
  const mount = { R: truth.mount.rotation, p: truth.mount.translationM }
  const view = (scan: RadarScan, share: number) => {
    const places = Array.from({ length: pointCount(scan) }, (_, i) => i).filter(
      () => random.uniform() < share,
    )
    const { attitude, positionM } = truth.poseAt(scan.timeS + truth.mount.timeOffsetS)
    return {
      points: places.flatMap((i) => strongestPoints(scan.points, [i])),
      ids: places.map((i) => truth.pointIds(scan)[i]!),
      pose: se3.mul({ R: attitude, p: positionM }, mount),
    }
  }
  return scans.slice(lag).map((scan, i) => {
    const [past, present] = [view(scans[i]!, keep), view(scan, 1)]
    return {
      scans: { past: past.points, present: present.points, elapsedS: scan.timeS - scans[i]!.timeS },
      expected: {
        pastToPresent: se3.mul(se3.inverse(present.pose), past.pose),
        shiftVariance: 0.005 ** 2,
        turnVariance: 0.003 ** 2,
        noise: noiseOf(truth),
      },
      isRight: (match) => past.ids[match.past]! >= 0 && past.ids[match.past] === present.ids[match.present],
      shared: past.ids.filter((id) => id >= 0 && present.ids.includes(id)).length,
    }
  })
}

export function scoreMatcher(
  match: Matcher,
  pairs: readonly LabelledPair[],
): { precision: number; recall: number } {
  let [made, right, shared] = [0, 0, 0]
  for (const pair of pairs) {
    const matches = match(pair.scans, pair.expected)
    made += matches.length
    right += matches.filter(pair.isRight).length
    shared += pair.shared
  }
  return { precision: right / made, recall: right / shared }
}
