import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import * as so3 from '../../../../shared/math/so3.ts'
import { clamp, range, rms } from '../../../../shared/math/statistics.ts'
import { GRAVITY_MPS2 } from '../../../../shared/math/units.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { SoundImu } from '../../diagnosis/diagnose.ts'
import type { TrackPoint } from '../../inertial/ImuTrack.ts'
import type { BodyMotion } from '../../radar/dopplerModel.ts'
import { asBiases, imuFlaws, readingOf, type Reading } from './blocks/imuFlaws.ts'
import { ACCEL_BIAS, Chain, GRAVITY, GYRO_BIAS, STATE_SIZE, VELOCITY, type Smoothed } from './Chain.ts'
import { imuStep, propagate, type ImuStep, type KnotState } from './motionModel.ts'
import { Noise } from './Noise.ts'

/** The time between knots. The biases act linearly only over short steps. */
export const KNOT_S = 0.1
/** Accelerations enter only Jacobians, where noise would pass for information. */
export const SMOOTHING_S = 0.1
/** Typical of MEMS sensors; over minutes, the densities dominate. */
export const GYRO_BIAS_WALK = 5e-5
export const ACCEL_BIAS_WALK = 1e-3
/** Of the first knot: velocity and tilt are unknown, gravity is known, and the biases roughly so. */
const PRIOR = {
  sigmas: [5, 0.02, 0.05, 0.3].flatMap((sigma) => [sigma, sigma, sigma]),
  turnRad: [0.5, 0.5, 0.5] as Vec3,
}

/** The IMU from the nearest knot to some time. It depends on no estimate, so it can be kept. */
export interface Probe {
  knot: number
  timeS: number
  step: ImuStep
  rateRadS: Vec3
  spinUpRadS2: Vec3
  forceMps2: Vec3
  reading: Reading
}

/** The motion at a probe. */
export interface Moment extends BodyMotion {
  probe: Probe
  g: Vec3
  /** The velocity's Jacobian by the four parts of the knot's state. */
  byState: readonly Mat3[]
}

/** The step into a knot, with the mean readings over it. */
interface Link extends ImuStep {
  middleS: number
  rateRadS: Vec3
  forceMps2: Vec3
  jerkMps3: Vec3
}

/** The motion of the IMU at evenly spaced knots, and the chain that ties each to the one before. */
export class Path {
  readonly imu: SoundImu
  readonly timesS: readonly number[]
  readonly links: readonly Link[]
  readonly chain: Chain
  readonly flaws = imuFlaws()
  readonly noise: Noise<'accel' | 'accelShare' | 'gyro' | 'gyroShare'>
  states: KnotState[]
  /** Into each knot, cleaned of the noise that the fit has found: raw ones would bias the IMU's scale. */
  readings: Reading[]
  /** Each knot as the one before predicts it, less its own state. */
  readonly defects: Float64Array
  /** Each axis's noise over that of all three: vibration is seldom the same along each. */
  readonly shapes: { gyro: Vec3; accel: Vec3 }
  readonly #points: readonly TrackPoint[]
  /** For each knot, the squares of acceleration and rate, with which the IMU's errors grow. */
  readonly #vigour: Float64Array
  #lagged: { lagS: number; forcesMps2: Vec3[] }

