import { Matrix } from 'ml-matrix'
import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import { toRollPitchYaw } from '../../../shared/math/rotation.ts'
import { range, sum } from '../../../shared/math/statistics.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { Measurement } from '../../../shared/motion/Guidance.ts'
import { informed } from './information.ts'

/**
 * The share of its target that each sigma should reach before the operator stops. A run that ended at its first
 * pass could fall back to `incomplete` with the last few samples.
 */
export const MARGIN = 0.85
/** Settled axes count for a little, which decides when none is short. */
const SETTLED_WEIGHT = 0.02
/** An axis that would take more turns than this counts for less, and one that motion cannot reveal for nothing. */
const MOST_TURNS = 20
const MOST_URGENT = 4

/** How far the axes are from their targets, which are sigmas: the sum of the logarithms of the excess. */
export function shortfall(covariance: Matrix, targets: readonly number[]): number {
  return sum(covariance.diag().map((variance, i) => Math.log(Math.max(1, variance / targets[i]! ** 2))))
}

/**
 * The time that each option saves. On each axis, what it brings is counted in turns of the best option for that
 * axis, and weighted by the turns still needed: a run lasts as long as its slowest axis.
 */
export function expectedGains(
  covariance: Matrix,
  options: readonly Matrix[],
  targets: readonly number[],
): number[] {
  const precisions = (of: Matrix): number[] => of.diag().map((variance) => 1 / Math.max(variance, 1e-12))
  const now = precisions(covariance)
  const brought = options.map((option) =>
    precisions(informed(covariance, option)).map((after, i) => after - now[i]!),
  )
  return brought.map((gains) =>
    sum(
      gains.map((gain, i) => {
        const wanted = (0.9 * MARGIN * targets[i]!) ** -2
        const pace = Math.max(wanted / MOST_TURNS, ...brought.map((other) => other[i]!))
        const turnsLeft = Math.max(0, wanted - now[i]!) / pace
        const saved = Math.min(gain / pace, turnsLeft)
        return saved * Math.min(turnsLeft, MOST_URGENT) + (SETTLED_WEIGHT * gain) / pace
      }),
    ),
  )
}

/**
 * Level driving looks the same to an upright radar and to one upside down, which no covariance shows, so a
 * vehicle's tilt is best treated as unknown about both level axes.
 */
export function withTiltUnknown(covariance: Matrix, up: Vec3): Matrix {
  const level = mat3.add(mat3.IDENTITY, mat3.scale(mat3.outer(up, up), -1))
  return Matrix.zeros(7, 7)
    .setSubMatrix(Matrix.from1DArray(3, 3, [...level]), 0, 0)
    .add(covariance)
}

const lever = (axis: 'x' | 'y' | 'z'): Measurement => ({
  key: `${axis}M`,
  label: `Lever arm ${axis}`,
  help: `From the IMU to the centre of the radar's antenna, along the IMU's ${axis} axis; negative if against it.`,
})

const angle = (name: 'roll' | 'pitch' | 'yaw', about: string): Measurement => ({
  key: `${name}Deg`,
  label: `Radar ${name}`,
  help: `How far the radar is turned from the IMU about ${about}, by the right-hand rule. Use an inclinometer or the drawing.`,
})

/** Roll, pitch, yaw, then x, y, z. */
const MEASUREMENTS = [
  angle('roll', "the radar's x axis"),
  angle('pitch', "the radar's y axis (before any roll)"),
  angle('yaw', "the IMU's z axis"),
  lever('x'),
  lever('y'),
  lever('z'),
]

/** The fewest measurements that bring rotation and lever arm within their targets. */
export function measurementsFor(
  covariance: Matrix,
  rotation: Mat3,
  targets: readonly number[],
): Measurement[] {
  const spatial = targets.map((target, i) => (i < MEASUREMENTS.length ? target : Infinity))
  const informations = gradients(rotation).map((gradient, i) =>
    Matrix.columnVector(gradient)
      .mmul(Matrix.rowVector(gradient))
      .mul(1e4 / targets[i]! ** 2),
  )
  const choices = range(2 ** MEASUREMENTS.length).map((bits) => {
    const chosen = range(MEASUREMENTS.length).filter((i) => bits & (1 << i))
    const left = informed(
      covariance,
      chosen.reduce((total, i) => total.add(informations[i]!), new Matrix(7, 7)),
    )
    return { chosen, shortfall: shortfall(left, spatial), variance: left.trace() }
  })
  choices.sort(
    (a, b) => a.shortfall - b.shortfall || a.chosen.length - b.chosen.length || a.variance - b.variance,
  )
  return choices[0]!.chosen.map((i) => MEASUREMENTS[i]!)
}

/** Of each of `MEASUREMENTS`, with respect to the seven axes. */
function gradients(rotation: Mat3): number[][] {
  const yaw = toRollPitchYaw(rotation)[2]
  // A change of roll, pitch and yaw turns the radar about these axes, which fall together at pitch ±90°.
  const [rollAxis, pitchAxis] = [mat3.column(rotation, 0), [-Math.sin(yaw), Math.cos(yaw), 0] as const]
  const level = Math.max(1e-3, Math.hypot(rollAxis[0], rollAxis[1]))
  const byRoll = [Math.cos(yaw) / level, Math.sin(yaw) / level, 0]
  const byYaw = [-rollAxis[2] * byRoll[0]!, -rollAxis[2] * byRoll[1]!, 1]
  return [
    ...[byRoll, pitchAxis, byYaw].map((row) => [...row, 0, 0, 0, 0]),
    ...[3, 4, 5].map((axis) => Matrix.eye(7).getRow(axis)),
  ]
}
