import type { Mat3 } from './math/mat3.ts'
import type { Vec3 } from './math/vec3.ts'

/** p_imu = rotation·p_radar + translationM, and t_imu = t_radar + timeOffsetS. */
export interface Mount {
  rotation: Mat3
  translationM: Vec3
  timeOffsetS: number
}
