import type { Mount } from '../../../shared/calibration/Mount.ts'
import type { GivenValues, Platform } from '../../../shared/calibration/settings.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import { Random } from '../../../shared/math/Random.ts'
import { fromRollPitchYaw, toRollPitchYaw } from '../../../shared/math/rotation.ts'
import { degrees } from '../../../shared/math/units.ts'
import { cross } from '../../../shared/math/vec3.ts'
import type { Guidance, Measurement } from '../../../shared/motion/Guidance.ts'
import { levelFrame } from '../../../shared/motion/levelFrame.ts'
import { REPERTOIRES } from '../../../shared/motion/manoeuvres.ts'
import { steered } from '../../../shared/motion/steering.ts'
import type { SensorEvent } from '../samples.ts'
import { TYRE_SLIP_RAD_PER_MPS2 } from './drives.ts'
import { Operator } from './Operator.ts'
import { SimulatedRig, type RigOptions, type Truth } from './SimulatedRig.ts'

export interface PracticeOptions extends Omit<RigOptions, 'motion'> {
  platform: Platform
}

/** Sigmas of a careful measurement with a tape and an inclinometer. */
const TAPE_M = 0.003
const INCLINOMETER_DEG = 0.2

/** A simulated rig in the hands of a simulated operator. It stands still until it is given guidance.
 * With several radars, a ground rig is a car. */
export class PracticeRig {
  readonly truth: Truth
  readonly operator: Operator
  readonly #platform: Platform
  readonly #rig: SimulatedRig
  readonly #byHand: Required<GivenValues>[]
  #timeS = 0
  #following: string | undefined

  constructor({ platform, ...options }: PracticeOptions) {
    // Apart from the rig's own stream, so that one seed is one rig whoever moves it.
    const random = new Random(-1 - (options.seed ?? 1))
    const operator = new Operator(platform, random.fork())
    this.#rig = new SimulatedRig(
      { ...options, motion: platform === 'ground' ? (options.radars ? 'yard' : 'car') : platform },
      (own, mount) => {
        const body = steered(platform, operator.commands, options.radars && TYRE_SLIP_RAD_PER_MPS2)
        const imuInBody = grip(platform, mount, own)
        return (timeS) => {
          const { attitude, positionM } = body(timeS)
          return { attitude: mat3.mul(attitude, imuInBody), positionM }
        }
      },
    )
    this.#platform = platform
    this.operator = operator
    this.truth = this.#rig.truth
    this.#byHand = this.truth.radars.map(({ mount }) => measured(mount, random))
  }

  advance(seconds: number): SensorEvent[] {
    this.#timeS += seconds
    return [...this.#rig.until(this.#timeS)]
  }

  /** May be called with every update: only a change of manoeuvre matters. */
  follow({ manoeuvre }: Pick<Guidance, 'manoeuvre'>): void {
    if (manoeuvre?.id === this.#following) return
    this.#following = manoeuvre?.id
    const known = REPERTOIRES[this.#platform].manoeuvres.find(({ id }) => id === manoeuvre?.id)
    this.operator.attempt(known ?? null, this.#timeS)
  }

  /** What the operator reads off, the same each time. */
  measure(measurements: readonly Pick<Measurement, 'key'>[], radar = 0): GivenValues {
    return Object.fromEntries(measurements.map(({ key }) => [key, this.#byHand[radar]![key]]))
  }
}

/** The IMU's attitude in the frame of the manoeuvres, whose forward the operator judges by eye. */
function grip(platform: Platform, { rotation }: Mount, random: Random): Mat3 {
  if (platform === 'ground') return mat3.IDENTITY
  const byEye = (): number => random.normal(0.12)
  if (platform === 'multirotor') {
    const facing = levelFrame([0, 0, 1], mat3.column(rotation, 0))
    return mat3.mul(fromRollPitchYaw([0, 0, byEye()]), mat3.transpose(facing))
  }
  // In the hand, the radar looks ahead and the IMU is as nearly upright as that allows.
  const look = mat3.column(rotation, 0)
  const top = mat3.column(levelFrame(look, [0, 0, 1]), 0)
  return mat3.mul(fromRollPitchYaw([byEye(), byEye(), byEye()]), [...look, ...cross(top, look), ...top])
}

function measured({ rotation, translationM, timeOffsetS }: Mount, random: Random): Required<GivenValues> {
  const [roll, pitch, yaw] = toRollPitchYaw(rotation)
  const angle = (rad: number): number =>
    Math.round(10 * (degrees(rad) + random.normal(INCLINOMETER_DEG))) / 10
  const length = (m: number): number => Math.round(1000 * (m + random.normal(TAPE_M))) / 1000
  return {
    rollDeg: angle(roll),
    pitchDeg: angle(pitch),
    yawDeg: angle(yaw),
    xM: length(translationM[0]),
    yM: length(translationM[1]),
    zM: length(translationM[2]),
    timeOffsetS,
  }
}
