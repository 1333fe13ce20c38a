import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import { median, quantile, range, spread } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { SoundRadar } from '../../diagnosis/diagnose.ts'
import { usablePoints } from '../../radar/bearings.ts'
import { inlierGateMps } from '../../radar/egoVelocity.ts'
import { apartFromMovers } from '../../radar/movers.ts'
import type { Sweep } from '../../radar/Sweep.ts'
import { POINT_STRIDE, sentPoints } from '../../samples.ts'
import type { Probe } from './Path.ts'
import type { Observation } from './pointModel.ts'
import { sharedRoundingVariance } from './pointNoise.ts'
import { SIGHT_STRIDE } from './Sight.ts'

/** A scan as the fit holds it. */
export interface Scan {
  sweep: Sweep
  /** How many points the radar sent. */
  sent: number
  /** The points that the fit uses. */
  sights: Float32Array
  /** The median sine of their elevations. */
  middle: number
  /** How many there were before any were dropped as movers. */
  offered: number
  /** In the antenna's frame. */
  observation: Observation | null
  /** From 0 to 1; divides the observation's covariance. */
  trust: number
  roundingVariance: number
  probe: Probe | null
  /** The likeliest noise in the gyro at this scan. Left in, it would shorten the lever arm. */
  gyroNoiseRadS: Vec3
}

/** More points than this in all add time but no accuracy: the errors that they share dominate. */
const AMPLE_POINTS = 160_000
/** The same holds for the scans of several radars. */
const AMPLE_SCANS = 5000
const FEWEST_KEPT = 32
const NEIGHBOURS = 12

/** Each is observed as its own ego-velocity for a start. `keeps` picks the scans by their time. */
export function scansOf(
  radar: SoundRadar,
  trust: Float64Array,
  toAntenna: Mat3,
  keeps: (timeS: number) => boolean,
  radars = 1,
): Scan[] {
  const within = radar.sweeps.flatMap((sweep, index) => (keeps(sweep.timeS) ? [{ sweep, index }] : []))
  const kept = radars > 1 ? spread(within, Math.round(AMPLE_SCANS / radars)) : within
  // A consensus is the surer the slower it is, so one of traffic that keeps pace would outweigh all its neighbours.
  const gatesMps = radar.sweeps.map(({ ego }) =>
    inlierGateMps(ego ? vec3.norm(ego.velocityMps) : 0, radar.scale.stepMps),
  )
  const doubt = (index: number): number =>
    Math.max(
      1,
      quantile(gatesMps.slice(Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS), 0.7) / gatesMps[index]!,
    )
  return kept.map(({ sweep, index }) => {
    const { ego, bearings } = sweep
    const sights = sightsOf(sweep, usablePoints(sweep.scan), toAntenna, radars * kept.length)
    return {
      sweep,
      sent: sentPoints(sweep.scan),
      sights,
      middle: median(range(sights.length / SIGHT_STRIDE).map((i) => sights[i * SIGHT_STRIDE + 2]!)),
      offered: sights.length / SIGHT_STRIDE,
      observation: ego && {
        velocityMps: mat3.apply(toAntenna, ego.velocityMps),
        covariance: mat3.scale(mat3.sandwich(toAntenna, ego.covariance), doubt(index) ** 2),
        inliers: ego.inliers,
        rmsMps: 0,
        byFlaw: [],
        pattern: null,
      },
      trust: trust[index]!,
      roundingVariance: sharedRoundingVariance(bearings, radar.scale.stepMps, ego?.inliers ?? 1),
      probe: null,
      gyroNoiseRadS: vec3.ZERO,
    }
  })
}

function sightsOf(
  { scan: { points } }: Sweep,
  indices: readonly number[],
  toAntenna: Mat3,
  scans: number,
): Float32Array {
  const chosen = spread(indices, Math.max(FEWEST_KEPT, Math.floor(AMPLE_POINTS / scans)))
  const sights = new Float32Array(SIGHT_STRIDE * chosen.length)
  chosen.forEach((index, i) => {
    const point = mat3.apply(toAntenna, vec3.at(points, index * POINT_STRIDE))
    // prettier-ignore
    const x = point[0], y = point[1], z = point[2]
    const levelM = Math.sqrt(x * x + y * y) + 1e-12
    const rangeM = Math.sqrt(levelM * levelM + z * z)
    const o = SIGHT_STRIDE * i
    sights[o] = x / levelM
    sights[o + 1] = y / levelM
    sights[o + 2] = z / rangeM
    sights[o + 3] = points[index * POINT_STRIDE + 3]!
    sights[o + 4] = 1 / Math.max(rangeM, 1)
  })
  return sights
}

/**
 * Leaves out the points that only seem static because they belong to someone crossing the view. `fits` tells for
 * a scan which of its sights fit a static world.
 */
export function dropPassersBy(scans: readonly Scan[], fits: (scan: Scan, index: number) => number[]): void {
  const inliers = scans.map(fits)
  // People come and go, whereas ghosts are always there, and lie among static points too.
  const ghostShare = quantile(
    scans.map((scan, k) => 1 - inliers[k]!.length / (scan.offered || 1)),
    0.3,
  )
  scans.forEach((scan, k) => {
    const indices = spread(usablePoints(scan.sweep.scan), scan.offered)
    const usable = { points: scan.sweep.scan.points, indices, count: indices.length }
    const kept = new Set(apartFromMovers(usable, inliers[k]!, 0.1 + 1.5 * ghostShare))
    if (kept.size === inliers[k]!.length) return
    const dropped = new Set(inliers[k]!.filter((i) => !kept.has(i)))
    scan.sights = scan.sights.filter((_, o) => !dropped.has(Math.floor(o / SIGHT_STRIDE)))
  })
}
