import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import * as so3 from '../../../../shared/math/so3.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { ImuTrack, TrackPoint } from '../../inertial/ImuTrack.ts'

/** In the IMU's frame, which leaves out position and heading: Doppler sees neither. */
export interface KnotState {
  v: Vec3
  g: Vec3
  gyroBias: Vec3
  accelBias: Vec3
}

/** The raw IMU from one time to another, which may be earlier, in the frame of the first. */
export interface ImuStep {
  durationS: number
  turn: Mat3
  gainedMps: Vec3
  /** ∫ turn dt, through which both biases act. */
  exposureS: Mat3
  unseenS2: number
}

export function imuStep(
  track: ImuTrack,
  fromS: number,
  from: TrackPoint,
  toS: number,
  to = track.at(toS),
): ImuStep {
  const durationS = toS - fromS
  const back = mat3.transpose(from.attitude)
  const halfway = track.at(fromS + durationS / 2).attitude
  const simpson = mat3.add(mat3.add(from.attitude, to.attitude), mat3.scale(halfway, 4))
  return {
    durationS,
    turn: mat3.mul(back, to.attitude),
    gainedMps: mat3.apply(back, vec3.sub(to.velocityMps, from.velocityMps)),
    exposureS: mat3.scale(mat3.mul(back, simpson), durationS / 6),
    unseenS2: Math.abs(to.unseenS2 - from.unseenS2),
  }
}

export interface Propagation {
  v: Vec3
  g: Vec3
  /** ∂v/∂v and ∂g/∂g; times the duration, ∂v/∂g. */
  carry: Mat3
  vByGyroBias: Mat3
  vByAccelBias: Mat3
  gByGyroBias: Mat3
}

export function propagate({ v, g, gyroBias, accelBias }: KnotState, step: ImuStep): Propagation {
  // The gyro's bias turns the integrated frame away; on average, the force is gathered at half that turn.
  const halfDrift = so3.exp(vec3.scale(mat3.apply(step.exposureS, gyroBias), 0.5))
  const back = mat3.transpose(step.turn)
  const halfCarry = mat3.mul(back, halfDrift)
  const carry = mat3.mul(halfCarry, halfDrift)
  const falling = mat3.apply(carry, vec3.addScaled(v, g, step.durationS))
  const pushed = mat3.apply(halfCarry, vec3.sub(step.gainedMps, mat3.apply(step.exposureS, accelBias)))
  const nextG = mat3.apply(carry, g)
  const turnByBias = mat3.scale(mat3.mul(halfCarry, step.exposureS), -1)
  return {
    v: vec3.add(falling, pushed),
    g: nextG,
    carry,
    vByGyroBias: mat3.mul(mat3.skew(vec3.addScaled(falling, pushed, 0.5)), turnByBias),
    vByAccelBias: turnByBias,
    gByGyroBias: mat3.mul(mat3.skew(nextG), turnByBias),
  }
}
