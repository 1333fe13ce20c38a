import * as mat3 from '../math/mat3.ts'
import type { Mat3 } from '../math/mat3.ts'
import { fromRollPitchYaw } from '../math/rotation.ts'
import { log } from '../math/so3.ts'
import { GRAVITY_MPS2 } from '../math/units.ts'
import { add, addScaled, cross, normalize, scale, sub, type Vec3 } from '../math/vec3.ts'
import { easedRamp, type Signal } from './signals.ts'

/** In a world frame with z up: p_world = attitude·p + positionM. */
export interface Pose {
  attitude: Mat3
  positionM: Vec3
}

/** The IMU's pose against the IMU's clock. Everything the sensors report is differenced from it. */
export type Trajectory = (timeS: number) => Pose

/** Half the span of a central difference: short for the motion, long for rounding. */
export const DIFFERENCE_S = 1e-3

export function velocityOf(trajectory: Trajectory, timeS: number): Vec3 {
  const change = sub(trajectory(timeS + DIFFERENCE_S).positionM, trajectory(timeS - DIFFERENCE_S).positionM)
  return scale(change, 0.5 / DIFFERENCE_S)
}

/** What a perfect IMU reads. */
export function inertialsOf(trajectory: Trajectory, timeS: number): { gyroRadS: Vec3; accelMps2: Vec3 } {
  const before = trajectory(timeS - DIFFERENCE_S)
  const now = trajectory(timeS)
  const after = trajectory(timeS + DIFFERENCE_S)
  return {
    gyroRadS: scale(log(mat3.mul(mat3.transpose(before.attitude), after.attitude)), 0.5 / DIFFERENCE_S),
    accelMps2: mat3.applyTransposed(now.attitude, specificForce(before, now, after, DIFFERENCE_S)),
  }
}

function specificForce(before: Pose, now: Pose, after: Pose, stepS: number): Vec3 {
  const bend = add(sub(before.positionM, now.positionM), sub(after.positionM, now.positionM))
  return addScaled([0, 0, GRAVITY_MPS2], bend, 1 / stepS ** 2)
}

/** The same path, after standing still for `restS` and then setting off smoothly. */
export const afterRest = (path: Trajectory, restS: number, setOffS = 2): Trajectory =>
  restS > 0 ? (timeS) => path(setOffS * easedRamp((timeS - restS) / setOffS)) : path

/** Flies a level path as a multirotor must: tilted so that its z axis lies along the thrust. */
export function flown(path: Trajectory): Trajectory {
  // Wider than DIFFERENCE_S, as the result is differenced once more for the gyro.
  const stepS = 0.02
  return (timeS) => {
    const now = path(timeS)
    const z = normalize(specificForce(path(timeS - stepS), now, path(timeS + stepS), stepS))
    const y = normalize(cross(z, mat3.column(now.attitude, 0)))
    return { attitude: mat3.transpose([...cross(y, z), ...y, ...z]), positionM: now.positionM }
  }
}

/**
 * Rolls on level ground. Speed is in m/s, curvature in 1/m, positive to the left. The wheels slide outward by
 * `slipRadPerMps2` of the sideways acceleration.
 */
export function driven(speed: Signal, curvature: Signal, slipRadPerMps2 = 0): Trajectory {
  const knotS = 0.05
  // A state is x, y and heading.
  const knots: Vec3[] = [[0, 0, 0]]

  function rungeKutta(state: Vec3, fromS: number, stepS: number): Vec3 {
    const slope = (timeS: number, [, , heading]: Vec3): Vec3 => {
      const [speedMps, perM] = [speed(timeS), curvature(timeS)]
      const course = heading - slipRadPerMps2 * speedMps * Math.abs(speedMps) * perM
      return scale([Math.cos(course), Math.sin(course), perM], speedMps)
    }
    const k1 = slope(fromS, state)
    const k2 = slope(fromS + stepS / 2, addScaled(state, k1, stepS / 2))
    const k3 = slope(fromS + stepS / 2, addScaled(state, k2, stepS / 2))
    const k4 = slope(fromS + stepS, addScaled(state, k3, stepS))
    return addScaled(state, addScaled(add(k1, k4), add(k2, k3), 2), stepS / 6)
  }

  return (timeS) => {
    const knot = Math.max(0, Math.floor(timeS / knotS))
    while (knots.length <= knot) knots.push(rungeKutta(knots.at(-1)!, (knots.length - 1) * knotS, knotS))
    const [x, y, heading] = rungeKutta(knots[knot]!, knot * knotS, timeS - knot * knotS)
    return { attitude: fromRollPitchYaw([0, 0, heading]), positionM: [x, y, 0] }
  }
}
