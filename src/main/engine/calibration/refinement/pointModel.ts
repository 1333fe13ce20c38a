import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import { clamp, mean, sum } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { Squares } from '../../math/Squares.ts'
import { POINT_FLAWS } from './blocks/radarFlaws.ts'
import { bandOf, PointTally, type PointMixture, type RadarTraits } from './pointNoise.ts'
import { FLOOR_DEPTHS_M, Sight, SIGHT_STRIDE, UNKNOWNS, type Outlook } from './Sight.ts'

// Only for programs that import them from this path.
export { initialPointNoise, sharedRoundingVariance } from './pointNoise.ts'
export type { PointMixture, RadarTraits }

// All vectors here are in the antenna's frame: x looks ahead, and z is its top.

/** A scan's points, condensed into one measurement of the radar's velocity. */
export interface Observation {
  velocityMps: Vec3
  covariance: Mat3
  /** Expected number of static points. */
  inliers: number
  rmsMps: number
  /** How much each flaw of the points, if it were greater than assumed, would have added to the velocity. */
  byFlaw: readonly Vec3[]
  /** What the pattern of Doppler over the scan says about those flaws, whatever the velocity. */
  pattern: { information: number[]; gradient: number[] } | null
}

/** Where the fit expects the radar's velocity, and how far off that may still be. */
export interface Expectation extends Outlook {
  sights: Float32Array
  slackMps: number
}

/** Stands in for infinity along a direction that no point looks in. */
const UNSEEN_SIGMA_MPS = 10
const LEAST_STATIC = 0.01
const MOST_CORRECTION_SIGMAS = 3
/**
 * One step of expectation–maximisation over every Doppler value. A point is static, stray or riding on the rig;
 * a static one has Doppler noise, and angle noise that matters in proportion to the speed across it.
 */
export function observe(
  expectations: readonly (Expectation | null)[],
  noise: PointMixture,
  traits: RadarTraits,
  flaws: readonly number[],
): { observations: (Observation | null)[]; noise: PointMixture } {
  const tally = new PointTally()
  const sight = new Sight(flaws, traits, noise)
  const sums = expectations.map(
    (expectation) => expectation && sumScan(expectation, sight, noise, traits, tally),
  )
  const slope = tally.weight > 0 ? clamp(tally.slope / tally.weight, 0.6, 1) : 1
  const inflation = (tally.weight > 0 ? Math.max(tally.score / tally.weight, slope) : 1) / slope ** 2
  // Noise spreads the points in elevation, which looks like knowing more about the vertical than is so. The
  // share is taken over all scans: one scan's own would hang on the very noise that it weighs.
  const seen = sums.filter((scan) => scan !== null)
  const spuriousShare = Math.min(
    0.7,
    sum(seen.map((s) => s.spuriousZ)) / (sum(seen.map((s) => 1 / s.spread[8])) || 1),
  )
  const observations = sums.map((scan, k): Observation | null => {
    if (!scan || scan.inliers < 0.1) return null
    const { information, spread, gradient, inliers, byFlaw, pattern } = scan
    const response = mat3.inverse(mat3.add(information, mat3.diagonal([0, 0, -spuriousShare / spread[8]])))
    if (pattern) {
      const kept = 1 - spuriousShare
      for (let i = 0; i < POINT_FLAWS ** 2; i++) pattern.information[i]! *= kept ** 2 / inflation
      for (let i = 0; i < POINT_FLAWS; i++) pattern.gradient[i]! *= kept / (slope * inflation)
    }
    return {
      velocityMps: vec3.addScaled(expectations[k]!.velocityMps, mat3.apply(response, gradient), 1 / slope),
      covariance: mat3.scale(mat3.sandwich(response, information), inflation),
      inliers,
      rmsMps: Math.sqrt(scan.squares / inliers),
      byFlaw,
      pattern,
    }
  })
  return { observations, noise: tally.reestimate(noise, traits, spuriousShare) }
}

interface ScanSums extends Pick<Observation, 'inliers' | 'byFlaw' | 'pattern'> {
  information: Mat3
  spread: Mat3
  gradient: Vec3
  spuriousZ: number
  squares: number
}

const USUAL_DEPTH_M = mean(FLOOR_DEPTHS_M)
/** The normal equations of the scan at hand. */
const [products, pulls] = [new Squares(UNKNOWNS), new Float64Array(UNKNOWNS)]

