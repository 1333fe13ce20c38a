import { LEVER_ARM, ROTATION, TIME_OFFSET } from '../../../../../shared/calibration/axes.ts'
import { movedMount, type Mount } from '../../../../../shared/calibration/Mount.ts'
import type { CalibrationSettings, MountGuess } from '../../../../../shared/calibration/settings.ts'
import * as mat3 from '../../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../../shared/math/mat3.ts'
import { fromQuaternion } from '../../../../../shared/math/rotation.ts'
import * as so3 from '../../../../../shared/math/so3.ts'
import { radians } from '../../../../../shared/math/units.ts'
import * as vec3 from '../../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../../shared/math/vec3.ts'
import type { Antenna } from '../../../radar/Antenna.ts'
import type { DriveMatch } from '../../first/speedMatch.ts'
import { isTiltGiven } from '../../given.ts'
import { beliefIn, grades, type Belief, type Block } from './Block.ts'

const ANY_ROTATION_RAD = radians(100)
const USUAL_LEVER_M = 0.5
const OFFSET_S = 0.3
/** What is known of a mount without any data. A guess only centres it. */
export const PRIOR_SIGMAS = [
  ...ROTATION.map(() => ANY_ROTATION_RAD),
  ...LEVER_ARM.map(() => USUAL_LEVER_M),
  OFFSET_S,
]

export const ANY_ROTATION = grades([ANY_ROTATION_RAD, 1])
const LEVER_IN_HAND = grades([USUAL_LEVER_M, 0.995], [3, 0.005])
/** A small robot, a car, or a truck. */
export const LEVER_ON_WHEELS = grades([USUAL_LEVER_M, 0.2], [2, 0.5], [8, 0.3])
/** Most radars on vehicles are level. A flat one has to be, or it would see only road or sky. */
const ROLL_ON_WHEELS = grades([radians(3), 0.9], [ANY_ROTATION_RAD, 0.1])
const PITCH_ON_WHEELS = grades([radians(3), 0.7], [radians(20), 0.25], [ANY_ROTATION_RAD, 0.05])
/** What a drive seems to show of a flat radar's tilt is not to be trusted, so it is held; a check widens its sigma. */
const FLAT_ON_WHEELS = grades([radians(1), 1])

export interface MountContext {
  settings: CalibrationSettings
  /** The offset to fall back on if the motion does not reveal one. */
  expectedOffsetS: number
  isDriving: boolean
  matched?: DriveMatch
  antenna: Antenna
  /** The mean vertical in the IMU's frame. */
  up: () => Vec3
}

/** One radar's seven axes. */
export class MountBlock implements Block {
  readonly reach: readonly number[]
  mount: Mount
  /** While set, what the motion does not show of the rotation stays where it is, and not where it is expected. */
  isHeld = true
  readonly #context: MountContext

  constructor(mount: Mount, context: MountContext) {
    this.mount = mount
    this.#context = context
    this.reach = [0.5, 0.5, 0.5, 4, 4, 4, context.isDriving ? 0.15 : 0.06]
  }

  beliefs(): Belief[] {
    const { settings, expectedOffsetS, isDriving } = this.#context
    const lever = vec3.sub(this.mount.translationM, settings.guess?.translationM ?? vec3.ZERO)
    return [
      ...this.#rotationBeliefs(),
      ...this.#matchedBeliefs(),
      beliefIn('leverArm', 7, LEVER_ARM, [...lever], isDriving ? LEVER_ON_WHEELS : LEVER_IN_HAND),
      beliefIn(
        'timeOffset',
        7,
        TIME_OFFSET,
        [this.mount.timeOffsetS - expectedOffsetS],
        grades([OFFSET_S, 1]),
      ),
    ]
  }

  move(step: readonly number[]): void {
    this.mount = movedMount(this.mount, step)
  }

  bookmark(): () => void {
    const { mount } = this
    return () => (this.mount = mount)
  }

  #matchedBeliefs(): Belief[] {
    const { matched } = this.#context
    if (!matched) return []
    const [up, ahead] = [this.#context.up(), mat3.apply(this.mount.rotation, matched.aheadRadar)]
    const turnRad = Math.atan2(
      vec3.dot(up, vec3.cross(matched.aheadImu, ahead)),
      vec3.dot(matched.aheadImu, ahead),
    )
    return [
      {
        name: 'heading',
        rows: [[...up, 0, 0, 0, 0]],
        values: [turnRad],
        grades: grades([matched.aheadSigmaRad, 1]),
      },
      beliefIn(
        'match',
        7,
        TIME_OFFSET,
        [this.mount.timeOffsetS - matched.offsetS],
        grades([matched.offsetSigmaS, 1]),
      ),
    ]
  }

  #rotationBeliefs(): Belief[] {
    const { settings, isDriving, antenna } = this.#context
    const { rotation } = this.mount
    const up = this.#context.up()
    const from = (expected: Mat3): Vec3 => so3.difference(rotation, expected)
    const isLevel =
      isDriving && !isTiltGiven(settings) && (antenna.isFlat || !(this.isHeld || settings.guess?.xyzw))
    if (!isLevel) {
      const away = this.isHeld ? vec3.ZERO : from(expectedRotation(rotation, antenna, up, settings.guess))
      return [beliefIn('rotation', 7, ROTATION, [...away], ANY_ROTATION)]
    }
    // Which way up it is, is left to the choice among rivals.
    const top = mat3.apply(rotation, antenna.top)
    const away = from(standing(rotation, top, vec3.dot(top, up) < 0 ? vec3.scale(up, -1) : up))
    const left = vec3.normalize(vec3.cross(up, mat3.apply(rotation, antenna.look)))
    const about = (name: string, axis: Vec3, graded: Belief['grades']): Belief => ({
      name,
      rows: [[...axis, 0, 0, 0, 0]],
      values: [vec3.dot(axis, away)],
      grades: graded,
    })
    return [
      about('roll', vec3.cross(left, up), antenna.isFlat ? FLAT_ON_WHEELS : ROLL_ON_WHEELS),
      about('pitch', left, antenna.isFlat ? FLAT_ON_WHEELS : PITCH_ON_WHEELS),
      about('yaw', up, ANY_ROTATION),
    ]
  }
}

/** The guess; failing that, the nearest rotation in which the radar is upright. */
export const expectedRotation = (rotation: Mat3, { top }: Antenna, up: Vec3, guess?: MountGuess): Mat3 =>
  guess?.xyzw ? fromQuaternion(guess.xyzw) : standing(rotation, mat3.apply(rotation, top), up)

function standing(rotation: Mat3, top: Vec3, up: Vec3): Mat3 {
  const axis = vec3.cross(top, up)
  const angle = Math.atan2(vec3.norm(axis), vec3.dot(top, up))
  // Exactly upside down, any axis across the vertical will do.
  const about = vec3.norm(axis) > 0 ? axis : vec3.cross(up, vec3.UNIT_AXES[Math.abs(up[0]) < 0.9 ? 0 : 1])
  return mat3.mul(so3.exp(vec3.scale(vec3.normalize(about), angle)), rotation)
}
