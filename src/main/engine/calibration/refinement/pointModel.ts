import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import { clamp, mean, range, sum } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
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

/** The lower triangle of the normal equations, with the gradient as a last row. */
const normal = new Float64Array((UNKNOWNS + 1) * UNKNOWNS)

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
  let [spuriousZ, inliers, squares] = [0, 0, 0]
  normal.fill(0)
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
          ? sight.echoExcess(mean(FLOOR_DEPTHS_M)) / residual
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
    const precision = weight / sight.variance
    const J = sight.differentiate()
    for (let i = 0; i < UNKNOWNS; i++) {
      const weighted = precision * J[i]!
      for (let j = 0; j <= i; j++) normal[i * UNKNOWNS + j]! += weighted * J[j]!
      normal[UNKNOWNS * UNKNOWNS + i]! += weighted * miss
    }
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

const FLAW_ROWS = range(POINT_FLAWS).map((i) => (3 + i) * UNKNOWNS)

/** Splits the normal equations into what goes with the velocity and what is left for the flaws. */
function condensed(hasPattern: boolean, inliers: number, spuriousZ: number, squares: number): ScanSums {
  const unseen = UNSEEN_SIGMA_MPS ** -2
  const [xy, xz, yz] = [normal[UNKNOWNS]!, normal[2 * UNKNOWNS]!, normal[2 * UNKNOWNS + 1]!]
  // prettier-ignore
  const information: Mat3 = [
    normal[0]! + unseen, xy, xz,
    xy, normal[UNKNOWNS + 1]! + unseen, yz,
    xz, yz, normal[2 * UNKNOWNS + 2]! + unseen,
  ]
  const spread = mat3.inverse(information)
  const last = UNKNOWNS * UNKNOWNS
  const byFlaw = FLAW_ROWS.map((row) => mat3.apply(spread, vec3.at(normal, row)))
  const left = (row: number, j: number): number => {
    const taken = byFlaw[j]!
    return (
      normal[row + 3 + j]! -
      normal[row]! * taken[0] -
      normal[row + 1]! * taken[1] -
      normal[row + 2]! * taken[2]
    )
  }
  let pattern: ScanSums['pattern'] = null
  if (hasPattern) {
    pattern = {
      information: Array<number>(POINT_FLAWS ** 2).fill(0.5),
      gradient: FLAW_ROWS.map((_, j) => left(last, j)),
    }
    for (let i = 0; i < POINT_FLAWS; i++) {
      for (let j = 0; j <= i; j++)
        pattern.information[i * POINT_FLAWS + j] = pattern.information[j * POINT_FLAWS + i] = left(
          FLAW_ROWS[i]!,
          j,
        )
    }
  }
  return {
    information,
    spread,
    gradient: vec3.at(normal, last),
    byFlaw,
    pattern,
    spuriousZ,
    inliers,
    squares,
  }
}
