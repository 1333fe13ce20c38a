import { RATE_SPAN_S } from '../../inertial/ImuTrack.ts'
import * as mat3 from '../../math/mat3.ts'
import type { Mat3 } from '../../math/mat3.ts'
import { clamp } from '../../math/statistics.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Fit } from './Fit.ts'

/** What a scan's points cannot tell by themselves. Each is found by maximum likelihood. */
export interface ModelNoise {
  /** m/s²/√Hz */
  accelDensity: number
  /** Errors of scale and alignment grow with the motion: density per m/s², and per rad/s. */
  accelShare: number
  gyroShare: number
  /** Points that err together count for less: a factor on a scan's sigma. */
  pointFactor: number
  /** Error of a whole scan, as a share of the speed. */
  speedShare: number
  /** Of the scans' stamps. */
  jitterS: number
}

/** Typical of MEMS sensors; over minutes, the densities above dominate. */
export const GYRO_BIAS_WALK = 5e-5
export const ACCEL_BIAS_WALK = 1e-3

/** Of the first knot: velocity and tilt are unknown, gravity and the biases roughly known. */
export const PRIOR_SIGMA = { sigmas: [5, 0.1, 0.05, 0.3], turnRad: 0.5 }

const BOUNDS: Record<keyof ModelNoise, readonly [number, number]> = {
  pointFactor: [0.9, 6],
  accelDensity: [3e-4, 1],
  accelShare: [1e-4, 0.5],
  gyroShare: [1e-4, 0.2],
  speedShare: [5e-4, 0.5],
  jitterS: [2e-4, 0.1],
}

/** Generous, for the first steps, while the mount is still off. */
export const roughNoise = (fit: Fit): ModelNoise => ({
  accelDensity: clamp(Math.max(...fit.imu.noise.accelDensity), 2e-3, 1),
  accelShare: 0.004,
  gyroShare: 0.001,
  pointFactor: 1,
  speedShare: 0.01,
  jitterS: 0.002,
})

export function imuDensities(fit: Fit, k: number, noise: ModelNoise): { gyro: number; accel: number } {
  const { rateRadS, changeMps2 } = fit.motions[k]!
  const white = vec3.dot(fit.imu.noise.gyroDensity, fit.imu.noise.gyroDensity) / 3
  return {
    gyro: Math.sqrt(1e-10 + white + noise.gyroShare ** 2 * vec3.dot(rateRadS, rateRadS)),
    accel: Math.sqrt(noise.accelDensity ** 2 + noise.accelShare ** 2 * vec3.dot(changeMps2, changeMps2)),
  }
}

export function processNoise(fit: Fit, k: number, noise: ModelNoise): { sigmas: number[]; turnRad: number } {
  const { durationS, unseenS2 } = fit.steps[k]!
  const root = Math.sqrt(durationS)
  const { gyro, accel } = imuDensities(fit, k, noise)
  // In a gap the rig may jerk by 20 m/s³ and spin up by 5 rad/s²; after a long one, nothing is known.
  const lostMps = Math.min(10 * unseenS2, 3)
  const lostRad = Math.min(2.5 * unseenS2, 1)
  return {
    sigmas: [accel * root + lostMps, 10 * lostRad ** 2, GYRO_BIAS_WALK * root, ACCEL_BIAS_WALK * root],
    turnRad: gyro * root + lostRad,
  }
}

/** Variance, along any axis, of the error that all points of a scan share, apart from rounding and jitter. */
export function scanVariance(fit: Fit, k: number, noise: ModelNoise): number {
  const { velocityMps } = fit.motions[k]!
  const { frameGyroDensity } = fit.imu.noise
  const byGyro = vec3.dot(frameGyroDensity, frameGyroDensity) / 3 / RATE_SPAN_S
  const leverM = fit.mount.translationM
  return noise.speedShare ** 2 * vec3.dot(velocityMps, velocityMps) + byGyro * vec3.dot(leverM, leverM)
}

/** Of a knot's observation, in the IMU's axes. */
export function measurementCovariance(fit: Fit, k: number, noise: ModelNoise): Mat3 {
  const { observation, roundingVariance } = fit.knots[k]!
  const ofPoints = mat3.sandwich(fit.mount.rotation, observation!.covariance)
  const late = vec3.scale(fit.motions[k]!.changeMps2, noise.jitterS)
  return mat3.add(
    mat3.add(mat3.scale(ofPoints, (noise.pointFactor / fit.dopplerScale) ** 2), mat3.outer(late, late)),
    mat3.scaledIdentity(roundingVariance + scanVariance(fit, k, noise)),
  )
}

/** Climbs the likelihood one coordinate at a time, by each of the given factors in turn. */
export function tuneNoise(fit: Fit, start: ModelNoise, factors: readonly number[]): ModelNoise {
  let best = start
  let least = fit.weigh(best).deviance
  const improves = (name: keyof ModelNoise, factor: number): boolean => {
    const value = clamp(best[name] * factor, ...BOUNDS[name])
    if (value === best[name]) return false
    const { deviance } = fit.weigh({ ...best, [name]: value })
    if (!(deviance < least - 0.5)) return false
    best = { ...best, [name]: value }
    least = deviance
    return true
  }
  for (const factor of factors) {
    for (const name of Object.keys(BOUNDS) as (keyof ModelNoise)[]) {
      // The factor on the points' sigma is known far more sharply than the rest.
      const stride = name === 'pointFactor' ? factor ** 0.2 : factor
      const direction = [1 / stride, stride].find((trial) => improves(name, trial))
      while (direction !== undefined && improves(name, direction));
    }
  }
  return best
}