  /** Give another path over the same span as `like`, to share what does not depend on the estimate. */
  constructor(imu: SoundImu, [fromS, toS]: readonly [number, number], isDriving: boolean, like?: Path) {
    const { track, noise } = imu
    const count = Math.max(1, Math.ceil((toS - fromS) / KNOT_S))
    this.imu = imu
    this.timesS = like?.timesS ?? range(count + 1).map((k) => fromS + ((toS - fromS) * k) / count)
    this.#points = like ? like.#points : this.timesS.map((timeS) => track.at(timeS))
    this.links = like?.links ?? this.#linksOf()
    this.chain = new Chain(this.timesS.length)
    this.defects = new Float64Array(STATE_SIZE * this.timesS.length)
    this.#vigour = new Float64Array(2 * this.timesS.length)
    this.readings = this.links.map((link) => readingOf(link.rateRadS, link.forceMps2, link.jerkMps3))
    this.#lagged = like ? like.#lagged : { lagS: 0, forcesMps2: this.links.map((link) => link.forceMps2) }
    this.shapes = { gyro: shapeOf(noise.gyroDensity), accel: shapeOf(noise.accelDensity) }
    const gyroDensity = Math.max(rms(noise.gyroDensity), 1e-5)
    const accelDensity = Math.max(2e-3, rms(noise.accelDensity))
    // On a drive, the radar's lasting errors would pass for noise in the IMU, and the fit would then follow them.
    const most = (anyhow: number, onWheels: number): number => (isDriving ? onWheels : anyhow)
    // Errors that no flaw describes grow with the motion: a density for each m/s², and for each rad/s.
    this.noise = new Noise({
      accel: {
        start: accelDensity,
        least: clamp(0.8 * rms(noise.accelDensity), 3e-4, 1.5e-3),
        most: most(1.5, 1.5 * accelDensity),
      },
      accelShare: { start: 0.002, least: 1e-4, most: most(0.5, 0.01) },
      gyro: {
        start: gyroDensity,
        least: gyroDensity / 2,
        most: most(Math.max(0.01, gyroDensity), 2 * gyroDensity),
      },
      gyroShare: { start: 5e-4, least: 1e-4, most: most(0.2, 0.005) },
    })
    this.states =
      like?.states ??
      this.timesS.map((timeS) => ({
        v: vec3.ZERO,
        g: vec3.scale(vec3.normalize(track.steadyForceMps2(timeS, 3)), -GRAVITY_MPS2),
        gyroBias: vec3.ZERO,
        accelBias: vec3.ZERO,
      }))
    if (like) [this.noise.variances, this.flaws.values] = [like.noise.variances, like.flaws.values]
  }

  /** The mean direction of "up" in the IMU's frame. */
  up(): Vec3 {
    return vec3.normalize(this.states.reduce((sum, { g }) => vec3.sub(sum, g), vec3.ZERO))
  }

  nearestKnot(timeS: number): number {
    const last = this.timesS.length - 1
    return (
      clamp(
        Math.round((last * (timeS - this.timesS[0]!)) / (this.timesS[last]! - this.timesS[0]!)),
        0,
        last,
      ) || 0
    )
  }

