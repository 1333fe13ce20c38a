import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { RATE_SPAN_S } from '../../inertial/ImuTrack.ts'
import { motionAt } from '../../radar/dopplerModel.ts'
import { covarianceOf } from './Measurer.ts'
import { Noise } from './Noise.ts'
import type { Moment, Path } from './Path.ts'
import type { Scan } from './scans.ts'

/** What a scan's points cannot tell by themselves. */
const SCAN_NOISE = {
  /** Points that err together count for less: a factor on a scan's sigma. */
  pointFactor: { start: 1, least: 0.9, most: 6, haste: 1 },
  /** Errors of a whole scan: as shares of the speed, along and across it, and at any speed. */
  alongShare: { start: 0.005, least: 3e-4, most: 0.5 },
  acrossShare: { start: 0.005, least: 3e-4, most: 0.5 },
  floorMps: { start: 0.003, least: 1e-4, most: 0.5 },
  jitterS: { start: 0.002, least: 2e-4, most: 0.1 },
  /** The share of the gyro's shaking that is noise, and not motion that the radar feels too. */
  gyroShake: { start: 1, least: 0.05, most: 1.5 },
}
const GYRO_SHAKE = Object.keys(SCAN_NOISE).indexOf('gyroShake')

type ScanNoise = Noise<keyof typeof SCAN_NOISE>
export const scanNoise = (): ScanNoise => new Noise(SCAN_NOISE)

/** How one radar's scans differ from the present estimate, and how much they may. All is in the IMU's axes. */
export class ScanErrors {
  /** Takes a velocity as the antenna measures it to the true one. */
  readonly intoImu: Mat3
  readonly lever: Mat3
  readonly #path: Path
  readonly #noise: ScanNoise
  readonly #leverM: Vec3
  readonly #shake: Mat3
  readonly #changes: readonly number[]

  /** `changes` are those of the points' flaws since the scans were observed. */
  constructor(path: Path, noise: ScanNoise, leverM: Vec3, intoImu: Mat3, changes: readonly number[]) {
    this.intoImu = intoImu
    this.lever = mat3.skew(leverM)
    this.#path = path
    this.#noise = noise
    this.#leverM = leverM
    this.#shake = mat3.sandwich(this.lever, mat3.diagonal(rateVariances(path)))
    this.#changes = changes
  }

  of(scan: Scan, moment: Moment) {
    const { velocityMps, covariance, byFlaw } = scan.observation!
    const motion = motionAt(moment, this.#leverM)
    let seen = velocityMps
    for (let i = 0; i < byFlaw.length; i++)
      if (this.#changes[i] !== 0) seen = vec3.addScaled(seen, byFlaw[i]!, -this.#changes[i]!)
    const along = mat3.outer(motion.velocityMps, motion.velocityMps)
    const sources = [
      mat3.sandwich(this.intoImu, covariance),
      along,
      mat3.add(mat3.scaledIdentity(mat3.trace(along)), mat3.scale(along, -1)),
      mat3.IDENTITY,
      mat3.outer(motion.changeMps2, motion.changeMps2),
      this.#shake,
    ]
    const { knot, step } = moment.probe
    const sinceKnot = this.#path.densities(knot).accel ** 2 * Math.abs(step.durationS)
    return {
      motion,
      miss: vec3.sub(mat3.apply(this.intoImu, seen), motion.velocityMps),
      sources,
      covariance: covarianceOf(sources, this.#noise.variances, scan.roundingVariance + sinceKnot),
    }
  }
}

/** The mean over the three axes of all sources but the points' own. */
export function sharedVariance({ imu }: Path, noise: ScanNoise, leverM: Vec3, moment: Moment): number {
  const { velocityMps, changeMps2 } = motionAt(moment, leverM)
  const [, along, across, floor, jitter, shake] = noise.variances
  const byGyro = (vec3.norm(imu.noise.frameGyroDensity) * vec3.norm(leverM)) ** 2 / RATE_SPAN_S
  const bySpeed = (along! + 2 * across!) * vec3.dot(velocityMps, velocityMps)
  return floor! + (bySpeed + jitter! * vec3.dot(changeMps2, changeMps2) + (2 / 3) * shake! * byGyro) / 3
}

/** The likeliest noise in the gyro at a scan whose rows pull so hard. */
export const gyroNoiseOf = (path: Path, noise: ScanNoise, leverM: Vec3, pull: Vec3): Vec3 =>
  vec3.scale(vec3.times(rateVariances(path), vec3.cross(pull, leverM)), noise.variances[GYRO_SHAKE]!)

const rateVariances = ({ imu: { noise } }: Path): Vec3 =>
  vec3.scale(vec3.times(noise.frameGyroDensity, noise.frameGyroDensity), 1 / RATE_SPAN_S)
