import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { fromQuaternion } from '../../../src/main/engine/math/rotation.ts'
import { degrees } from '../../../src/main/engine/math/units.ts'
import { largest } from '../outcome.ts'

/** Where one of a radar's axes points, to the left of the direction of travel. */
export function headingDeg(radarInVehicle, axis = 0) {
  const [x, y] = mat3.column(radarInVehicle, axis)
  return degrees(Math.atan2(y, x))
}

/** The yaw against the vehicle less the true one, with its sigma; nothing where the wheels were not used. */
export function yawError({ vehicle }, trueDeg, axis = 0) {
  if (!vehicle) return {}
  const errorDeg = ((headingDeg(fromQuaternion(vehicle.radar.xyzw), axis) - trueDeg + 540) % 360) - 180
  const sigmaDeg = vehicle.radar.sigmaDeg[2]
  return { yaw: { errorDeg, sigmaDeg }, note: `vehicle yaw ${errorDeg.toFixed(2)}±${sigmaDeg.toFixed(2)};` }
}

export const yawErrorsOf = (runs) => runs.flatMap(({ yaw }) => (yaw ? [Math.abs(yaw.errorDeg)] : []))

export const WORST_YAW = [
  'Worst yaw against the vehicle, °',
  (runs) => {
    const errors = yawErrorsOf(runs)
    if (errors.length === 0) return '–'
    return largest(errors).toFixed(2) + (errors.length < runs.length ? ` (${errors.length} have one)` : '')
  },
]
