import { clamp } from '../../../../shared/math/statistics.ts'
import { cross, type Vec3 } from '../../../../shared/math/vec3.ts'
import { POINT_FLAWS } from './blocks/radarFlaws.ts'
import { variancesOf, type PointMixture, type RadarTraits } from './pointNoise.ts'

/** Values per point: cosine and sine of the azimuth, sine of the elevation, Doppler, and one over the range. */
export const SIGHT_STRIDE = 5
/** The velocity, then the flaws. */
export const UNKNOWNS = 3 + POINT_FLAWS

/** Toward the edge of the view a sine says little about its angle. */
const [LARGEST_SINE, LEAST_COSINE] = [0.995, 0.2]
/** The floor lies somewhere between these depths below the radar. */
export const FLOOR_DEPTHS_M = [0.7, 1.6] as const
/** Echoes that miss by more than this many sigmas are taken for strays, and so do no harm. */
const HARMLESS_SIGMAS = 3

/** How the antenna moves during a scan, in its own frame. */
export interface Outlook {
  velocityMps: Vec3
  rateRadS: Vec3
  up: Vec3
  /** The median sine of the scan's elevations. */
  middle: number
}

/**
 * One point's line of sight with the radar's flaws taken out, and the Doppler that a static world gives along it.
 * The frame is the antenna's: x looks ahead, and z is its top. One instance serves point after point.
 */
export class Sight {
  /** Of the residual, and what each source of `variancesOf` is multiplied by in it. */
  variance = 0.5
  readonly sources = new Float64Array(5).fill(1)
  /** The variance that remains in the line of sight's z after `refine`. */
  leftInElevation = 0.5
  #cosAzimuth = 0.5
  #sinAzimuth = 0.5
  #cosElevation = 0.5
  #sinElevation = 0.5
  #nearness = 0.5
  /** The range rate, and its derivatives by the two angles. */
  #rate = 0.5
  #byAzimuth = 0.5
  #byElevation = 0.5
  /** To the range rate, by Doppler's zero and by echoes. */
  #added = 0.5
  /** The middle of the scan's elevations, as a sine. */
  #middle = 0.5
  /** How the azimuth moves with the measured y, and with the elevation while that y stays. */
  #azimuthBySine = 0.5
  #azimuthByElevation = 0.5
  /** The covariance of the two angles. */
  #inAzimuth = 0.5
  #inBoth = 0.5
  #inElevation = 0.5
  readonly #jacobian = new Float64Array(UNKNOWNS)
  readonly #u = new Float64Array(3)
  readonly #up = new Float64Array(3)
  /** ω, and u × ω */
  readonly #rateRadS = new Float64Array(3)
  readonly #turning = new Float64Array(3)
  readonly #flaws: Float64Array
  readonly #variances: Float64Array
  /** 1 or 0: whether the azimuth has flaws, and whether the elevation has. */
  readonly #bends: number
  readonly #rises: number
  /** The share of the elevation's variance that is noise in its measurement. A flat radar measures none. */
  readonly #correctable: number
  readonly #inSines: number
  readonly #echoes: number
  readonly #blur: number

  constructor(flaws: readonly number[], { isFlat, isOneArray }: RadarTraits, noise: PointMixture) {
    this.#flaws = Float64Array.from(flaws)
    this.#variances = Float64Array.from(variancesOf(noise))
    this.#bends = Number(isOneArray)
    this.#rises = Number(isOneArray && !isFlat)
    this.#correctable = isFlat ? 0 : 1 - flaws[7]!
    this.#blur = Math.min(1, noise.blur / (1 - flaws[7]!) / (1 - noise.blur))
    this.#echoes = noise.echoes
    this.#inSines = this.#rises * noise.inSines
  }

  expect({ velocityMps, rateRadS, up, middle }: Outlook): void {
    const turning = cross(velocityMps, rateRadS)
    this.#middle = middle
    for (let i = 0; i < 3; i++) {
      this.#rateRadS[i] = rateRadS[i]!
      this.#turning[i] = turning[i]!
      this.#u[i] = velocityMps[i]!
      this.#up[i] = up[i]!
    }
  }

