import { Matrix, solve } from 'ml-matrix'
import * as mat3 from '../math/mat3.ts'
import type { Mat3 } from '../math/mat3.ts'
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
const SCANS = 32
const MOUNT_AXES = 7
/**
 * The IMU gives changes of velocity only, so a stretch has its own starting velocity and error in gravity. Last
 * comes the scale of Doppler, which a multirotor's slow rocking cannot tell from the height of the lever arm.
 */
const NUISANCES = 7
const SCALE_SIGMA = 0.015

/** Fisher information on the seven axes that each second of a periodic motion yields through Doppler. */
export function informationRate(path: Trajectory, periodS: number, rig: RigModel): Matrix {
  const motionAt = (timeS: number) => {
    const imuFromWorld = mat3.mul(rig.frame, mat3.transpose(path(timeS).attitude))
    const rate = mat3.apply(rig.frame, inertialsOf(path, timeS).gyroRadS)
    const velocity = add(mat3.apply(imuFromWorld, velocityOf(path, timeS)), cross(rate, rig.leverM))
    return { imuFromWorld, rate, velocity }
  }
  const size = MOUNT_AXES + NUISANCES
  const joint = Matrix.eye(size, size, 1e-9)
  const spread = Matrix.from1DArray(3, 3, [...rig.spread])
  const spanS = 2 * periodS
  for (let scan = 0; scan < SCANS; scan++) {
    const timeS = (spanS * scan) / SCANS
    const { imuFromWorld, rate, velocity } = motionAt(timeS)
    const change = scale(sub(motionAt(timeS + 0.01).velocity, velocity), 100)
    const [byRotation, byLever] = [mat3.skew(velocity), mat3.skew(rate)]
    // Of the radar's velocity, in IMU axes.
    const jacobian = new Matrix(
      change.map((byOffset, row) => {
        const of = (m: Mat3): number[] => m.slice(3 * row, 3 * row + 3)
        return [
          ...of(byRotation),
          ...of(byLever),
          byOffset,
          ...of(imuFromWorld),
          ...of(mat3.scale(imuFromWorld, timeS)),
          velocity[row]!,
        ]
      }),
    )
    const variance = DOPPLER_NOISE_MPS ** 2 + (ANGLE_NOISE_RAD * norm(velocity)) ** 2
    joint.add(jacobian.transpose().mmul(spread).mmul(jacobian).div(variance))
  }
  const [last, end] = [MOUNT_AXES - 1, size - 1]
  joint.mul((rig.scanRateHz * spanS) / SCANS)
  joint.set(end, end, joint.get(end, end) + SCALE_SIGMA ** -2)
  const coupling = joint.subMatrix(MOUNT_AXES, end, 0, last)
  const lost = coupling.transpose().mmul(solve(joint.subMatrix(MOUNT_AXES, end, MOUNT_AXES, end), coupling))
  return joint.subMatrix(0, last, 0, last).sub(lost).div(spanS)
}

/** (P⁻¹ + J)⁻¹ in a form that allows a singular P, as it is when values are given. */
export const informed = (covariance: Matrix, information: Matrix): Matrix =>
  solve(Matrix.eye(MOUNT_AXES).add(covariance.mmul(information)), covariance)
