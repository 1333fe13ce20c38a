import { Matrix, solve } from 'ml-matrix'
import type { SensorFlaws } from '../../../shared/calibration/result.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import { range } from '../../../shared/math/statistics.ts'
import { radians } from '../../../shared/math/units.ts'
import { add, cross, dot, norm, scale, sub, ZERO, type Vec3 } from '../../../shared/math/vec3.ts'
import { inertialsOf, velocityOf, type Trajectory } from '../../../shared/motion/trajectory.ts'
import { mountColumns, velocityAt } from '../radar/dopplerModel.ts'

/** The rig as far as it is known, in the IMU frame. */
export interface RigModel {
  /** Its columns are the manoeuvres' forward, left and up. */
  frame: Mat3
  leverM: Vec3
  /** Σ d·dᵀ over the directions of a scan's points. */
  spread: Mat3
  scanRateHz: number
  /** Once they have been solved for: the antenna's axes, and how well the sensors' flaws are known so far. */
  flaws?: { look: Vec3; top: Vec3; sensors: SensorFlaws }
}

/** A typical single-chip radar, erring on the noisy side. They scale all manoeuvres much alike. */
const DOPPLER_NOISE_MPS = 0.06
const ANGLE_NOISE_RAD = 0.05
/** The IMU gives changes of velocity, good for about this long: each stretch has its own velocity and gravity. */
const STRETCH_S = 3
const SCANS_PER_STRETCH = 12
const MOUNT_AXES = 7
/** A multirotor's slow rocking cannot tell Doppler's scale from the lever arm's height. */
const SCALE_SIGMA = 0.015

/** The flaws that a motion may confuse with the mount: the sigma of each, and what it does to the velocity. */
function flawsOf({ flaws }: RigModel): { sigma: number; column: (velocityMps: Vec3) => Vec3 }[] {
  const ofScale = {
    sigma: flaws?.sensors.radar.dopplerScaleError.sigma ?? SCALE_SIGMA,
    column: (u: Vec3) => u,
  }
  if (!flaws) return [ofScale]
  const { look, top, sensors } = flaws
  const { azimuthScaleError, elevationScaleError, azimuthDegPerMps, dopplerZeroMps } = sensors.radar
  const along = (axis: Vec3) => (u: Vec3) => scale(axis, dot(u, axis))
  return [
    ofScale,
    { sigma: dopplerZeroMps.sigma, column: () => look },
    { sigma: azimuthScaleError?.sigma ?? 0, column: along(cross(top, look)) },
    { sigma: elevationScaleError?.sigma ?? 0, column: along(top) },
    { sigma: radians(azimuthDegPerMps?.sigma ?? 0), column: (u: Vec3) => scale(cross(top, u), dot(u, look)) },
  ].filter(({ sigma }) => sigma > 0)
}

/** Fisher information on the seven axes that each second of a periodic motion yields through Doppler. */
export function informationRate(path: Trajectory, periodS: number, rig: RigModel): Matrix {
  const motionAt = (timeS: number) => {
    const imuFromWorld = mat3.mul(rig.frame, mat3.transpose(path(timeS).attitude))
    const rate = mat3.apply(rig.frame, inertialsOf(path, timeS).gyroRadS)
    const velocity = velocityAt(mat3.apply(imuFromWorld, velocityOf(path, timeS)), rate, rig.leverM)
    return { imuFromWorld, rate, velocity }
  }
  const flaws = flawsOf(rig)
  const spread = Matrix.from1DArray(3, 3, [...rig.spread])

  const lagSigmaS = rig.flaws?.sensors.imu.accelLagS.sigma || 1e-6
  const stepS = STRETCH_S / SCANS_PER_STRETCH
  /** In the world: what a second of the accelerometer's lag has taken off the velocity so far. */
  let lagged = ZERO

  /** To be called scan after scan. */
  function scanInformation(timeS: number): Matrix {
    const forceAt = (atS: number): Vec3 => inertialsOf(path, atS).accelMps2
    const jerk = sub(forceAt(timeS), forceAt(timeS - stepS))
    lagged = add(lagged, mat3.apply(path(timeS - stepS / 2).attitude, jerk))
    const { imuFromWorld, rate, velocity } = motionAt(timeS)
    const change = scale(sub(motionAt(timeS + 0.01).velocity, velocity), 100)
    const columns = [
      ...mountColumns({ velocityMps: velocity, rateRadS: rate, changeMps2: change, spinUpRadS2: ZERO }),
      ...flaws.map(({ column }) => column(velocity)),
      mat3.apply(imuFromWorld, lagged),
      ...[1, timeS].flatMap((factor) => range(3).map((j) => scale(mat3.column(imuFromWorld, j), factor))),
    ]
    // Of the radar's velocity, in IMU axes.
    const jacobian = new Matrix(columns.map((column) => [...column])).transpose()
    const variance = DOPPLER_NOISE_MPS ** 2 + (ANGLE_NOISE_RAD * norm(velocity)) ** 2
    return jacobian.transpose().mmul(spread).mmul(jacobian).div(variance)
  }

  const stretches = Math.ceil((2 * periodS) / STRETCH_S)
  const sigmas = [...flaws.map(({ sigma }) => sigma), lagSigmaS]
  const total = Matrix.diag([...range(MOUNT_AXES).map(() => 0), ...sigmas.map((sigma) => sigma ** -2)])
  for (let stretch = 0; stretch < stretches; stretch++) {
    const scans = range(SCANS_PER_STRETCH).map((i) => scanInformation(stretch * STRETCH_S + i * stepS))
    total.add(marginal(scans.reduce((a, b) => a.add(b)).mul(rig.scanRateHz * stepS), total.rows))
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
