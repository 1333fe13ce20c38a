import { Matrix, solve } from 'ml-matrix'
import * as mat3 from '../math/mat3.ts'
import type { Mat3 } from '../math/mat3.ts'
import { range } from '../math/statistics.ts'
import { add, cross, norm, scale, sub, type Vec3 } from '../math/vec3.ts'
import { inertialsOf, velocityOf, type Trajectory } from '../simulation/trajectory.ts'

/** The rig as far as it is known, in the IMU frame. */
export interface RigModel {
  /** Its columns are the manoeuvres' forward, left and up. */
  frame: Mat3
  leverM: Vec3
  /** Σ d·dᵀ over the directions of a scan's points. */
  spread: Mat3
  scanRateHz: number
}

/** A typical single-chip radar, erring on the noisy side. They scale all manoeuvres much alike. */
const DOPPLER_NOISE_MPS = 0.06
const ANGLE_NOISE_RAD = 0.05
/** The IMU gives changes of velocity, good for about this long: each stretch has its own velocity and gravity. */
const STRETCH_S = 3
const SCANS_PER_STRETCH = 12
const MOUNT_AXES = 7
/** The scale of Doppler is unknown too: a multirotor's slow rocking cannot tell it from the lever arm's height. */
const SCALE_SIGMA = 0.015
const SHARED = MOUNT_AXES + 1

/** Fisher information on the seven axes that each second of a periodic motion yields through Doppler. */
export function informationRate(path: Trajectory, periodS: number, rig: RigModel): Matrix {
  const motionAt = (timeS: number) => {
    const imuFromWorld = mat3.mul(rig.frame, mat3.transpose(path(timeS).attitude))
    const rate = mat3.apply(rig.frame, inertialsOf(path, timeS).gyroRadS)
    const velocity = add(mat3.apply(imuFromWorld, velocityOf(path, timeS)), cross(rate, rig.leverM))
    return { imuFromWorld, rate, velocity }
  }
  const spread = Matrix.from1DArray(3, 3, [...rig.spread])

  function scanInformation(timeS: number): Matrix {
    const { imuFromWorld, rate, velocity } = motionAt(timeS)
    const change = scale(sub(motionAt(timeS + 0.01).velocity, velocity), 100)
    const [byRotation, byLever, byGravity] = [
      mat3.skew(velocity),
      mat3.skew(rate),
      mat3.scale(imuFromWorld, timeS),
    ]
    // Of the radar's velocity, in IMU axes.
    const jacobian = new Matrix(
      change.map((byOffset, row) => {
        const of = (m: Mat3): number[] => m.slice(3 * row, 3 * row + 3)
        return [
          ...of(byRotation),
          ...of(byLever),
          byOffset,
          velocity[row]!,
          ...of(imuFromWorld),
          ...of(byGravity),
        ]
      }),
    )
    const variance = DOPPLER_NOISE_MPS ** 2 + (ANGLE_NOISE_RAD * norm(velocity)) ** 2
    return jacobian.transpose().mmul(spread).mmul(jacobian).div(variance)
  }

  const stretches = Math.ceil((2 * periodS) / STRETCH_S)
  const stepS = STRETCH_S / SCANS_PER_STRETCH
  const total = new Matrix(SHARED, SHARED).set(MOUNT_AXES, MOUNT_AXES, SCALE_SIGMA ** -2)
  for (let stretch = 0; stretch < stretches; stretch++) {
    const scans = range(SCANS_PER_STRETCH).map((i) => scanInformation(stretch * STRETCH_S + i * stepS))
    total.add(marginal(scans.reduce((a, b) => a.add(b)).mul(rig.scanRateHz * stepS), SHARED))
  }
  return marginal(total, MOUNT_AXES).div(stretches * STRETCH_S)
}

/** The information on the first `count` unknowns when the others are unknown too. */
function marginal(joint: Matrix, count: number): Matrix {
  const [kept, others] = [range(count), range(joint.rows).slice(count)]
  const coupling = joint.selection(others, kept)
  // A flat or blind radar leaves some of the others with no information at all.
  const own = joint.selection(others, others).add(Matrix.eye(others.length).mul(1e-6))
  return joint.selection(kept, kept).sub(coupling.transpose().mmul(solve(own, coupling)))
}

/** (P⁻¹ + J)⁻¹ in a form that allows a singular P, as it is when values are given. */
export const informed = (covariance: Matrix, information: Matrix): Matrix =>
  solve(Matrix.eye(MOUNT_AXES).add(covariance.mmul(information)), covariance)
