import * as mat3 from '../../math/mat3.ts'
import type { Mat3 } from '../../math/mat3.ts'
import { clamp, sum } from '../../math/statistics.ts'
import { radians } from '../../math/units.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Vec3 } from '../../math/vec3.ts'
import { BEARING_STRIDE } from '../../radar/bearings.ts'

/** A scan's points, condensed into one measurement of the radar's velocity in its own frame. */
export interface Observation {
  velocityMps: Vec3
  covariance: Mat3
  /** Expected number of static points. */
  inliers: number
  rmsMps: number
}

/** The noise of static points, and how many are not static. */
export interface PointMixture {
  dopplerMps: number
  azimuthRad: number
  elevationRad: number
  /** Shares of all points: those with arbitrary Doppler, and those that ride on the rig and show none. */
  strayShare: number
  ridingShare: number
  /** Share of all points, per m/s, that stray to just beside the static ones. */
  strayDensity: number
}

export interface RadarTraits {
  dopplerStepMps: number
  isFlat: boolean
}

/** Where the fit expects the radar's velocity, and how far off that may still be. */
export interface Expectation {
  bearings: Float32Array
  velocityMps: Vec3
  slackMps: number
}

/** ∫z² dz over the three sigmas either side within which a stray passes for static. */
const STRAY_MOMENT = 18
const MIN_DOPPLER_SIGMA_MPS = 0.002
/** Stands in for infinity along a direction that no point looks in. */
const UNSEEN_SIGMA_MPS = 10

export const initialPointNoise = ({ dopplerStepMps, isFlat }: RadarTraits): PointMixture => ({
  dopplerMps: Math.max(dopplerStepMps / 3, 0.03),
  azimuthRad: radians(3),
  elevationRad: radians(isFlat ? 10 : 3),
  strayShare: 0.2,
  ridingShare: 0.02,
  strayDensity: 0.05,
})

/** Sums over all points, from which the noise is estimated anew. */
class Tally {
  points = 0
  stray = 0
  riding = 0
  /** Points between four and eight sigmas out, and the width of those bands. */
  beside = 0
  besideMps = 0
  /** Σw, Σψ′ and Σψ² of the M-estimator: down-weighting costs a little precision. */
  weight = 0
  slope = 0
  score = 0
  /** The regression of squared residuals on the three sources of noise. */
  readonly normal = new Float64Array(9)
  readonly moments = new Float64Array(3)
}

/**
 * One step of expectation–maximisation over every Doppler value. A point is static, stray or riding on the rig;
 * a static one has Doppler noise, and angle noise that matters in proportion to the speed across it.
 */
export function observe(
  expectations: readonly (Expectation | null)[],
  noise: PointMixture,
  traits: RadarTraits,
): { observations: (Observation | null)[]; noise: PointMixture } {
  const tally = new Tally()
  const sums = expectations.map((expectation) => expectation && sumScan(expectation, noise, traits, tally))
  const slope = tally.weight > 0 ? clamp(tally.slope / tally.weight, 0.6, 1) : 1
  const inflation = (tally.weight > 0 ? Math.max(tally.score / tally.weight, slope) : 1) / slope ** 2
  // Noise spreads the points in elevation, which looks like knowing more about the vertical than is so. The
  // share is taken over all scans: one scan's own would hang on the very noise that it weighs.
  const seen = sums.filter((scan) => scan !== null)
  const spuriousShare = Math.min(
    0.7,
    sum(seen.map((scan) => scan.spuriousZ)) / (sum(seen.map(verticalInformation)) || 1),
  )
  const observations = sums.map((scan, k): Observation | null => {
    if (!scan || scan.inliers < 0.1) return null
    const { information } = scan
    const response = mat3.inverse(
      mat3.add(information, mat3.diagonal([0, 0, -spuriousShare * verticalInformation(scan)])),
    )
    return {
      velocityMps: vec3.addScaled(
        expectations[k]!.velocityMps,
        mat3.apply(response, scan.gradient),
        -1 / slope,
      ),
      covariance: mat3.scale(mat3.sandwich(response, information), inflation),
      inliers: scan.inliers,
      rmsMps: Math.sqrt(scan.squares / scan.inliers),
    }
  })
  return { observations, noise: reestimate(noise, tally, traits) }
}

interface ScanSums {
  information: Mat3
  gradient: Vec3
  spuriousZ: number
  inliers: number
  squares: number
}

const verticalInformation = ({ information }: ScanSums): number => 1 / mat3.inverse(information)[8]

