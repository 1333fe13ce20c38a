import type { Mat3 } from './mat3.ts'
import type { Random } from './Random.ts'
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

/** Uniform over all rotations. */
export const randomRotation = (random: Random): Mat3 =>
  fromQuaternion([random.normal(), random.normal(), random.normal(), random.normal()])
