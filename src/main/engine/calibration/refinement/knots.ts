import type { SoundRadar } from '../../diagnosis/diagnose.ts'
import type { ImuTrack } from '../../inertial/ImuTrack.ts'
import { quantile } from '../../math/statistics.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Vec3 } from '../../math/vec3.ts'
import { BEARING_STRIDE, usablePoints } from '../../radar/bearings.ts'
import { inliersOf } from '../../radar/egoVelocity.ts'
import { apartFromMovers } from '../../radar/movers.ts'
import type { Sweep } from '../../radar/Sweep.ts'
import { sharedRoundingVariance, type Observation, type PointMixture } from './pointModel.ts'

/** A time at which the fit has a state: a scan, or a filler where scans are missing. */
export interface Knot {
  /** On the radar's clock. */
  timeS: number
  sweep: Sweep | null
  /** Those of the sweep's that the fit uses. */
  bearings: Float32Array | null
  observation: Observation | null
  /** From 0 to 1; divides the observation's covariance. */
  trust: number
  roundingVariance: number
}

/** The biases act linearly only over short steps. */
const MAX_STEP_S = 0.3

/** The scans that the IMU covers, each observed as its own ego-velocity for a start. */
export function knotsOf(radar: SoundRadar, trust: Float64Array, track: ImuTrack, offsetS: number): Knot[] {
  const knots: Knot[] = []
  radar.sweeps.forEach((sweep, index) => {
    const { timeS, ego, bearings } = sweep
    if (!track.covers(timeS + offsetS)) return
    const lastS = knots.at(-1)?.timeS ?? timeS
    // Bounded, since a wrong stamp can ask for days of fillers.
    const parts = Math.min(Math.ceil((timeS - lastS) / MAX_STEP_S), 2000)
    for (let i = 1; i < parts; i++) {
      const fillerS = lastS + ((timeS - lastS) * i) / parts
      knots.push({
        timeS: fillerS,
        sweep: null,
        bearings: null,
        observation: null,
        trust: 0,
        roundingVariance: 0,
      })
    }
    knots.push({
      timeS,
      sweep,
      bearings,
      observation: ego && { ...ego, rmsMps: 0 },
      trust: trust[index]!,
      roundingVariance: sharedRoundingVariance(bearings, radar.scale.stepMps, ego?.inliers ?? 1),
    })
  })
  return knots
}

/** Leaves out the points that only seem static because they belong to someone crossing the view. */
export function dropPassersBy(
  knots: readonly Knot[],
  expected: (k: number) => Vec3,
  noise: PointMixture,
): void {
  const angleRad = Math.max(noise.azimuthRad, noise.elevationRad)
  const scans = knots.flatMap((knot, k) => (knot.sweep ? [{ knot, ...knot.sweep, k }] : []))
  // Found twice, since keeping them for every scan of a long run takes more memory than its points.
  const inliersIn = ({ bearings, k }: (typeof scans)[number]): number[] =>
    inliersOf(bearings, expected(k), 3 * Math.hypot(noise.dopplerMps, angleRad * vec3.norm(expected(k))))
  // People come and go, whereas ghosts are always there, and lie among static points too.
  const ghostShare = quantile(
    scans.map((entry) => 1 - inliersIn(entry).length / (entry.bearings.length / BEARING_STRIDE || 1)),
    0.3,
  )
  for (const entry of scans) {
    const { knot, bearings, scan } = entry
    const [inliers, indices] = [inliersIn(entry), usablePoints(scan)]
    const usable = { points: scan.points, indices, count: indices.length }
    const kept = new Set(apartFromMovers(usable, inliers, 0.1 + 1.5 * ghostShare))
    if (kept.size === inliers.length) continue
    const dropped = new Set(inliers.filter((i) => !kept.has(i)))
    knot.bearings = bearings.filter((_, o) => !dropped.has(Math.floor(o / BEARING_STRIDE)))
  }
}
