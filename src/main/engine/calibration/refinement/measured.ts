import type { MeasuredNoise } from '../../../../shared/calibration/result.ts'
import { mean, range, rms, sum } from '../../../../shared/math/statistics.ts'
import { degrees } from '../../../../shared/math/units.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Path } from './Path.ts'
import type { RadarFit } from './RadarFit.ts'
import type { Scan } from './scans.ts'

/** Share of the scans' points that fit a static world. */
export const inlierFraction = (scans: readonly Scan[]): number =>
  sum(scans.map(({ observation }) => observation?.inliers ?? 0)) /
  (sum(scans.map(({ offered }) => offered)) || 1)

export function measuredNoise(path: Path, radar: RadarFit): MeasuredNoise {
  // In a gap of the IMU the motion is made up, and so would be the noise that grows with it.
  const densities = range(path.links.length).flatMap((k) =>
    path.links[k]!.unseenS2 === 0 ? path.densities(k) : [],
  )
  const shared = radar.moments().flatMap((moment, i) => {
    if (!moment) return []
    const isMoving = vec3.norm(radar.expectedVelocityMps(moment)) > 0.05
    return radar.scanVariance(moment) + (isMoving ? radar.scans[i]!.roundingVariance : 0)
  })
  const { dopplerMps, azimuthRad, elevationRad } = radar.pointNoise
  return {
    dopplerMps,
    azimuthDeg: degrees(azimuthRad),
    elevationDeg: degrees(elevationRad),
    scanVelocityMps: Math.sqrt(mean(shared)),
    // The fit trades white noise against the bias's assumed walk, so it can read lower than the samples show.
    gyroDensity: Math.max(rms(densities.map(({ gyro }) => gyro)), rms(path.imu.noise.gyroDensity)),
    accelDensity: rms(densities.map(({ accel }) => accel)),
  }
}