function sumScan(expectation: Expectation, noise: PointMixture, traits: RadarTraits, tally: Tally): ScanSums {
  const { bearings, slackMps } = expectation
  const [ux, uy, uz] = expectation.velocityMps
  const [dopplerVariance, azimuthVariance, elevationVariance] = variancesOf(noise)
  // A flat radar's elevation is unknown, not noisy: there is no measured value to correct.
  const correctable = traits.isFlat ? 0 : elevationVariance
  const staticShare = (1 - noise.strayShare - noise.ridingShare) / Math.sqrt(2 * Math.PI)
  const stray = noise.strayDensity
  const ridingDensity = noise.ridingShare / Math.max(traits.dopplerStepMps, 2.5 * noise.dopplerMps)
  // When every point falls in one Doppler step, their residuals say nothing about noise.
  const showsNoise = vec3.norm(expectation.velocityMps) > Math.max(traits.dopplerStepMps, 0.03)
  const unseen = UNSEEN_SIGMA_MPS ** -2
  let [xx, xy, xz, yy, yz, zz, gx, gy, gz] = [unseen, 0, 0, unseen, 0, unseen, 0, 0, 0]
  let [spuriousZ, inliers, squares] = [0, 0, 0]

  for (let o = 0; o < bearings.length; o += BEARING_STRIDE) {
    const x = bearings[o]!
    const y = bearings[o + 1]!
    const z = bearings[o + 2]!
    const doppler = bearings[o + 3]!
    const level = Math.sqrt(x * x + y * y) + 1e-12
    const byAzimuth = x * uy - y * ux
    const byElevation = level * uz - (z * (x * ux + y * uy)) / level
    const variance = dopplerVariance + azimuthVariance * byAzimuth ** 2 + elevationVariance * byElevation ** 2
    const residual = doppler + x * ux + y * uy + z * uz

    const widened = variance + slackMps * slackMps
    const surprise = (residual * residual) / widened
    const sigma = Math.sqrt(widened)
    const asStatic = surprise > 60 ? 0 : (staticShare * Math.exp(-surprise / 2)) / sigma
    const riding = Math.abs(doppler) < 1e-4 ? ridingDensity : 0
    const weight = asStatic / (asStatic + stray + riding)

    // Regressing on a noisy line of sight would shrink the velocity, so it is corrected by its likely error.
    // Strays that pass for static have no such error, and their expected share of the correction is taken off.
    const pull = residual / variance
    const correction = weight * pull * pull - (stray * STRAY_MOMENT * sigma) / variance
    const inAzimuth = correction * azimuthVariance * byAzimuth
    const inElevation = correction * correctable * byElevation
    gx += weight * pull * x + inAzimuth * y + (inElevation * z * x) / level
    gy += weight * pull * y - inAzimuth * x + (inElevation * z * y) / level
    gz += weight * pull * z - inElevation * level

    const precision = weight / variance
    xx += precision * x * x
    xy += precision * x * y
    xz += precision * x * z
    yy += precision * y * y
    yz += precision * y * z
    zz += precision * z * z
    spuriousZ += precision * correctable * level * level
    inliers += weight
    squares += weight * residual * residual

    if (!showsNoise) continue
    tally.points++
    tally.stray += stray / (asStatic + stray + riding)
    tally.riding += riding / (asStatic + stray + riding)
    tally.beside += Number(surprise > 16 && surprise < 64 && riding === 0)
    tally.besideMps += 8 * sigma
    tally.weight += weight
    tally.slope += weight * (1 - (1 - weight) * surprise)
    tally.score += weight * weight * residual * pull
    regress(tally, precision / variance, byAzimuth ** 2, byElevation ** 2, residual * residual)
  }
  return {
    information: [xx, xy, xz, xy, yy, yz, xz, yz, zz],
    gradient: [gx, gy, gz],
    // Two points' worth of the spread goes to the two level directions.
    spuriousZ: spuriousZ * Math.max(0, 1 - 2 / inliers),
    inliers,
    squares,
  }
}

function regress({ normal, moments }: Tally, weight: number, a: number, e: number, square: number): void {
  normal[0]! += weight
  normal[3] = normal[1]! += weight * a
  normal[6] = normal[2]! += weight * e
  normal[4]! += weight * a * a
  normal[7] = normal[5]! += weight * a * e
  normal[8]! += weight * e * e
  moments[0]! += weight * square
  moments[1]! += weight * a * square
  moments[2]! += weight * e * square
}

const variancesOf = (noise: PointMixture): Vec3 => [
  noise.dopplerMps ** 2,
  noise.azimuthRad ** 2,
  noise.elevationRad ** 2,
]

function reestimate(noise: PointMixture, tally: Tally, traits: RadarTraits): PointMixture {
  if (tally.weight < 30) return noise
  const lowest = [Math.max(traits.dopplerStepMps ** 2 / 12, MIN_DOPPLER_SIGMA_MPS ** 2), 1e-8, 1e-8]
  const highest = [Math.max(traits.dopplerStepMps, 0.5) ** 2, radians(15) ** 2, radians(25) ** 2]
  const before = variancesOf(noise)
  const variances = [...before]
  // Bounded least squares, one coordinate at a time. What the motion does not show stays where it was.
  for (let i = 0; i < 150; i++) {
    const j = i % 3
    const stiffness = 2 / (before[j]! + (j > 0 ? radians(2) ** 2 : 1)) ** 2
    const miss = tally.moments[j]! - vec3.dot(vec3.at(tally.normal, 3 * j), vec3.at(variances))
    const step = (miss + stiffness * (before[j]! - variances[j]!)) / (tally.normal[4 * j]! + stiffness)
    variances[j] = clamp(variances[j]! + step, lowest[j]!, highest[j]!)
  }
  const [dopplerMps, azimuthRad, elevationRad] = vec3.at(variances.map(Math.sqrt))
  return {
    dopplerMps,
    azimuthRad,
    elevationRad,
    strayShare: clamp(tally.stray / tally.points, 0.01, 0.6),
    strayDensity: clamp(tally.beside / tally.besideMps, 0.003, 0.3),
    ridingShare: clamp(tally.riding / tally.points, 1e-4, 0.35),
  }
}

/**
 * Variance of the rounding error that a scan's points share. Spread over many Doppler steps, their errors
 * average out; gathered in one, they all err alike.
 */
export function sharedRoundingVariance(
  bearings: Float32Array,
  stepMps: number,
  staticPoints: number,
): number {
  if (stepMps === 0) return 0
  const counts = new Map<number, number>()
  let most = 0
  for (let o = 3; o < bearings.length; o += BEARING_STRIDE) {
    const bin = Math.round(bearings[o]! / stepMps)
    const count = (counts.get(bin) ?? 0) + 1
    counts.set(bin, count)
    most = Math.max(most, count)
  }
  return (stepMps ** 2 / 12) * Math.min(1, most / Math.max(staticPoints, 1)) ** 4
}
