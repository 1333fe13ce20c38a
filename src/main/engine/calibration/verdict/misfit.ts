import type { Finding } from '../../Finding.ts'
import * as vec3 from '../../math/vec3.ts'
import { inlierGateMps } from '../../radar/egoVelocity.ts'
import type { Fit } from '../refinement/Fit.ts'
import type { Knot } from '../refinement/knots.ts'
import { inlierFraction, measuredNoise } from '../refinement/measured.ts'
import type { Refinement } from '../refinement/refine.ts'

/**
 * With the noise taken from the data, any residual looks normal. So it is the noise itself that is checked:
 * a fit that needs more of it than working sensors have does not describe these data.
 */
export function findMisfit(refinement: Refinement, stepMps: number, isAnyGiven: boolean): Finding | null {
  const { fit, noise, solution } = refinement
  const fail = (code: string, message: string): Finding => ({ code, severity: 'error', message })
  const measured = measuredNoise(refinement)
  const moving = movingKnots(fit, stepMps)
  const disputed = moving.filter(
    ({ sweep, observation, trust }) => trust < 0.2 || (observation?.inliers ?? 0) < 0.5 * sweep!.ego!.inliers,
  )
  const isEnough = moving.length >= 30
  const reasons = [
    isEnough && inlierFraction(moving) < 0.3 && 'most points do not fit a static world',
    isEnough && disputed.length > 0.4 * moving.length && 'many scans contradict the IMU',
    measured.accelDensity > Math.max(0.15, 2 * Math.max(...fit.imu.noise.accelDensity)) &&
      "the radar's changes of speed do not match the accelerometer",
    noise.gyroShare > 0.025 && "the radar's turning does not match the gyro",
    (noise.speedShare > 0.2 || noise.jitterS > 0.05) && 'whole scans scatter widely about the fit',
  ]
  const reason = reasons.find(Boolean)
  if (reason) {
    return fail(
      'model-misfit',
      `No rigid mount explains these data: ${reason}. Check that both sensors are fixed to one body and were ` +
        "recorded together, that the gyro's axes are the accelerometer's, that the scene stands still, " +
        'and that Doppler is the raw radial speed in m/s.' +
        (isAnyGiven ? ' A given value that is far off has the same effect: try without.' : ''),
    )
  }
  const scale = Math.abs(fit.dopplerScale)
  if (Math.abs(Math.log(scale)) < 0.15 + 3 * solution.dopplerScaleSigma) return null
  return fail(
    'doppler-scale',
    `Doppler is ${scale.toFixed(2)} times the speed that the IMU shows. Check its unit, and that the driver ` +
      'was given the same profile as the radar.',
  )
}

/** Scans whose own points agree on a velocity, and in which either sensor sees motion. */
const movingKnots = (fit: Fit, stepMps: number): Knot[] =>
  fit.knots.filter(({ sweep }, k) => {
    if (!sweep?.ego || sweep.ego.inliers < 4) return false
    const speedMps = Math.max(vec3.norm(sweep.ego.velocityMps), vec3.norm(fit.motions[k]!.velocityMps))
    return speedMps > inlierGateMps(speedMps, stepMps)
  })
