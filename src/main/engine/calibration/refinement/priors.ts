import { Matrix, pseudoInverse } from 'ml-matrix'
import * as so3 from '../../lie/so3.ts'
import * as mat3 from '../../math/mat3.ts'
import type { Mat3 } from '../../math/mat3.ts'
import { fromQuaternion, fromRollPitchYaw, toRollPitchYaw } from '../../math/rotation.ts'
import { radians } from '../../math/units.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Vec3 } from '../../math/vec3.ts'
import { mountDifference, type Mount } from '../../Mount.ts'
import { toleranceByAxis, tolerancesOf, type CalibrationSettings, type GivenValues } from '../settings.ts'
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

/** The mount with the user's values put in. */
export function withGiven(mount: Mount, given: GivenValues = {}): Mount {
  const angles = givenAngles(given)
  const own = toRollPitchYaw(mount.rotation)
  const [x, y, z] = mount.translationM
  return {
    rotation: angles.some((angle) => angle !== undefined)
      ? fromRollPitchYaw(vec3.at(angles.map((angle, i) => (angle === undefined ? own[i]! : radians(angle)))))
      : mount.rotation,
    translationM: [given.xM ?? x, given.yM ?? y, given.zM ?? z],
    timeOffsetS: given.timeOffsetS ?? mount.timeOffsetS,
  }
}

const givenAngles = (given: GivenValues): (number | undefined)[] => [
  given.rollDeg,
  given.pitchDeg,
  given.yawDeg,
]

/** Projects a change of the mount onto what the user's values fix. For angles, that is all the others cannot turn. */
export function givenSubspace(mount: Mount, given: GivenValues = {}): Matrix {
  const yaw = toRollPitchYaw(mount.rotation)[2]
  const eulerAxes = [mat3.column(mount.rotation, 0), [-Math.sin(yaw), Math.cos(yaw), 0], [0, 0, 1]]
  const free = eulerAxes.filter((_, i) => givenAngles(given)[i] === undefined)
  const fixed = Matrix.eye(3)
  if (free.length === 3) fixed.fill(0)
  else if (free.length > 0) fixed.sub(pseudoInverse(new Matrix(free), 1e-6).mmul(new Matrix(free)))
  const rest = [given.xM, given.yM, given.zM, given.timeOffsetS].map((value) => Number(value !== undefined))
  return Matrix.diag([0, 0, 0, ...rest]).setSubMatrix(fixed, 0, 0)
}

/** What a spirit level, a tape and a data sheet are good for; users who ask for more are taken to measure better. */
export function givenSigmas(settings: CalibrationSettings): number[] {
  const usual = [radians(0.5), radians(0.5), radians(0.5), 0.005, 0.005, 0.005, 0.001]
  return toleranceByAxis(tolerancesOf(settings)).map((tolerance, i) => Math.min(usual[i]!, tolerance / 4))
}

export function givenEvidence(mount: Mount, settings: CalibrationSettings): Evidence {
  const weights = Matrix.diag(givenSigmas(settings).map((sigma) => sigma ** -2))
  return pullToward(
    withGiven(mount, settings.given),
    mount,
    givenSubspace(mount, settings.given).mmul(weights),
  )
}
