import * as mat3 from './mat3.ts'
import type { Mat3 } from './mat3.ts'
import type { Random } from './Random.ts'
import { clamp } from './statistics.ts'
import { radians } from './units.ts'
import * as vec3 from './vec3.ts'
import type { Vec3 } from './vec3.ts'

/** Hamilton convention, in the order x, y, z, w. */
export type Quaternion = readonly [number, number, number, number]

export function fromQuaternion([x, y, z, w]: Quaternion): Mat3 {
  const s = 2 / (x * x + y * y + z * z + w * w)
  // prettier-ignore
  return [
    1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w),
    s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w),
    s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y),
  ]
}

/** Unit length, with w ≥ 0. */
export function toQuaternion(R: Mat3): Quaternion {
  // Each row is the quaternion times one of its components; the largest loses the fewest digits.
  const rows: Quaternion[] = [
    [1 + R[0] - R[4] - R[8], R[1] + R[3], R[2] + R[6], R[7] - R[5]],
    [R[1] + R[3], 1 - R[0] + R[4] - R[8], R[5] + R[7], R[2] - R[6]],
    [R[2] + R[6], R[5] + R[7], 1 - R[0] - R[4] + R[8], R[3] - R[1]],
    [R[7] - R[5], R[2] - R[6], R[3] - R[1], 1 + R[0] + R[4] + R[8]],
  ]
  let best = 3
  for (let i = 0; i < 3; i++) if (rows[i]![i]! > rows[best]![best]!) best = i
  const [x, y, z, w] = rows[best]!
  const s = (w < 0 ? -1 : 1) / Math.hypot(x, y, z, w)
  return [x * s, y * s, z * s, w * s]
}

/** R = Rz(yaw)·Ry(pitch)·Rx(roll), as in ROS and URDF. */
export function fromRollPitchYaw([roll, pitch, yaw]: Vec3): Mat3 {
  const [sr, cr] = [Math.sin(roll), Math.cos(roll)]
  const [sp, cp] = [Math.sin(pitch), Math.cos(pitch)]
  const [sy, cy] = [Math.sin(yaw), Math.cos(yaw)]
  // prettier-ignore
  return [
    cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr,
    sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr,
    -sp, cp * sr, cp * cr,
  ]
}

/** At pitch ±90° roll and yaw turn about one axis; the whole turn is then given as yaw. */
export function toRollPitchYaw(R: Mat3): Vec3 {
  const cosPitch = Math.hypot(R[7], R[8])
  const roll = cosPitch < 1e-9 ? 0 : Math.atan2(R[7], R[8])
  // Yaw is taken with the roll undone, so the three stay consistent close to the pole as well.
  const [sr, cr] = [Math.sin(roll), Math.cos(roll)]
  return [roll, Math.atan2(-R[6], cosPitch), Math.atan2(sr * R[2] - cr * R[1], cr * R[4] - sr * R[5])]
}

/** A free pitch may pass the pole a little, but not so far that a roll of 0 could mean upside down. */
const MAX_FREE_PITCH_RAD = radians(100)

/**
 * The rotation nearest to R that has those of roll, pitch and yaw that are defined. Merely replacing them in R's
 * own three can end far away: near the pole those are noise, and every rotation has a second set beyond it.
 */
export function nearestWithAngles(R: Mat3, fixed: readonly (number | undefined)[]): Mat3 {
  if (fixed.every((angle) => angle === undefined)) return R
  const closeness = (angles: number[]): number =>
    mat3.trace(mat3.mul(mat3.transpose(R), fromRollPitchYaw(vec3.at(angles))))
  const climb = (start: number[]): number[] => {
    const angles = start.map((angle, i) => fixed[i] ?? angle)
    for (let step = 0; step < 12; step++) {
      const i = step % 3
      if (fixed[i] !== undefined) continue
      // In each angle, closeness is a constant plus a sinusoid.
      const at = (quarters: number): number => closeness(angles.with(i, (quarters * Math.PI) / 2))
      const best = Math.atan2(at(1) - at(-1), at(0) - at(2))
      angles[i] = i === 1 ? clamp(best, -MAX_FREE_PITCH_RAD, MAX_FREE_PITCH_RAD) : best
    }
    return angles
  }
  const [roll, pitch, yaw] = toRollPitchYaw(R)
  const [own, beyond] = [climb([roll, pitch, yaw]), climb([roll + Math.PI, Math.PI - pitch, yaw + Math.PI])]
  return fromRollPitchYaw(vec3.at(closeness(beyond) > closeness(own) ? beyond : own))
}

/** Uniform over all rotations. */
export const randomRotation = (random: Random): Mat3 =>
  fromQuaternion([random.normal(), random.normal(), random.normal(), random.normal()])
