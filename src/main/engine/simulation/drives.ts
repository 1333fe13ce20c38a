import type { Mount } from '../../../shared/calibration/Mount.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import type { Random } from '../../../shared/math/Random.ts'
import { fromRollPitchYaw } from '../../../shared/math/rotation.ts'
import { range } from '../../../shared/math/statistics.ts'
import { radians } from '../../../shared/math/units.ts'
import { add, addScaled, sub, type Vec3 } from '../../../shared/math/vec3.ts'
import { wander, type Signal } from '../../../shared/motion/signals.ts'
import { driven, type Pose, type Trajectory } from '../../../shared/motion/trajectory.ts'
import type { Ground } from './Scene.ts'

export const DRIVES = ['town', 'yard', 'highway'] as const
type Drive = (typeof DRIVES)[number]

export const isDrive = (motion: string): motion is Drive => DRIVES.some((drive) => drive === motion)

export const TYRE_SLIP_RAD_PER_MPS2 = radians(0.2)
const ROLL_RAD_PER_MPS2 = radians(0.4)
const PITCH_RAD_PER_MPS2 = radians(0.25)
/** The body leans about this point. */
const PIVOT_M: Vec3 = [1.3, 0, 0.3]

/** The rear axle's path over a map. In the yard the vehicle reverses now and then. */
export function driveOf(drive: Drive, random: Random, vigour: number): Trajectory {
  const pace = wander(random, 1, drive === 'yard' ? [0.04, 0.15] : [0.015, 0.08])
  const steering = wander(random, 1, drive === 'highway' ? [0.01, 0.1] : [0.03, 0.18])
  const speed = {
    town: (t: number) => vigour * (8 + 6 * Math.tanh(pace(t))),
    yard: (t: number) => vigour * (1.4 + 2 * Math.tanh(pace(t))),
    highway: (t: number) => vigour * (29 + 4 * Math.tanh(pace(t))),
  }[drive]
  // Drivers steer for a sideways acceleration, as far as the wheels turn.
  const [comfortMps2, tightestPerM] = [drive === 'highway' ? 0.7 : 2.2, 0.2]
  const curvature = (t: number): number =>
    (Math.tanh(steering(t)) * comfortMps2) / (speed(t) ** 2 + comfortMps2 / tightestPerM)
  return driven(speed, curvature, TYRE_SLIP_RAD_PER_MPS2 * random.uniform(0.5, 1.5))
}

/** Where radars sit on a car: x and y from the rear axle in m, and yaw in degrees. */
const PLACES = [
  { name: 'front_left', at: [3.4, 0.7, 45] },
  { name: 'front_right', at: [3.4, -0.7, -45] },
  { name: 'rear_left', at: [-0.8, 0.7, 135] },
  { name: 'rear_right', at: [-0.8, -0.7, -135] },
  { name: 'front', at: [3.7, 0, 0] },
  { name: 'left', at: [1.8, 0.9, 90] },
  { name: 'right', at: [1.8, -0.9, -90] },
  { name: 'rear', at: [-0.9, 0, 180] },
] as const

/** For the radars of a simulated rig that has several, in their order. */
export const RADAR_NAMES: readonly string[] = PLACES.map(({ name }) => name)

/** A sprung body with sensors on it, on a road that rises and falls. */
export class Vehicle {
  /** In the vehicle's frame. */
  readonly imu: Pose
  readonly mounts: Pick<Mount, 'rotation' | 'translationM'>[]
  readonly ground: Ground
  readonly #bumps: Signal[]

  constructor(random: Random, radars: number) {
    const askew = (yawDeg: number): mat3.Mat3 =>
      fromRollPitchYaw([random.normal(0.02), random.normal(0.02), radians(yawDeg + random.normal(2))])
    this.imu = {
      attitude: askew(0),
      positionM: [random.uniform(0, 1.5), random.uniform(-0.3, 0.3), random.uniform(0.4, 0.8)],
    }
    const first = radars === 1 ? random.index(PLACES.length) : 0
    this.mounts = range(radars).map((i) => {
      const [x, y, yawDeg] = PLACES[(first + i) % PLACES.length]!.at
      const fromImu = sub([x, y, random.uniform(0.45, 0.9)], this.imu.positionM)
      return {
        rotation: mat3.mul(mat3.transpose(this.imu.attitude), askew(yawDeg)),
        translationM: mat3.applyTransposed(this.imu.attitude, fromImu),
      }
    })
    // Grades of about 2 %, in waves some hundreds of metres long.
    const [alongX, alongY] = range(2).map(() => wander(random, 1.2, [0.0007, 0.004]))
    this.ground = { heightM: (x, y) => alongX!(x) + alongY!(y), tallestM: 4 }
    this.#bumps = [0.0015, 0.0015, 0.004].map((rms) => wander(random, rms, [0.6, 2.2]))
  }

  /** The IMU's path, when the rear axle follows `axle` over the map. */
  carry(axle: Trajectory): Trajectory {
    // Wide, because the lean is differenced twice more for the IMU.
    const stepS = 0.04
    return (timeS) => {
      const { attitude: heading, positionM } = axle(timeS)
      const [before, after] = [axle(timeS - stepS).positionM, axle(timeS + stepS).positionM]
      const bend = mat3.applyTransposed(heading, addScaled(add(before, after), positionM, -2))
      const travel = sub(after, before)
      const rolling = Math.tanh((travel[0] ** 2 + travel[1] ** 2) / (2 * stepS * 4) ** 2)
      const [rollRad, pitchRad, heaveM] = this.#bumps.map((bump) => rolling * bump(timeS))
      const lean = fromRollPitchYaw([
        (ROLL_RAD_PER_MPS2 * bend[1]) / stepS ** 2 + rollRad!,
        (-PITCH_RAD_PER_MPS2 * bend[0]) / stepS ** 2 + pitchRad!,
        0,
      ])
      const [x, y] = positionM
      const slope = ([dx, dy]: Vec3): number =>
        Math.atan((this.ground.heightM(x + dx, y + dy) - this.ground.heightM(x - dx, y - dy)) / 2)
      const road = fromRollPitchYaw([slope(mat3.column(heading, 1)), -slope(mat3.column(heading, 0)), 0])
      const chassis = mat3.mul(heading, road)
      const onChassis = add(PIVOT_M, mat3.apply(lean, sub(this.imu.positionM, PIVOT_M)))
      return {
        attitude: mat3.mul(chassis, mat3.mul(lean, this.imu.attitude)),
        positionM: add([x, y, this.ground.heightM(x, y) + heaveM!], mat3.apply(chassis, onChassis)),
      }
    }
  }
}
