import type { ImuTrack, TrackPoint } from '../../inertial/ImuTrack.ts'
import * as so3 from '../../lie/so3.ts'
import * as mat3 from '../../math/mat3.ts'
import type { Mat3 } from '../../math/mat3.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Vec3 } from '../../math/vec3.ts'

/** In the IMU's frame, which leaves out position and heading: Doppler sees neither. */
export interface KnotState {
  v: Vec3
  g: Vec3
  gyroBias: Vec3
  accelBias: Vec3
}

/** Accelerations enter only the time offset's Jacobian, where noise would pass for information. */
export const ACCELERATION_SPAN_S = 0.1

/** The raw IMU at one knot, and since the one before, in that earlier knot's frame. */
export interface ImuStep {
  durationS: number
  turn: Mat3
  gainedMps: Vec3
  /** ∫ turn dt, through which both biases act. */
  exposureS: Mat3
  unseenS2: number
  rateRadS: Vec3
  spinUpRadS2: Vec3
  forceMps2: Vec3
}

export function imuSteps(track: ImuTrack, timesS: readonly number[]): ImuStep[] {
  let before: TrackPoint = track.at(timesS[0]!)
  return timesS.map((timeS, k) => {
    const durationS = timeS - (timesS[k - 1] ?? timeS)
    const here = track.at(timeS)
    const back = mat3.transpose(before.attitude)
    const halfway = track.at(timeS - durationS / 2).attitude
    const simpson = mat3.add(mat3.add(before.attitude, here.attitude), mat3.scale(halfway, 4))
    const reachS = ACCELERATION_SPAN_S / 2
    const step = {
      durationS,
      turn: mat3.mul(back, here.attitude),
      gainedMps: mat3.apply(back, vec3.sub(here.velocityMps, before.velocityMps)),
      exposureS: mat3.scale(mat3.mul(back, simpson), durationS / 6),
      unseenS2: here.unseenS2 - before.unseenS2,
      rateRadS: track.rateRadS(timeS),
      spinUpRadS2: vec3.scale(
        vec3.sub(track.rateRadS(timeS + reachS), track.rateRadS(timeS - reachS)),
        0.5 / reachS,
      ),
      forceMps2: track.forceMps2(timeS, ACCELERATION_SPAN_S),
    }
    before = here
    return step
  })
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

/** How the radar moves, in the IMU's axes. */
export interface RadarMotion {
  velocityMps: Vec3
  rateRadS: Vec3
  /** The rate of change of `velocityMps`. */
  changeMps2: Vec3
}

export function radarMotion(state: KnotState, step: ImuStep, leverM: Vec3): RadarMotion {
  const rateRadS = vec3.sub(step.rateRadS, state.gyroBias)
  return {
    velocityMps: vec3.add(state.v, vec3.cross(rateRadS, leverM)),
    rateRadS,
    changeMps2: vec3.add(velocityChange(state, step), vec3.cross(step.spinUpRadS2, leverM)),
  }
}

/** v̇ = a − bₐ + g − ω × v */
export const velocityChange = ({ v, g, gyroBias, accelBias }: KnotState, step: ImuStep): Vec3 =>
  vec3.sub(vec3.add(vec3.sub(step.forceMps2, accelBias), g), vec3.cross(vec3.sub(step.rateRadS, gyroBias), v))

/** The parameters that all knots share: the seven axes, then the relative error of the Doppler scale. */
export const PARAMETER_COUNT = 8

/** One column a parameter: how it changes the radar's velocity as the IMU's axes see it. */
export function parameterColumns(motions: readonly RadarMotion[]): Float64Array[] {
  const columns = Array.from({ length: PARAMETER_COUNT }, () => new Float64Array(3 * motions.length))
  motions.forEach(({ velocityMps, rateRadS, changeMps2 }, k) => {
    const [byRotation, byLever] = [mat3.skew(velocityMps), mat3.skew(rateRadS)]
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        columns[j]![3 * k + i] = byRotation[3 * i + j]!
        columns[3 + j]![3 * k + i] = byLever[3 * i + j]!
      }
      columns[6]![3 * k + i] = changeMps2[i]!
      columns[7]![3 * k + i] = velocityMps[i]!
    }
  })
  return columns
}