  probe(timeS: number): Probe {
    const { track } = this.imu
    const knot = this.nearestKnot(timeS)
    const across = (read: (atS: number) => Vec3): Vec3 =>
      vec3.scale(vec3.sub(read(timeS + SMOOTHING_S / 2), read(timeS - SMOOTHING_S / 2)), 1 / SMOOTHING_S)
    const [rateRadS, forceMps2] = [track.rateRadS(timeS), track.forceMps2(timeS, SMOOTHING_S)]
    const { jerkMps3 } =
      this.links[Math.min(this.links.length - 1, knot + Number(timeS > this.timesS[knot]!))]!
    return {
      knot,
      timeS,
      step: imuStep(track, this.timesS[knot]!, this.#points[knot]!, timeS),
      rateRadS,
      spinUpRadS2: across((atS) => track.rateRadS(atS)),
      forceMps2,
      reading: readingOf(rateRadS, forceMps2, jerkMps3),
    }
  }

  momentAt(probe: Probe): Moment {
    const state = withBiases(this.states[probe.knot]!, asBiases(this.flaws.values, probe.reading))
    const { v, g, carry, vByGyroBias, vByAccelBias } = propagate(state, probe.step)
    const rateRadS = vec3.sub(probe.rateRadS, state.gyroBias)
    return {
      probe,
      g,
      velocityMps: v,
      // v̇ = a − bₐ + g − ω × v
      changeMps2: vec3.sub(vec3.add(vec3.sub(probe.forceMps2, state.accelBias), g), vec3.cross(rateRadS, v)),
      rateRadS,
      spinUpRadS2: probe.spinUpRadS2,
      byState: [carry, mat3.scale(carry, probe.step.durationS), vByGyroBias, vByAccelBias],
    }
  }

  /** In units/√Hz, over the step into a knot. */
  densities(k: number): { accel: number; gyro: number } {
    const variances = this.noise.variances
    return {
      accel: Math.sqrt(variances[0]! + variances[1]! * this.#vigour[2 * k]!),
      gyro: Math.sqrt(variances[2]! + variances[3]! * this.#vigour[2 * k + 1]!),
    }
  }

  /** Sets the chain's transitions, its noise and the defects from the present states. */
  linearize(): void {
    const lagS = this.flaws.get('accelLagS')
    if (Math.abs(lagS - this.#lagged.lagS) > 0.002) {
      const forcesMps2 = this.links.map(({ middleS }) =>
        this.imu.track.forceMps2(middleS + lagS, this.links[1]!.durationS),
      )
      this.#lagged = { lagS, forcesMps2 }
    }
    const flaws = this.flaws.values.with(this.flaws.places.accelLagS[0]!, lagS - this.#lagged.lagS)
    this.states.forEach((state, k) => {
      const expected = k > 0 ? this.#linkTo(k, flaws) : priorMean(state)
      const { sigmas, turnRad } = k > 0 ? this.#processNoise(k) : PRIOR
      this.chain.setProcessNoise(k, sigmas, turnRad, state.v, state.g)
      for (let i = 0, o = STATE_SIZE * k; i < 3; i++, o++) {
        this.defects[o + VELOCITY] = expected.v[i]! - state.v[i]!
        this.defects[o + GRAVITY] = expected.g[i]! - state.g[i]!
        this.defects[o + GYRO_BIAS] = expected.gyroBias[i]! - state.gyroBias[i]!
        this.defects[o + ACCEL_BIAS] = expected.accelBias[i]! - state.accelBias[i]!
      }
    })
  }

  move({ states: change, knotPulls }: Smoothed): void {
    this.readings = this.links.map((link, k) => {
      if (k === 0 || link.unseenS2 > 0) return this.readings[k]!
      const { accel, gyro } = this.densities(k)
      return readingOf(
        vec3.addScaled(
          link.rateRadS,
          vec3.times(this.shapes.gyro, this.chain.turnPull(k, knotPulls)),
          gyro / Math.sqrt(link.durationS),
        ),
        vec3.addScaled(
          link.forceMps2,
          vec3.times(this.shapes.accel, this.chain.pushPull(k, knotPulls)),
          accel / Math.sqrt(link.durationS),
        ),
        link.jerkMps3,
      )
    })
    this.states = this.states.map(({ v, g, gyroBias, accelBias }, k) => ({
      v: vec3.add(v, vec3.at(change, STATE_SIZE * k + VELOCITY)),
      g: vec3.add(g, vec3.at(change, STATE_SIZE * k + GRAVITY)),
      gyroBias: vec3.add(gyroBias, vec3.at(change, STATE_SIZE * k + GYRO_BIAS)),
      accelBias: vec3.add(accelBias, vec3.at(change, STATE_SIZE * k + ACCEL_BIAS)),
    }))
  }

  /** Counts the step into a knot toward the IMU's noise. */
  tally(k: number, { knotPulls }: Smoothed, ofVelocity: number, ofTurn: number): void {
    if (k === 0 || this.links[k]!.unseenS2 > 0) return
    const pushed = vec3.norm(this.chain.pushPull(k, knotPulls)) ** 2
    const turned = vec3.norm(this.chain.turnPull(k, knotPulls)) ** 2
    const { accel, gyro } = this.densities(k)
    const [byAccel, byGyro] = [accel ** -2, gyro ** -2]
    const weights = [byAccel, byAccel * this.#vigour[2 * k]!, byGyro, byGyro * this.#vigour[2 * k + 1]!]
    weights.forEach((w, i) =>
      this.noise.tally(i, w * (i < 2 ? pushed : turned), w * (i < 2 ? ofVelocity : ofTurn)),
    )
  }

  #linksOf(): Link[] {
    const { track } = this.imu
    const forces = this.timesS.map((timeS) => track.forceMps2(timeS, SMOOTHING_S))
    return this.timesS.map((timeS, k) => {
      const before = Math.max(0, k - 1)
      const step = imuStep(track, this.timesS[before]!, this.#points[before]!, timeS, this.#points[k])
      const spanS = step.durationS || KNOT_S
      const middleS = timeS - step.durationS / 2
      return {
        ...step,
        middleS,
        rateRadS: vec3.scale(so3.log(step.turn), 1 / spanS),
        forceMps2: track.forceMps2(middleS, spanS),
        jerkMps3: vec3.scale(vec3.sub(forces[k]!, forces[before]!), 1 / spanS),
      }
    })
  }

  /** Sets the transition into a knot, and returns the state that the knot before predicts for it. */
  #linkTo(k: number, flaws: readonly number[]): KnotState {
    const [before, link, forceMps2] = [this.states[k - 1]!, this.links[k]!, this.#lagged.forcesMps2[k]!]
    const { gyroBias, accelBias } = asBiases(flaws, readingOf(link.rateRadS, forceMps2, link.jerkMps3))
    const state = withBiases(before, {
      gyroBias,
      accelBias: vec3.add(accelBias, vec3.sub(link.forceMps2, forceMps2)),
    })
    const next = propagate(state, link)
    this.chain.setTransition(k, VELOCITY, VELOCITY, next.carry)
    this.chain.setTransition(k, VELOCITY, GRAVITY, mat3.scale(next.carry, link.durationS))
    this.chain.setTransition(k, VELOCITY, GYRO_BIAS, next.vByGyroBias)
    this.chain.setTransition(k, VELOCITY, ACCEL_BIAS, next.vByAccelBias)
    this.chain.setTransition(k, GRAVITY, GRAVITY, next.carry)
    this.chain.setTransition(k, GRAVITY, GYRO_BIAS, next.gByGyroBias)
    this.#vigour[2 * k] = (vec3.norm(vec3.sub(next.v, before.v)) / link.durationS) ** 2
    this.#vigour[2 * k + 1] = vec3.dot(link.rateRadS, link.rateRadS)
    return { v: next.v, g: next.g, gyroBias: before.gyroBias, accelBias: before.accelBias }
  }

  #processNoise(k: number): typeof PRIOR {
    const { durationS, unseenS2 } = this.links[k]!
    const root = Math.sqrt(durationS)
    const { gyro, accel } = this.densities(k)
    // In a gap the rig may jerk by 20 m/s³ and spin up by 5 rad/s²; after a long one, nothing is known.
    const lostMps = Math.min(10 * unseenS2, 3)
    const lostRad = Math.min(2.5 * unseenS2, 1)
    const [lost, gyroWalk, accelWalk] = [10 * lostRad ** 2, GYRO_BIAS_WALK * root, ACCEL_BIAS_WALK * root]
    const [x, y, z] = vec3.addScaled([lostMps, lostMps, lostMps], this.shapes.accel, accel * root)
    return {
      sigmas: [x, y, z, lost, lost, lost, gyroWalk, gyroWalk, gyroWalk, accelWalk, accelWalk, accelWalk],
      turnRad: vec3.addScaled([lostRad, lostRad, lostRad], this.shapes.gyro, gyro * root),
    }
  }
}

const shapeOf = (densities: Vec3): Vec3 =>
  vec3.at(densities.map((density) => Math.max(0.3, density / rms(densities) || 1)))

const withBiases = (state: KnotState, more: Pick<KnotState, 'gyroBias' | 'accelBias'>): KnotState => ({
  v: state.v,
  g: state.g,
  gyroBias: vec3.add(state.gyroBias, more.gyroBias),
  accelBias: vec3.add(state.accelBias, more.accelBias),
})

const priorMean = ({ v, g }: KnotState): KnotState => ({
  v,
  g: vec3.scale(vec3.normalize(g), GRAVITY_MPS2),
  gyroBias: vec3.ZERO,
  accelBias: vec3.ZERO,
})
