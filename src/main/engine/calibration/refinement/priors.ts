import { Matrix } from 'ml-matrix'
import * as so3 from '../../lie/so3.ts'
import * as mat3 from '../../math/mat3.ts'
import type { Mat3 } from '../../math/mat3.ts'
import { fromQuaternion } from '../../math/rotation.ts'
import { radians } from '../../math/units.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Vec3 } from '../../math/vec3.ts'
import { mountDifference, type Mount } from '../../Mount.ts'
import type { CalibrationSettings } from '../settings.ts'
import type { Evidence } from './Evidence.ts'

/** Any rotation, any lever arm of the rig's size, any offset in the searched range. A guess only centres them. */
export function priorSigmas(mount: Mount, { guess }: CalibrationSettings): number[] {
  const rotation = radians(100)
  const leverM = Math.hypot(
    0.5,
    vec3.norm(vec3.sub(mount.translationM, guess?.translationM ?? vec3.ZERO)) / 2,
  )
  return [rotation, rotation, rotation, leverM, leverM, leverM, 0.3]
}

/** The guess; failing that, an upright radar at the IMU's origin. */
export function priorMount(mount: Mount, up: Vec3, { guess }: CalibrationSettings, offsetS: number): Mount {
  return {
    rotation: guess?.xyzw ? fromQuaternion(guess.xyzw) : upright(mount.rotation, up),
    translationM: guess?.translationM ?? vec3.ZERO,
    timeOffsetS: offsetS,
  }
}

function upright(rotation: Mat3, up: Vec3): Mat3 {
  const top = mat3.column(rotation, 2)
  const axis = vec3.cross(top, up)
  const angle = Math.atan2(vec3.norm(axis), vec3.dot(top, up))
  return mat3.mul(so3.exp(vec3.scale(vec3.normalize(axis), angle)), rotation)
}

/** The pull of a belief that the mount is `target`. */
export function pullToward(target: Mount, mount: Mount, information: Matrix): Evidence {
  return { information, gradient: information.mmul(Matrix.columnVector(mountDifference(target, mount))) }
}
