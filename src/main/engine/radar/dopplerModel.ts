import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'

// The one model of what Doppler measures: a static point shows −d·u, where u = Rᵀ·(v + ω×t) at t_radar + offset.

/** How the IMU moves, in its own frame. */
export interface BodyMotion {
  velocityMps: Vec3
  /** The rate of change of `velocityMps`. */
  changeMps2: Vec3
  rateRadS: Vec3
  spinUpRadS2: Vec3
}

/** The velocity of a point fixed to the IMU, in the IMU's axes. */
export const velocityAt = (velocityMps: Vec3, rateRadS: Vec3, leverM: Vec3): Vec3 =>
  vec3.add(velocityMps, vec3.cross(rateRadS, leverM))

/** How the point at `leverM` moves, in the IMU's axes. */
export const motionAt = (body: BodyMotion, leverM: Vec3): BodyMotion => ({
  velocityMps: velocityAt(body.velocityMps, body.rateRadS, leverM),
  changeMps2: velocityAt(body.changeMps2, body.spinUpRadS2, leverM),
  rateRadS: body.rateRadS,
  spinUpRadS2: body.spinUpRadS2,
})

/** For each of the seven axes, how it changes what the radar measures of its motion, seen in the IMU's axes. */
export function mountColumns({
  velocityMps: [x, y, z],
  rateRadS: [p, q, r],
  changeMps2,
}: BodyMotion): Vec3[] {
  return [[0, z, -y], [-z, 0, x], [y, -x, 0], [0, r, -q], [-r, 0, p], [q, -p, 0], changeMps2]
}
