import { clamp, sum } from '../../../../shared/math/statistics.ts'
import { radians } from '../../../../shared/math/units.ts'
import { BEARING_STRIDE } from '../../radar/bearings.ts'

/** The noise of static points, and how many are not static. */
export interface PointMixture {
  dopplerMps: number
  azimuthRad: number
  /** The share of the angles' noise that is even in their sines, as an array's is, and so grows toward the edge. */
  inSines: number
  elevationRad: number
  /** The share of a scan's spread in elevation that is noise. */
  blur: number
  /** Noise as a share of the Doppler itself, as a flat radar has from the unknown height of its targets. */
  dopplerShare: number
  /** From 0 to 1: how clearly points err toward the floor more often than away from it. Only then are echoes solved for. */
  echoes: number
  /** The share of all points by which more do so. */
  towardFloor: number
  /** Shares of all points: those with arbitrary Doppler, and those that ride on the rig and show none. */
  strayShare: number
  ridingShare: number
  /** Share of all points, per m/s, that stray to just beside the static ones. */
  strayDensity: number
  /**
   * How many times more often than usual a point strays, by its height above the horizon. Ghosts appear in all
   * directions, and where no real target is they would have great leverage.
   */
  strayByHeight: readonly number[]
}

export interface RadarTraits {
  dopplerStepMps: number
  isFlat: boolean
  /** Whether the angles may have flaws of scale. */
  isOneArray: boolean
}

const MIN_DOPPLER_SIGMA_MPS = 0.002
const SOURCES = 5
const MOST_BLUR = 0.35
const LARGEST_STEP = 1.4
const HEIGHTS = 24
/** A band of heights is taken to be usual, as if seen in so many points. */
const USUAL_POINTS = 20
const LOPSIDED_SIGMAS = 2

/** Of Doppler, the azimuth as an angle and as a sine, the elevation, and Doppler's share. */
export const variancesOf = (noise: PointMixture): number[] => [
  noise.dopplerMps ** 2,
  noise.azimuthRad ** 2 * (1 - noise.inSines),
  noise.azimuthRad ** 2 * noise.inSines,
  noise.elevationRad ** 2,
  noise.dopplerShare ** 2,
]

export const initialPointNoise = (traits: RadarTraits): PointMixture => ({
  dopplerMps: Math.max(traits.dopplerStepMps / 3, 0.03),
  azimuthRad: radians(3),
  inSines: 0.5,
  elevationRad: radians(traits.isFlat ? 10 : 3),
  blur: 0,
  dopplerShare: 0.005,
  echoes: 0,
  towardFloor: 0,
  strayShare: 0.2,
  ridingShare: 0.02,
  strayDensity: 0.05,
  strayByHeight: Array<number>(HEIGHTS).fill(1),
})

/** The band of `strayByHeight` for the sine of a height. */
export const bandOf = (height: number): number =>
  clamp(Math.floor(((height + 1) * HEIGHTS) / 2), 0, HEIGHTS - 1)

/** Sums over all points, from which the noise is estimated anew. */
export class PointTally {
  points = 0
  stray = 0
  riding = 0
  /** Points between four and eight sigmas out, and the width of those bands. */
  beside = 0
  besideMps = 0
  /** For each band of heights, its points and those of them that are over three sigmas out. */
  readonly inBand = new Float64Array(HEIGHTS)
  readonly outInBand = new Float64Array(HEIGHTS)
  /** Points some sigmas out, as if they lay lower than measured, and as if higher. */
  lower = 0
  higher = 0
  /** Σw, Σψ′ and Σψ² of the M-estimator: down-weighting costs a little precision. */
  weight = 0
  slope = 0
  score = 0
  readonly #normal = new Float64Array(SOURCES * SOURCES)
  readonly #moments = new Float64Array(SOURCES)

  /** The regression of a squared residual on what the variance of each source is multiplied by. */
  regress(weight: number, terms: Float64Array, square: number): void {
    for (let i = 0; i < SOURCES; i++) {
      const weighted = weight * terms[i]!
      for (let j = i; j < SOURCES; j++) this.#normal[SOURCES * i + j]! += weighted * terms[j]!
      this.#moments[i]! += weighted * square
    }
  }

  reestimate(noise: PointMixture, { dopplerStepMps }: RadarTraits, blur: number): PointMixture {
    if (this.weight < 30) return noise
    // Noise is part of the measured spread. Taken for most of it, its correction would run away.
    const mostElevationRad = Math.min(
      radians(25),
      noise.elevationRad * Math.min(LARGEST_STEP, Math.sqrt(MOST_BLUR / blur)),
    )
    const lowest = [Math.max(dopplerStepMps ** 2 / 12, MIN_DOPPLER_SIGMA_MPS ** 2), 1e-8, 1e-8, 1e-8, 1e-8]
    const highest = [Math.max(dopplerStepMps, 0.5), radians(15), radians(15), mostElevationRad, 0.1].map(
      (sigma) => sigma ** 2,
    )
    const before = variancesOf(noise)
    const variances = [...before]
    // Bounded least squares, one coordinate at a time. What the motion does not show stays where it was.
    for (let step = 0; step < 100 * SOURCES; step++) {
      const j = step % SOURCES
      const stiffness = 2 / (before[j]! + (j > 0 ? radians(2) ** 2 : 1)) ** 2
      let miss = this.#moments[j]! + stiffness * (before[j]! - variances[j]!)
      for (let i = 0; i < SOURCES; i++)
        miss -= this.#normal[SOURCES * Math.min(i, j) + Math.max(i, j)]! * variances[i]!
      variances[j] = clamp(
        variances[j]! + miss / (this.#normal[(SOURCES + 1) * j]! + stiffness),
        lowest[j]!,
        highest[j]!,
      )
    }
    const [doppler = 0, asAngle = 0, asSine = 0, elevation = 0, share = 0] = variances
    const out = Math.max(sum(this.outInBand) / this.points, 0.01)
    // Noise alone makes up to twice as many err the way that echoes do.
    const lopsided = (this.lower - 2 * this.higher) / Math.sqrt(1 + this.lower + 4 * this.higher)
    return {
      dopplerMps: Math.sqrt(doppler),
      azimuthRad: Math.sqrt(asAngle + asSine),
      inSines: asSine / (asAngle + asSine),
      elevationRad: Math.sqrt(elevation),
      blur: Math.min(blur, MOST_BLUR),
      dopplerShare: Math.sqrt(share),
      echoes: clamp(lopsided / LOPSIDED_SIGMAS - 1, 0, 1),
      towardFloor: Math.max(0, this.lower - this.higher) / this.points,
      strayShare: clamp(this.stray / this.points, 0.01, 0.6),
      strayDensity: clamp(this.beside / this.besideMps, 0.003, 0.3),
      strayByHeight: Array.from(
        this.inBand,
        (count, band) => (this.outInBand[band]! / out + USUAL_POINTS) / (count + USUAL_POINTS),
      ),
      ridingShare: clamp(this.riding / this.points, 1e-4, 0.35),
    }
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
