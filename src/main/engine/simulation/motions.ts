import { mul } from '../../../shared/math/mat3.ts'
import type { Random } from '../../../shared/math/Random.ts'
import { fromRollPitchYaw } from '../../../shared/math/rotation.ts'
import { add, ZERO, type Vec3 } from '../../../shared/math/vec3.ts'
import { wander, wanderAtRate, type BandHz, type Signal } from '../../../shared/motion/signals.ts'
import { afterRest, driven, flown, type Trajectory } from '../../../shared/motion/trajectory.ts'
import { DRIVES, driveOf } from './drives.ts'

export const MOTIONS = [
  'handheld',
  'multirotor',
  'flight',
  'car',
  'still',
  'rail',
  'no-turning',
  'one-axis',
  'walk',
  'mecanum',
  ...DRIVES,
] as const
export type Motion = (typeof MOTIONS)[number]

const HAND_HZ: BandHz = [0.15, 0.7]
const HAND_SPEED_MPS = 0.6
const HAND_RATE_RAD_S = 0.53
const PILOT_HZ: BandHz = [0.05, 0.3]

const SET_OFF_S: Partial<Record<Motion, number>> = { town: 8, highway: 20 }

/** `vigour` scales every speed and rate of turn. */
export function makeMotion(motion: Motion, random: Random, vigour: number, restS: number): Trajectory {
  const path = afterRest(PATHS[motion](random, vigour), restS, SET_OFF_S[motion])
  return motion === 'multirotor' || motion === 'flight' ? flown(path) : path
}

const PATHS: Record<Motion, (random: Random, vigour: number) => Trajectory> = {
  handheld: (random, vigour) => carried(random, vigour, [1, 1, 1], [1, 1, 1]),
  still: (random) => carried(random, 0, ZERO, ZERO),
  rail: (random, vigour) => carried(random, vigour, [1.5, 0, 0], ZERO),
  'no-turning': (random, vigour) => carried(random, vigour, [1, 1, 1], ZERO),
  'one-axis': (random, vigour) => carried(random, vigour, [1, 1, 1], [0, 0, 1.5]),
  multirotor: (random, vigour) =>
    posed(
      wander3(random, [0.5 * vigour, 0.5 * vigour, 0.3 * vigour], PILOT_HZ),
      wander3(random, [0, 0, 0.3 * vigour], PILOT_HZ),
    ),
  walk,
  mecanum: (random, vigour) => carried(random, vigour, [1.2, 1.2, 0], [0, 0, 1]),
  town: (random, vigour) => driveOf('town', random, vigour),
  yard: (random, vigour) => driveOf('yard', random, vigour),
  highway: (random, vigour) => driveOf('highway', random, vigour),
  flight,
  car: (random, vigour) => {
    const pace = wander(random, 0.6, [0.04, 0.25])
    return driven((t) => 3 * vigour * (1 + 0.7 * Math.tanh(pace(t))), wander(random, 0.1, [0.04, 0.25]))
  },
}

/** `shift` and `turn` weigh the motion along and about x, y and z. */
function carried(random: Random, vigour: number, shift: Vec3, turn: Vec3): Trajectory {
  const rates = (weights: Vec3, rate: number): Vec3 => [
    weights[0] * rate * vigour,
    weights[1] * rate * vigour,
    weights[2] * rate * vigour,
  ]
  return posed(
    wander3(random, rates(shift, HAND_SPEED_MPS), HAND_HZ),
    wander3(random, rates(turn, HAND_RATE_RAD_S), HAND_HZ),
  )
}

/** A course at 0.4 to 1.2 m/s, 0.8 m/s on average, with the nose roughly along it. */
function flight(random: Random, vigour: number): Trajectory {
  const pace = wander(random, 0.8, PILOT_HZ)
  const course = driven((t) => vigour * (0.78 + 0.36 * Math.tanh(pace(t))), wander(random, 0.4, [0.02, 0.15]))
  const height = wanderAtRate(random, 0.12 * vigour, PILOT_HZ)
  const crab = wanderAtRate(random, 0.15 * vigour, PILOT_HZ)
  return (timeS) => {
    const { attitude, positionM } = course(timeS)
    return {
      attitude: fromRollPitchYaw([0, 0, Math.atan2(attitude[3], attitude[0]) + crab(timeS)]),
      positionM: [positionM[0], positionM[1], height(timeS)],
    }
  }
}

/** Forward at about 1 m/s, bobbing with each step, while the hand sways and looks about a little. */
function walk(random: Random, vigour: number): Trajectory {
  const pace = wander(random, 0.8, PILOT_HZ)
  const course = driven((t) => vigour * (1 + 0.35 * Math.tanh(pace(t))), wander(random, 0.3, [0.02, 0.15]))
  const hand = carried(random, vigour, [0.15, 0.15, 0.15], [0.35, 0.35, 0.5])
  const bob = wanderAtRate(random, 0.12 * vigour, [1.6, 2])
  return (timeS) => {
    const [body, held] = [course(timeS), hand(timeS)]
    return {
      attitude: mul(body.attitude, held.attitude),
      positionM: add(add(body.positionM, held.positionM), [0, 0, bob(timeS)]),
    }
  }
}

function wander3(random: Random, rmsRates: Vec3, band: BandHz): (timeS: number) => Vec3 {
  const along = (rate: number): Signal => (rate === 0 ? () => 0 : wanderAtRate(random, rate, band))
  const [x, y, z] = [along(rmsRates[0]), along(rmsRates[1]), along(rmsRates[2])]
  return (timeS) => [x(timeS), y(timeS), z(timeS)]
}

const posed =
  (position: (timeS: number) => Vec3, rollPitchYaw: (timeS: number) => Vec3): Trajectory =>
  (timeS) => ({ attitude: fromRollPitchYaw(rollPitchYaw(timeS)), positionM: position(timeS) })

export const SCENES = ['even', 'low'] as const
