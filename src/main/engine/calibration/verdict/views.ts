import { Matrix } from 'ml-matrix'
import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import { withGiven } from '../given.ts'
import type { Fit } from '../refinement/Fit.ts'
import type { RadarFit } from '../refinement/RadarFit.ts'
import { selector } from '../refinement/solve.ts'
import { AHEAD_OF_AXLE, type VehicleFit } from '../refinement/VehicleFit.ts'
import type { View } from './Check.ts'

export const dense = (block: Mat3): Matrix => Matrix.from1DArray(3, 3, [...block])

export const mountView = (fit: Fit, { placed, mount, problem }: RadarFit): View => ({
  name: 'mount',
  pose: withGiven(mount, problem.settings.given),
  map: selector(fit, placed),
  ofMount: Matrix.eye(7),
})

/** In the vehicle's axes, from the point of the axle abreast of the IMU. */
export function vehicleView(fit: Fit, vehicle: VehicleFit, radar: RadarFit | null): View {
  const mount = radar?.mount ?? { rotation: mat3.IDENTITY, translationM: vec3.ZERO, timeOffsetS: 0 }
  const fromImuM = mat3.apply(vehicle.rotation, mount.translationM)
  const ofVehicle = Matrix.zeros(7, vehicle.reach.length)
    .setSubMatrix(Matrix.eye(3), 0, 0)
    .setSubMatrix(dense(mat3.skew(fromImuM)).neg(), 3, 0)
    .set(3, AHEAD_OF_AXLE, 1)
  const map = ofVehicle.mmul(selector(fit, vehicle))
  const ofMount = Matrix.zeros(7, 7)
  if (radar) {
    ofMount
      .setSubMatrix(dense(vehicle.rotation), 0, 0)
      .setSubMatrix(dense(vehicle.rotation), 3, 3)
      .set(6, 6, 1)
    map.add(ofMount.mmul(selector(fit, radar.placed)))
  }
  const pose = {
    rotation: mat3.mul(vehicle.rotation, mount.rotation),
    translationM: vec3.add(fromImuM, [vehicle.aheadOfAxleM, 0, 0]),
    timeOffsetS: mount.timeOffsetS,
  }
  return { name: radar ? 'radar' : 'imu', pose, map, ofMount }
}
