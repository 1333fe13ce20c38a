import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import * as so3 from '../../../../shared/math/so3.ts'
import { rms } from '../../../../shared/math/statistics.ts'
import { radians } from '../../../../shared/math/units.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { BodyMotion } from '../../radar/dopplerModel.ts'
import { beliefIn, grades, type Belief, type Block } from './blocks/Block.ts'
import { ANY_ROTATION, LEVER_ON_WHEELS } from './blocks/MountBlock.ts'
import { covarianceOf, type Measurer, type Rows } from './Measurer.ts'
import { Noise } from './Noise.ts'
import type { Moment, Path, Probe } from './Path.ts'

/** The parameters after the three of the rotation. Lengths are those of the IMU from where the body turns. */
const BODY = {
  aheadOfAxleM: { usual: 0, grades: LEVER_ON_WHEELS },
  aboveRollAxisM: { usual: 0, grades: grades([1, 1]) },
  /** The tyres slide outward by this angle for each m/s² of sideways acceleration. */
  slipRadPerMps2: { usual: radians(0.2), grades: grades([radians(0.2), 1]) },
}
const SIZE = 3 + Object.keys(BODY).length
/** The place in the block of the IMU's distance ahead of the axle. */
export const AHEAD_OF_AXLE = 3
/** The vehicle's z is held to the mean vertical. A check widens its sigma, for camber and the accelerometer's bias. */
const LEVEL = grades([radians(0.3), 1])

/** How closely the wheels hold: at any speed, and as an angle. */
const WHEEL_NOISE = {
  sidewaysMps: { start: 0.03, least: 0.005, most: 2, haste: 1.5 },
  sidewaysRad: { start: 0.005, least: 0.001, most: 1, haste: 1.5 },
}
/**
 * The body pitches on its springs, and a fit would shrink the speed or the gyro to be rid of that. So the speed
 * upward is held far more loosely than it really varies: only its mean counts, which gives the vehicle's pitch.
 */
const [UPWARD_MPS, UPWARD_RAD] = [0.15, 0.05]
/** A body sways for longer than one knot, so rows at each would repeat the same error. */
const KNOTS_PER_ROW = 3
const SIDEWAYS = mat3.diagonal([1, 0, 0])

/** Wheels neither slide sideways nor leave the road: a soft constraint, with the vehicle's own frame as its block. */
export class VehicleFit implements Measurer, Block {
  readonly reach = [0.5, 0.5, 0.5, 4, 4, 0.02]
  readonly blocks: readonly Block[] = [this]
  readonly noise = new Noise(WHEEL_NOISE)
  /** p_vehicle = rotation·p_imu */
  rotation: Mat3
  body: readonly number[] = Object.values(BODY).map(({ usual }) => usual)
  /** Flat radars cannot see whether the vehicle climbs, so the road is then taken to be level. */
  readonly isLevel: boolean
  readonly #path: Path
  readonly #probes: readonly Probe[]

  constructor(path: Path, rotation: Mat3, isLevel: boolean, like?: VehicleFit) {
    this.isLevel = isLevel
    this.#path = path
    this.rotation = rotation
    this.#probes =
      like && like.#path.timesS === path.timesS
        ? like.#probes
        : path.timesS
            .filter((t, k) => k % KNOTS_PER_ROW === 0 && path.imu.track.covers(t))
            .map((t) => path.probe(t))
    if (like) [this.body, this.noise.variances] = [like.body, like.noise.variances]
  }

  get aheadOfAxleM(): number {
    return this.body[0]!
  }

  /** The RMS of the speed ahead, and of the speed sideways at the axle that the model does not allow for. */
  speedsMps(): { ahead: number; sideways: number } {
    const ahead = rms(this.#path.states.map(({ v }) => mat3.apply(this.rotation, v)[0]))
    return {
      ahead,
      sideways: Math.hypot(this.noise.sigma('sidewaysMps'), this.noise.sigma('sidewaysRad') * ahead),
    }
  }

  beliefs(): Belief[] {
    const [ahead, left, up] = mat3.apply(this.rotation, this.#path.up())
    return [
      beliefIn('roll', SIZE, [0], [-Math.atan2(left, up)], LEVEL),
      beliefIn(
        'pitch',
        SIZE,
        [1],
        [this.isLevel ? Math.atan2(ahead, up) : 0],
        this.isLevel ? LEVEL : ANY_ROTATION,
      ),
      beliefIn('yaw', SIZE, [2], [0], ANY_ROTATION),
      ...Object.entries(BODY).map(([name, { usual, grades: graded }], i) =>
        beliefIn(name, SIZE, [3 + i], [this.body[i]! - usual], graded),
      ),
    ]
  }

  move(step: readonly number[]): void {
    this.rotation = mat3.mul(so3.exp(vec3.at(step)), this.rotation)
    this.body = this.body.map((value, i) => value + step[3 + i]!)
  }

  bookmark(): () => void {
    const { rotation, body } = this
    return () => Object.assign(this, { rotation, body })
  }

  rows(): Rows[] {
    return this.#probes.map((probe, index) => {
      const moment = this.#path.momentAt(probe)
      const { slides, byVelocity, byRate, columns, aheadMps } = this.#model(moment)
      const onVelocity = mat3.mul(byVelocity, this.rotation)
      const byState = moment.byState.map((block) => mat3.mul(onVelocity, block))
      byState[2] = mat3.add(byState[2]!, mat3.scale(mat3.mul(byRate, this.rotation), -1))
      const sources = [SIDEWAYS, mat3.scale(SIDEWAYS, aheadMps ** 2)]
      const others = mat3.diagonal([0, UPWARD_MPS ** 2 + (UPWARD_RAD * aheadMps) ** 2, 1])
      return {
        measurer: this,
        index,
        knot: probe.knot,
        moment,
        reading: probe.reading,
        miss: vec3.scale(slides, -1),
        byState,
        columns,
        sources,
        covariance: mat3.add(covarianceOf(sources, this.noise.variances, 0), others),
        trust: 1,
        showsNoise: Math.abs(aheadMps) > 0.05,
      }
    })
  }

  columns(_: number, moment: Moment): Vec3[] {
    return this.#model(moment).columns
  }

  /** The speeds sideways and upward that should be zero, and their derivatives, all in the vehicle's axes. */
  #model({ velocityMps, rateRadS }: BodyMotion) {
    const [v, rate] = [mat3.apply(this.rotation, velocityMps), mat3.apply(this.rotation, rateRadS)]
    const byBody: Vec3[] = [
      [-rate[2], 0, 0],
      [rate[0], 0, 0],
      [v[0] * Math.abs(v[0]) * rate[2], 0, 0],
    ]
    const [ahead = 0, above = 0, slip = 0] = this.body
    const byVelocity: Mat3 = [2 * slip * Math.abs(v[0]) * rate[2], 1, 0, 0, 0, 1, 0, 0, 0]
    const byRate: Mat3 = [above, 0, slip * v[0] * Math.abs(v[0]) - ahead, 0, 0, 0, 0, 0, 0]
    const byRotation = vec3.UNIT_AXES.map((axis) =>
      vec3.add(mat3.apply(byVelocity, vec3.cross(axis, v)), mat3.apply(byRate, vec3.cross(axis, rate))),
    )
    return {
      slides: byBody.reduce((sum, column, i) => vec3.addScaled(sum, column, this.body[i]!), [v[1], v[2], 0]),
      byVelocity,
      byRate,
      columns: [...byRotation, ...byBody],
      aheadMps: v[0],
    }
  }
}