  load(sights: Float32Array, o: number): void {
    const flaws = this.#flaws
    const cosMeasured = (this.#cosAzimuth = sights[o]!)
    const sinMeasured = (this.#sinAzimuth = sights[o + 1]!)
    const rise = sights[o + 2]!
    const level = Math.sqrt(Math.max(0, 1 - rise * rise))
    this.#nearness = sights[o + 4]!
    this.#sinElevation = this.#rises ? clamp(rise / (1 + flaws[1]!), -LARGEST_SINE, LARGEST_SINE) : rise
    this.#cosElevation = this.#rises ? Math.sqrt(1 - this.#sinElevation ** 2) : level
    this.#project()
    // The angle follows the predicted Doppler: with the measured one, the fit would explain its own noise.
    for (let i = 0; i < 2 * this.#bends; i++) {
      const leftward = (level * sinMeasured - flaws[2]! * this.#rate) / (1 + flaws[0]!)
      this.#sinAzimuth = clamp(leftward / this.#cosElevation, -LARGEST_SINE, LARGEST_SINE)
      this.#cosAzimuth = (cosMeasured < 0 ? -1 : 1) * Math.sqrt(1 - this.#sinAzimuth ** 2)
      this.#project()
    }
    this.#weigh()
    this.#added = flaws[3]! + flaws[8]! * this.#swerving()
    for (let i = 0; i < 3 && this.#echoes > 0; i++) this.#added += flaws[4 + i]! * this.#echoTerm(i)
  }

  /** What the radar should report. */
  doppler(): number {
    return this.#rate + this.#added
  }

  /**
   * Angle noise looks like angle scale, and shrinks the velocity. So the line of sight is turned to where it most
   * likely lies, where its error is independent of the residual. `pull` is the residual over its variance
   * `widened`. Returns the Doppler expected at the measured line of sight, as seen from there, to second order.
   */
  refine(pull: number, widened: number): number {
    const cosAzimuth = this.#cosAzimuth
    const sinAzimuth = this.#sinAzimuth
    const cosElevation = this.#cosElevation
    const sinElevation = this.#sinElevation
    const inElevation = this.#correctable * this.#inElevation
    const inBoth = this.#correctable * this.#inBoth
    const towardAzimuth = this.#inAzimuth * this.#byAzimuth + inBoth * this.#byElevation
    const towardElevation = inBoth * this.#byAzimuth + inElevation * this.#byElevation
    const leftInAzimuth = this.#inAzimuth - towardAzimuth ** 2 / widened
    const leftInBoth = inBoth - (towardAzimuth * towardElevation) / widened
    const leftInElevation = inElevation - towardElevation ** 2 / widened
    // Noise that is even in the sines pushes the angles outward.
    const tanAzimuth = sinAzimuth / Math.max(cosAzimuth, LEAST_COSINE)
    const tanElevation = sinElevation / Math.max(cosElevation, LEAST_COSINE)
    const inSines = this.#variances[2]! * this.#azimuthBySine ** 2
    const upward = this.#inSines * inElevation
    const azimuthBias =
      (this.#bends * tanAzimuth * (inSines + upward * (1 + (3 + tanAzimuth ** 2) * tanElevation ** 2))) / 2
    const elevationBias = (tanElevation * upward) / 2

    const a = clamp(pull * towardAzimuth, -0.5, 0.5)
    const e = clamp(pull * towardElevation, -0.5, 0.5)
    this.#cosAzimuth = (1 - (a * a) / 2) * cosAzimuth - a * sinAzimuth
    this.#sinAzimuth = (1 - (a * a) / 2) * sinAzimuth + a * cosAzimuth
    this.#cosElevation = (1 - (e * e) / 2) * cosElevation - e * sinElevation
    this.#sinElevation = (1 - (e * e) / 2) * sinElevation + e * cosElevation
    this.#project()
    this.#weigh()
    this.leftInElevation = leftInElevation * cosElevation ** 2
    const level = this.#rate + this.#sinElevation * this.#u[2]!
    const curving =
      (level * leftInAzimuth + this.#rate * leftInElevation) / 2 + tanElevation * this.#byAzimuth * leftInBoth
    return (
      this.doppler() - this.#byAzimuth * (a + azimuthBias) - this.#byElevation * (e + elevationBias) + curving
    )
  }

  /** The derivatives of `doppler()` by the velocity and by the flaws. */
  differentiate(): Float64Array {
    const J = this.#jacobian
    const bySine = this.#bends * this.#byAzimuth * this.#azimuthBySine
    const kept = 1 - this.#flaws[2]! * bySine
    const byRising = kept * this.#byElevation + this.#byAzimuth * this.#azimuthByElevation
    const bySineUp =
      (this.#rises * byRising) / ((1 + this.#flaws[1]!) * Math.max(this.#cosElevation, LEAST_COSINE))
    J[0] = -kept * this.#cosElevation * this.#cosAzimuth
    J[1] = -kept * this.#cosElevation * this.#sinAzimuth
    J[2] = -kept * this.#sinElevation
    J[3] = -bySine * this.#cosElevation * this.#sinAzimuth
    J[4] = -bySineUp * this.#sinElevation
    J[5] = -bySine * this.#rate
    J[6] = 1
    for (let i = 0; i < 3; i++) J[7 + i] = this.#echoes > 0 ? this.#echoTerm(i) : 0
    J[10] = bySineUp * this.#blur * (this.#sinElevation * (1 + this.#flaws[1]!) - this.#middle)
    J[11] = this.#swerving()
    return J
  }

  /** An echo that comes back by way of the floor has the mean of the target's Doppler and its image's. */
  echoExcess(depthM: number): number {
    const height = this.height()
    const drop = 2 * Math.max(0, height + depthM * this.#nearness)
    const ofImage = (this.#rate + drop * this.#risingMps()) / Math.sqrt(1 - 2 * drop * height + drop * drop)
    return (this.#rises * (ofImage - this.#rate)) / 2
  }

  /** For a share of such echoes from each depth, and then for what they leave: a plain lowering of all targets. */
  #echoTerm(term: number): number {
    if (term === 2)
      return (this.#echoes * this.#rises * (this.#risingMps() + this.height() * this.#rate)) / 10
    const excess = this.echoExcess(FLOOR_DEPTHS_M[term]!)
    return (this.#echoes * excess) / (1 + (excess * excess) / (HARMLESS_SIGMAS ** 2 * this.variance)) ** 2
  }

  /** As the radar turns, a static target's velocity in its frame turns too: the part of that toward the radar. */
  #swerving(): number {
    const rate = this.#rateRadS
    return (
      this.#along(this.#turning) +
      (rate[0]! ** 2 + rate[1]! ** 2 + rate[2]! ** 2 - this.#along(rate) ** 2) / this.#nearness
    )
  }

  #along(vector: Float64Array): number {
    return (
      this.#cosElevation * (this.#cosAzimuth * vector[0]! + this.#sinAzimuth * vector[1]!) +
      this.#sinElevation * vector[2]!
    )
  }

  #risingMps(): number {
    return this.#u[0]! * this.#up[0]! + this.#u[1]! * this.#up[1]! + this.#u[2]! * this.#up[2]!
  }

  #project(): void {
    const u = this.#u
    const along = this.#cosAzimuth * u[0]! + this.#sinAzimuth * u[1]!
    this.#rate = -(this.#cosElevation * along + this.#sinElevation * u[2]!)
    this.#byAzimuth = this.#cosElevation * (this.#sinAzimuth * u[0]! - this.#cosAzimuth * u[1]!)
    this.#byElevation = this.#sinElevation * along - this.#cosElevation * u[2]!
  }

  /** The noise is in the angles as measured, so the flaws stretch it too. */
  #weigh(): void {
    const flaws = this.#flaws
    const variances = this.#variances
    const sources = this.sources
    const ahead = this.#cosElevation * Math.abs(this.#cosAzimuth)
    const slope = Math.max((1 + flaws[0]!) * ahead + flaws[2]! * this.#byAzimuth, LEAST_COSINE)
    this.#azimuthBySine = this.#bends ? (this.#cosAzimuth < 0 ? -1 : 1) / slope : 1
    this.#azimuthByElevation =
      this.#bends * (1 + flaws[0]!) * this.#sinElevation * this.#sinAzimuth * this.#azimuthBySine
    const rise = (1 + flaws[1]!) * this.#sinElevation
    const leftward = (1 + flaws[0]!) * this.#cosElevation * this.#sinAzimuth + flaws[2]! * this.#rate
    const level2 = Math.max(1 - rise * rise, LEAST_COSINE ** 2)
    const asSine = this.#azimuthBySine ** 2
    const asAngle = this.#bends ? Math.max(level2 - leftward * leftward, LEAST_COSINE ** 2) * asSine : 1
    const rising = (1 / ((1 + flaws[1]!) * Math.max(this.#cosElevation, LEAST_COSINE))) ** 2
    const withSine = this.#inSines * rising
    const withAngle = this.#rises ? (1 - this.#inSines) * level2 * rising : 1
    const along = this.#azimuthByElevation
    sources[1] = asAngle * this.#byAzimuth ** 2
    sources[2] = asSine * this.#byAzimuth ** 2
    sources[3] =
      withAngle * this.#byElevation ** 2 + withSine * (this.#byElevation + along * this.#byAzimuth) ** 2
    sources[4] = this.#rate ** 2
    this.#inAzimuth =
      variances[1]! * asAngle + variances[2]! * asSine + variances[3]! * withSine * along * along
    this.#inBoth = variances[3]! * withSine * along
    this.#inElevation = variances[3]! * (withAngle + withSine)
    this.variance =
      variances[0]! +
      variances[1]! * sources[1] +
      variances[2]! * sources[2] +
      variances[3]! * sources[3] +
      variances[4]! * sources[4]
  }

  /** The sine of the angle above the horizon. */
  height(): number {
    return this.#along(this.#up)
  }
}