function sumScan(
  expectation: Expectation,
  sight: Sight,
  noise: PointMixture,
  traits: RadarTraits,
  tally: PointTally,
): ScanSums {
  const { sights, velocityMps, slackMps } = expectation
  const ridingDensity = noise.ridingShare / Math.max(traits.dopplerStepMps, 2.5 * noise.dopplerMps)
  const showsNoise = isLively(velocityMps, traits)
  let spuriousZ = 0
  let inliers = 0
  let squares = 0
  products.clear()
  pulls.fill(0)
  sight.expect(expectation)

  for (let o = 0; o < sights.length; o += SIGHT_STRIDE) {
    sight.load(sights, o)
    const doppler = sights[o + 3]!
    const variance = sight.variance
    const residual = doppler - sight.doppler()

    const band = bandOf(sight.height())
    const stray = noise.strayDensity * noise.strayByHeight[band]!
    const staticShare =
      Math.max(LEAST_STATIC, 1 - noise.strayShare * noise.strayByHeight[band]! - noise.ridingShare) /
      Math.sqrt(2 * Math.PI)
    const widened = variance + slackMps * slackMps
    const surprise = (residual * residual) / widened
    const sigma = Math.sqrt(widened)
    const asStatic = surprise > 60 ? 0 : (staticShare * Math.exp(-surprise / 2)) / sigma
    const riding = Math.abs(doppler) < 1e-4 ? ridingDensity : 0
    const weight = asStatic / (asStatic + stray + riding)
    if (showsNoise) {
      tally.points++
      tally.inBand[band]!++
      tally.outInBand[band]! += Number(surprise > 9)
      tally.stray += stray / (asStatic + stray + riding)
      tally.riding += riding / (asStatic + stray + riding)
      tally.beside += Number(surprise > 16 && surprise < 64 && riding === 0)
      const lowered =
        surprise > 4 && surprise < 49 && noise.strayByHeight[band]! < 2
          ? sight.echoExcess(USUAL_DEPTH_M) / residual
          : 0
      tally.lower += Number(lowered > 0.3)
      tally.higher += Number(lowered < -0.3)
      tally.besideMps += 8 * sigma
      tally.weight += weight
      tally.slope += weight * (1 - (1 - weight) * surprise)
      tally.score += (weight * residual) ** 2 / variance
      tally.regress(weight / variance ** 2, sight.sources, residual * residual)
    }
    if (weight < 1e-3) continue

    const miss = doppler - sight.refine((weight * residual) / widened, widened)
    // At the very edge of the view, the series behind that correction runs wild.
    if ((miss - residual) ** 2 > MOST_CORRECTION_SIGMAS ** 2 * sight.variance) continue
    const precision = weight / sight.variance
    const J = sight.differentiate()
    products.add(J, Math.sqrt(precision))
    for (let i = 0; i < UNKNOWNS; i++) pulls[i]! += precision * miss * J[i]!
    spuriousZ += precision * sight.leftInElevation
    inliers += weight
    squares += weight * residual * residual
  }
  // Two points' worth of the spread goes to the two level directions.
  return condensed(showsNoise, inliers, spuriousZ * Math.max(0, 1 - 2 / inliers), squares)
}

/** When every point falls in one Doppler step, their residuals say nothing about noise or flaws. */
export const isLively = (velocityMps: Vec3, { dopplerStepMps }: RadarTraits): boolean =>
  vec3.norm(velocityMps) > Math.max(dopplerStepMps, 0.03)

/** Filled with fractions, so that its copies hold plain numbers from the start. */
const NO_PATTERN = Array.from({ length: POINT_FLAWS ** 2 }, () => 0.5)

/** Splits the normal equations into what goes with the velocity and what is left for the flaws. */
function condensed(hasPattern: boolean, inliers: number, spuriousZ: number, squares: number): ScanSums {
  const unseen = UNSEEN_SIGMA_MPS ** -2
  const normal = products.sums()
  const second = products.stride
  const third = 2 * second
  // prettier-ignore
  const information: Mat3 = [
    normal[0]! + unseen, normal[1]!, normal[2]!,
    normal[1]!, normal[second + 1]! + unseen, normal[second + 2]!,
    normal[2]!, normal[second + 2]!, normal[third + 2]! + unseen,
  ]
  const spread = mat3.inverse(information)
  const gradient = vec3.at(pulls)
  const byFlaw: Vec3[] = []
  const pattern: ScanSums['pattern'] = hasPattern ? { information: NO_PATTERN.slice(), gradient: [] } : null
  for (let i = 0; i < POINT_FLAWS; i++) {
    const coupling: Vec3 = [normal[3 + i]!, normal[second + 3 + i]!, normal[third + 3 + i]!]
    byFlaw.push(mat3.apply(spread, coupling))
    if (!pattern) continue
    pattern.gradient.push(pulls[3 + i]! - vec3.dot(gradient, byFlaw[i]!))
    for (let j = 0; j <= i; j++)
      pattern.information[i * POINT_FLAWS + j] = pattern.information[j * POINT_FLAWS + i] =
        normal[(3 + j) * second + 3 + i]! - vec3.dot(coupling, byFlaw[j]!)
  }
  return {
    information,
    spread,
    gradient,
    byFlaw,
    pattern,
    spuriousZ,
    inliers,
    squares,
  }
}
