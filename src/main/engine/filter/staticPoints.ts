import * as mat3 from '../math/mat3.ts'
import type { Mat3 } from '../math/mat3.ts'
import type { Random } from '../math/Random.ts'
import * as vec3 from '../math/vec3.ts'
import type { Vec3 } from '../math/vec3.ts'
import { weighEvidence, type DopplerScan } from './DopplerScan.ts'
import { apartFromMovers, isOneObject } from './movers.ts'

/** A point further than 3.3 sigma from the fit is not static. */
const GATE = 3.3 ** 2
/** How far, as χ² of three degrees, a scan may take the velocity from its prediction. */
const PLAUSIBLE = 25
/** With half the points static, the chance that no triple is clean is 1.4 %. */
const TRIPLES = 32
const MAX_SCORED_POINTS = 96
const VAGUE = mat3.scale(mat3.IDENTITY, 10 ** 2)

export interface VelocityBelief {
  velocity: Vec3
  covariance: Mat3
}

interface StaticFit {
  /** Places in the `DopplerScan`. */
  inliers: number[]
  velocity: Vec3
  /** Squared distance from the prior, in its sigmas. */
  surprise: number
  cost: number
}

/**
 * The points that fit a static world, given the filter's prediction. `contradicted` says that the scan
 * agrees within itself on another velocity.
 */
export function selectStatic(
  scan: DopplerScan,
  predicted: VelocityBelief,
  random: Random,
): { inliers: number[]; contradicted: boolean } {
  let fit = refine(scan, predicted, predicted)
  if (fit.inliers.length >= 0.6 * scan.count && fit.surprise < PLAUSIBLE) {
    return { inliers: apartFromMovers(scan, fit.inliers), contradicted: false }
  }

  const own = consensus(scan, predicted.velocity, random)
  const joined = refine(scan, predicted, { velocity: own.velocity, covariance: mat3.ZERO })
  const fitted = new Set(fit.inliers)
  const gained = (other: StaticFit): number[] => other.inliers.filter((i) => !fitted.has(i))
  if (joined.surprise < PLAUSIBLE && joined.cost < fit.cost && !isOneObject(scan, gained(joined)))
    fit = joined

  // Points that fit a wrong prediction are still static, so the true answer explains them too.
  const unexplained = fitted.size - (own.inliers.length - gained(own).length)
  const outvoted = own.inliers.length >= Math.max(5, scan.count / 2, 1.5 * fit.inliers.length)
  return {
    inliers: apartFromMovers(scan, fit.inliers),
    contradicted: outvoted && unexplained <= 0.15 * scan.count && !isOneObject(scan, gained(own)),
  }
}

/** The largest set of points that agree on a velocity. `guess` only fills in directions that they cannot see. */
export function consensus(scan: DopplerScan, guess: Vec3, random: Random): StaticFit {
  const stride = Math.ceil(scan.count / MAX_SCORED_POINTS)
  let best = guess
  let bestCost = Infinity
  for (let trial = 0; trial < (scan.count ? TRIPLES : 0); trial++) {
    const triple = [random.index(scan.count), random.index(scan.count), random.index(scan.count)]
    const { pull } = weighEvidence(scan.evidence(triple, guess), VAGUE)
    const velocity = vec3.add(guess, mat3.apply(VAGUE, pull))
    let cost = 0
    for (let i = 0; i < scan.count; i += stride) {
      cost += Math.min(GATE, scan.residual(i, velocity) ** 2 / scan.variances[i]!)
    }
    if (cost < bestCost) [best, bestCost] = [velocity, cost]
  }
  return refine(scan, { velocity: guess, covariance: VAGUE }, { velocity: best, covariance: mat3.ZERO })
}

/** Gates the points about `start`, fits them together with the prior, and gates again until the set holds. */
function refine(scan: DopplerScan, prior: VelocityBelief, start: VelocityBelief): StaticFit {
  const P = prior.covariance
  scan.weigh(start.velocity)
  let { inliers } = gate(scan, start)
  for (let round = 1; ; round++) {
    const { pull, information } = weighEvidence(scan.evidence(inliers, prior.velocity), P)
    const shift = mat3.apply(P, pull)
    const velocity = vec3.add(prior.velocity, shift)
    const covariance = mat3.add(P, mat3.scale(mat3.mul(P, mat3.mul(information, P)), -1))
    const next = gate(scan, { velocity, covariance })
    if (next.inliers.length === inliers.length || round === 4) {
      const surprise = vec3.dot(pull, shift)
      return { inliers: next.inliers, velocity, surprise, cost: next.cost + surprise }
    }
    inliers = next.inliers
  }
}

function gate(
  scan: DopplerScan,
  { velocity, covariance: P }: VelocityBelief,
): { inliers: number[]; cost: number } {
  const { rows, variances } = scan
  const inliers: number[] = []
  let cost = 0
  for (let i = 0; i < scan.count; i++) {
    const x = rows[4 * i]!
    const y = rows[4 * i + 1]!
    const z = rows[4 * i + 2]!
    const spread =
      x * x * P[0] + y * y * P[4] + z * z * P[8] + 2 * (x * y * P[1] + x * z * P[2] + y * z * P[5])
    const square = scan.residual(i, velocity) ** 2
    if (square <= GATE * (variances[i]! + spread)) inliers.push(i)
    cost += Math.min(GATE, square / variances[i]!)
  }
  return { inliers, cost }
}
