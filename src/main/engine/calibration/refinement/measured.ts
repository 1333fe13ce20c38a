import { mean, range, rms, sum } from '../../math/statistics.ts'
import { degrees } from '../../math/units.ts'
import * as vec3 from '../../math/vec3.ts'
import { BEARING_STRIDE } from '../../radar/bearings.ts'
import type { MeasuredNoise } from '../result.ts'
import type { Knot } from './knots.ts'
import { imuDensities, scanVariance } from './noiseModel.ts'
import type { Refinement } from './refine.ts'

/** Share of the knots' points that fit a static world. */
export const inlierFraction = (knots: readonly Knot[]): number =>
  sum(knots.map(({ observation }) => observation?.inliers ?? 0)) /
  (sum(knots.map(({ sweep }) => (sweep?.bearings.length ?? 0) / BEARING_STRIDE)) || 1)

export function measuredNoise({ fit, noise, pointNoise }: Refinement): MeasuredNoise {
  // In a gap of the IMU the motion is made up, and so would be the noise that grows with it.
  const heard = range(fit.knots.length).filter((k) => fit.knots[k]!.sweep ?? fit.steps[k]!.unseenS2 === 0)
  const densities = heard.map((k) => imuDensities(fit, k, noise))
  const shared = heard.map(
    (k) =>
      scanVariance(fit, k, noise) +
      (noise.jitterS * vec3.norm(fit.motions[k]!.changeMps2)) ** 2 / 3 +
      (vec3.norm(fit.motions[k]!.velocityMps) > 0.05 ? fit.knots[k]!.roundingVariance : 0),
  )
  return {
    dopplerMps: pointNoise.dopplerMps,
    azimuthDeg: degrees(pointNoise.azimuthRad),
    elevationDeg: degrees(pointNoise.elevationRad),
    scanVelocityMps: Math.sqrt(mean(shared)),
    gyroDensity: rms(densities.map(({ gyro }) => gyro)),
    accelDensity: rms(densities.map(({ accel }) => accel)),
  }
}
