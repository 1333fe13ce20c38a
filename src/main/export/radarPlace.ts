import { rigAxes } from '../../shared/calibration/describe.ts'
import type { CalibrationResult, MountEstimate } from '../../shared/calibration/result.ts'
import * as mat3 from '../../shared/math/mat3.ts'
import { fromQuaternion } from '../../shared/math/rotation.ts'
import { clamp } from '../../shared/math/statistics.ts'
import { degrees } from '../../shared/math/units.ts'
import { norm } from '../../shared/math/vec3.ts'
import type { RadarPlace } from '../../shared/RadarPlace.ts'

const NARROWEST_DEG = 20

/** In the vehicle's axes where those are known, and else in the IMU's that are nearest to ahead and left. */
export function placeOf({
  rotation,
  translation,
  directions,
  vehicle,
}: MountEstimate & Pick<CalibrationResult, 'directions' | 'vehicle'>): RadarPlace | undefined {
  const { ahead, left, up, front } = rigAxes(directions)
  const aboutUp = up.findIndex((part) => part !== 0)
  if (!directions || (vehicle?.radar.status[2] ?? rotation.status[aboutUp]) === 'unobservable')
    return undefined
  const fromImu = vehicle ? fromQuaternion(vehicle.imu.xyzw) : ([...ahead, ...left, ...up] as const)
  const [aheadM, leftM] = mat3.apply(fromImu, translation.m)
  const [x, y] = mat3.apply(mat3.mul(fromImu, fromQuaternion(rotation.xyzw)), front)
  // Bearings spread evenly over ±a have a mean of length sin(a)/a, which is close to 1 − a²/6.5.
  const halfFieldRad = Math.sqrt(6.5 * Math.max(0, 1 - norm(directions.lookRadar)))
  return {
    aheadM,
    leftM,
    headingDeg: degrees(Math.atan2(y, x)),
    headingSigmaDeg: vehicle?.radar.sigmaDeg[2] ?? rotation.sigmaDeg[aboutUp] ?? 0,
    fieldDeg: clamp(2 * degrees(halfFieldRad), NARROWEST_DEG, 359),
    isLocated: translation.status.every((status, i) => i === aboutUp || status !== 'unobservable'),
  }
}
