import * as mat3 from '../../../shared/math/mat3.ts'
import * as so3 from '../../../shared/math/so3.ts'
import { GRAVITY_MPS2 } from '../../../shared/math/units.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import * as gal3 from '../lie/gal3.ts'
import type { GalileanTwist } from '../lie/gal3.ts'
import * as se23 from '../lie/se23.ts'
import type { ExtendedPose, ExtendedTwist } from '../lie/se23.ts'
import * as se3 from '../lie/se3.ts'
import type { Pose, Twist } from '../lie/se3.ts'

/** ξ = (T, b, L) */
export interface State {
  /** The IMU in the world. */
  readonly T: ExtendedPose
  /** Gyro bias, accelerometer bias and the virtual velocity bias. */
  readonly b: ExtendedTwist
  /** The radar in the IMU frame. */
  readonly L: Pose
}

/** u = (w, τ, μ): the IMU's reading, and the rates of change of the biases and of the mount. */
export interface Input {
  readonly w: GalileanTwist
  readonly tau: ExtendedTwist
  readonly mu: Twist
}

export const GRAVITY: Vec3 = [0, 0, -GRAVITY_MPS2]

/** g_N */
export const GRAVITY_TWIST: GalileanTwist = [vec3.ZERO, vec3.scale(GRAVITY, -1), vec3.ZERO, 1]

/** The input of a rigid rig with steady biases. */
export const imuInput = (gyro: Vec3, accel: Vec3): Input => ({
  w: [gyro, accel, vec3.ZERO, 1],
  tau: se23.ZERO,
  mu: [vec3.ZERO, vec3.ZERO],
})

/** w − Π_gal(3)(b) */
export const lessBias = ([omega, alpha, beta, gamma]: GalileanTwist, b: ExtendedTwist): GalileanTwist => [
  ...se23.addScaled([omega, alpha, beta], b, -1),
  gamma,
]

export const scaleTwist = ([omega, rho]: Twist, s: number): Twist => [
  vec3.scale(omega, s),
  vec3.scale(rho, s),
]

/** F_δt: the exact step of the radar-inertial system under a constant input. */
export function step({ T, b, L }: State, { w, tau, mu }: Input, dt: number): State {
  const fall = gal3.exp(gal3.scale(GRAVITY_TWIST, -dt))
  const motion = gal3.exp(gal3.scale(lessBias(w, b), dt))
  const { R, v, p } = gal3.mul(gal3.mul(fall, gal3.fromExtendedPose(T)), motion)
  return { T: { R, v, p }, b: se23.addScaled(b, tau, dt), L: se3.mul(L, se3.exp(scaleTwist(mu, dt))) }
}

export const radarPose = ({ T, L }: State): Pose => se3.mul(T, L)

/** The radar's velocity in its own frame. A static point in direction ρ has the Doppler hᵛ = −ρᵀ·(this). */
export const radarVelocity = ({ T, b, L }: State, gyro: Vec3): Vec3 =>
  mat3.applyTransposed(L.R, vec3.add(mat3.applyTransposed(T.R, T.v), vec3.cross(vec3.sub(gyro, b[0]), L.p)))

/** The IMU's readings at one instant. */
export interface ImuReading {
  gyro: Vec3
  gyroRate: Vec3
  accel: Vec3
}

/** The time derivative of `radarVelocity`, through which the time offset shows. */
export function radarAcceleration({ T, b, L }: State, { gyro, gyroRate, accel }: ImuReading): Vec3 {
  const inertial = vec3.add(vec3.sub(accel, b[1]), mat3.applyTransposed(T.R, GRAVITY))
  const turning = vec3.cross(vec3.sub(gyro, b[0]), mat3.applyTransposed(T.R, T.v))
  return mat3.applyTransposed(L.R, vec3.add(vec3.sub(inertial, turning), vec3.cross(gyroRate, L.p)))
}

/** hᵖ before its norm: where a point seen from the radar pose `past` lies for the radar at `now`. */
export const carryPoint = (now: Pose, past: Pose, point: Vec3): Vec3 =>
  mat3.applyTransposed(now.R, vec3.sub(se3.transform(past, point), now.p))

/** Inverting by transposing triples a rotation's rounding error at every step, unless it is removed. */
export const renormalize = ({ T, b, L }: State): State => ({
  T: { R: so3.renormalize(T.R), v: T.v, p: T.p },
  b,
  L: { R: so3.renormalize(L.R), p: L.p },
})
