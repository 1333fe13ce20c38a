import * as mat3 from '../../../shared/math/mat3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { BEARING_STRIDE } from '../radar/bearings.ts'
import { estimateEgoVelocity } from '../radar/egoVelocity.ts'
import { apartFromMovers } from '../radar/movers.ts'
import type { DopplerScan } from './DopplerScan.ts'
import { weighEvidence, type Belief } from './RadialRows.ts'

/** How far, as χ² of three degrees, a scan may take the velocity from its prediction. */
const PLAUSIBLE = 25
const VAGUE = mat3.scaledIdentity(10 ** 2)

export interface Selection {
  inliers: number[]
  /** What they and the prediction make of the velocity. */
  velocity: Vec3
  /** The scan agrees within itself on another velocity. */
  contradicted: boolean
}

interface StaticFit {
  /** Places in the `DopplerScan`. */
  inliers: number[]
  velocity: Vec3
  /** Squared distance from the prior, in its sigmas. */
  surprise: number
  cost: number
}

/** The points that fit a static world, given the filter's prediction. */
export function selectStatic(scan: DopplerScan, predicted: Belief): Selection {
  let fit = gateAndFit(scan, predicted, predicted)
  if (fit.inliers.length >= 0.6 * scan.count && fit.surprise < PLAUSIBLE) {
    return { inliers: apartFromMovers(scan, fit.inliers), velocity: fit.velocity, contradicted: false }
  }

  const own = consensus(scan, predicted.mean)
  const joined = gateAndFit(scan, predicted, { mean: own.velocity, covariance: mat3.ZERO })
  const fitted = new Set(fit.inliers)
  const gained = (other: StaticFit): number[] => other.inliers.filter((i) => !fitted.has(i))
  if (joined.surprise < PLAUSIBLE && joined.cost < fit.cost && !isOneObject(scan, gained(joined)))
    fit = joined

  // Points that fit a wrong prediction are still static, so the true answer explains them too.
  const unexplained = fitted.size - (own.inliers.length - gained(own).length)
  const outvoted = own.inliers.length >= Math.max(5, scan.count / 2, 1.5 * fit.inliers.length)
  return {
    inliers: apartFromMovers(scan, fit.inliers),
    velocity: fit.velocity,
    contradicted: outvoted && unexplained <= 0.15 * scan.count && !isOneObject(scan, gained(own)),
  }
}

/** The largest set of points that agree on a velocity. `guess` only fills in directions that they cannot see. */
export function consensus(scan: DopplerScan, guess: Vec3): StaticFit {
  const { rows, count, variances } = scan
  const coarsestMps = Math.sqrt(12 * Math.min(...variances.subarray(0, Math.min(count, 64))))
  const own = estimateEgoVelocity(rows.subarray(0, BEARING_STRIDE * count), coarsestMps)
  return gateAndFit(
    scan,
    { mean: guess, covariance: VAGUE },
    { mean: own?.velocityMps ?? guess, covariance: mat3.ZERO },
  )
}

/** Gates the points about `start`, fits them together with the prior, and gates again until the set holds. */
function gateAndFit(scan: DopplerScan, prior: Belief, start: Belief): StaticFit {
  const P = prior.covariance
  scan.weigh(start.mean)
  let { inliers } = scan.gate(start)
  for (let round = 1; ; round++) {
    const { pull, information } = weighEvidence(scan.evidence(inliers, prior.mean), P)
    const shift = mat3.apply(P, pull)
    const velocity = vec3.add(prior.mean, shift)
    const covariance = mat3.add(P, mat3.scale(mat3.mul(P, mat3.mul(information, P)), -1))
    const next = scan.gate({ mean: velocity, covariance })
    if (next.inliers.length === inliers.length || round === 4) {
      const surprise = vec3.dot(pull, shift)
      return { inliers: next.inliers, velocity, surprise, cost: next.cost + surprise }
    }
    inliers = next.inliers
  }
}

/** Whether the points lie within about 20° of one direction. Such a bunch fits some velocity, whatever it is. */
function isOneObject(scan: DopplerScan, chosen: readonly number[]): boolean {
  const total = chosen.reduce((sum, i) => vec3.add(sum, vec3.at(scan.rows, 4 * i)), vec3.ZERO)
  return chosen.length >= 4 && vec3.norm(total) > 0.95 * chosen.length
}
