import * as vec3 from '../../../../../shared/math/vec3.ts'
import { BEARING_STRIDE } from '../../../radar/bearings.ts'
import { inlierGateMps } from '../../../radar/egoVelocity.ts'
import { isAnyGiven } from '../../given.ts'
import { inlierFraction, measuredNoise } from '../../refinement/measured.ts'
import type { Path } from '../../refinement/Path.ts'
import type { RadarFit } from '../../refinement/RadarFit.ts'
import type { Scan } from '../../refinement/scans.ts'
import { error, type Check } from '../Check.ts'

/** Beyond what working sensors show. */
const LIMITS = {
  fewestStatic: 0.3,
  mostDisputed: 0.4,
  accelDensity: 0.15,
  gyroDensity: 0.02,
  speedShare: 0.2,
  jitterS: 0.05,
}
const FEWEST_SCANS = 30

/**
 * With the noise taken from the data, any residual looks normal. So it is the noise itself that is checked:
 * a fit that needs more of it than working sensors have does not describe these data.
 */
export const misfit: Check = {
  name: 'misfit',
  run({ refinement, radar, settings }, view) {
    const reason = view.name === 'mount' && misfitOf(refinement.fit.path, radar)
    if (!reason) return {}
    return error(
      'model-misfit',
      `No rigid mount explains these data: ${reason}. Check that both sensors are fixed to one body and were ` +
        "recorded together, that the gyro's axes are the accelerometer's, that the scene stands still, " +
        'and that Doppler is the raw radial speed in m/s.' +
        (isAnyGiven(settings) ? ' A given value that is far off has the same effect: try without.' : ''),
    )
  },
}

export function misfitOf(path: Path, radar: RadarFit): string | null {
  const measured = measuredNoise(path, radar)
  const own = path.imu.noise
  const moving = movingScans(radar)
  const disputed = moving.filter((scan) => scan.trust < 0.2 || lostShare(scan) > 0.5)
  const isEnough = moving.length >= FEWEST_SCANS
  const speedShare = Math.max(radar.noise.sigma('alongShare'), radar.noise.sigma('acrossShare'))
  // A flat radar's targets lie above and below it, so part of its motion up and down passes for motion along,
  // and the fit blames that on the IMU.
  const leeway = radar.traits.isFlat && !radar.problem.isDriving ? 4 : 1
  const reasons = [
    isEnough && inlierFraction(moving) < LIMITS.fewestStatic && 'most points do not fit a static world',
    isEnough && disputed.length > LIMITS.mostDisputed * moving.length && 'many scans contradict the IMU',
    measured.accelDensity > Math.max(leeway * LIMITS.accelDensity, 2 * Math.max(...own.accelDensity)) &&
      "the radar's changes of speed do not match the accelerometer",
    measured.gyroDensity > Math.max(leeway * LIMITS.gyroDensity, 2 * Math.max(...own.gyroDensity)) &&
      "the radar's turning does not match the gyro",
    (speedShare > LIMITS.speedShare || radar.noise.sigma('jitterS') > LIMITS.jitterS) &&
      'whole scans scatter widely about the fit',
  ]
  return reasons.find((reason) => reason !== false) ?? null
}

/** Of the points that agree among themselves on a velocity, the share that do not agree with the fit. */
export function lostShare({ sweep: { ego, bearings }, observation, offered }: Scan): number {
  return (
    1 - (observation?.inliers ?? 0) / offered / (((ego?.inliers ?? 0) * BEARING_STRIDE) / bearings.length)
  )
}

/** Scans whose own points agree on a velocity, and in which either sensor sees motion. */
function movingScans(radar: RadarFit): Scan[] {
  const moments = radar.moments()
  return radar.scans.filter(({ sweep: { ego } }, i) => {
    const moment = moments[i]
    if (!moment || !ego || ego.inliers < 4) return false
    const speedMps = Math.max(vec3.norm(ego.velocityMps), vec3.norm(radar.expectedVelocityMps(moment)))
    return speedMps > inlierGateMps(speedMps, radar.traits.dopplerStepMps)
  })
}
