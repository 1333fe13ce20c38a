import * as mat3 from '../math/mat3.ts'
import type { Mat3 } from '../math/mat3.ts'
import * as so3 from '../math/so3.ts'
import * as vec3 from '../math/vec3.ts'
import type { Vec3 } from '../math/vec3.ts'

/** p_imu = rotation·p_radar + translationM, and t_imu = t_radar + timeOffsetS. */
export interface Mount {
  rotation: Mat3
  translationM: Vec3
  timeOffsetS: number
}

/** a less b: rotation about the IMU's axes (rad), translation (m), time offset (s). */
export const mountDifference = (a: Mount, b: Mount): number[] => [
  ...so3.difference(a.rotation, b.rotation),
  ...vec3.sub(a.translationM, b.translationM),
  a.timeOffsetS - b.timeOffsetS,
]

/** The inverse of `mountDifference`. */
export const movedMount = (mount: Mount, change: readonly number[]): Mount => ({
  rotation: mat3.mul(so3.exp(vec3.at(change)), mount.rotation),
  translationM: vec3.add(mount.translationM, vec3.at(change, 3)),
  timeOffsetS: mount.timeOffsetS + change[6]!,
})
