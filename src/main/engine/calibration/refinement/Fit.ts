import type { SoundImu } from '../../diagnosis/diagnose.ts'
import * as so3 from '../../lie/so3.ts'
import * as mat3 from '../../math/mat3.ts'
import type { Mat3 } from '../../math/mat3.ts'
import { clamp } from '../../math/statistics.ts'
import { GRAVITY_MPS2 } from '../../math/units.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Vec3 } from '../../math/vec3.ts'
import { movedMount, type Mount } from '../../Mount.ts'
import { ACCEL_BIAS, Chain, GRAVITY, GYRO_BIAS, STATE_SIZE, VELOCITY } from './Chain.ts'
import type { Knot } from './knots.ts'
import {
  imuSteps,
  parameterColumns,
  propagate,
  radarMotion,
  velocityChange,
  type ImuStep,
  type KnotState,
  type RadarMotion,
} from './motionModel.ts'
import { measurementCovariance, PRIOR_SIGMA, processNoise, type ModelNoise } from './noiseModel.ts'
import type { Observation } from './pointModel.ts'

/** The innovations of the residual and of each parameter's column: all that the data say about the parameters. */
export interface Innovations {
  residual: Float64Array
  columns: Float64Array[]
}

/** The mount and the motion at every scan, and the least-squares problem linearised about them. */
export class Fit {
  readonly imu: SoundImu
  readonly knots: readonly Knot[]
  readonly chain: Chain
  mount: Mount
  /** Measured over true Doppler: near 1, or near −1 if the sign is reversed. */
  dopplerScale: number
  states: KnotState[]
  steps: ImuStep[] = []
  motions: RadarMotion[] = []
  readonly #defects: Float64Array
  readonly #residuals: Float64Array

  constructor(imu: SoundImu, knots: readonly Knot[], mount: Mount, dopplerScale: number) {
    this.imu = imu
    this.knots = knots
    this.mount = mount
    this.dopplerScale = dopplerScale
    this.chain = new Chain(knots.length)
    this.#defects = new Float64Array(STATE_SIZE * knots.length)
    this.#residuals = new Float64Array(3 * knots.length)

    let v = vec3.ZERO
    this.states = this.imuTimesS().map((timeS, k) => {
      const { observation, trust } = knots[k]!
      if (observation && trust > 0.3) {
        v = vec3.sub(
          this.#inImuAxes(observation.velocityMps),
          vec3.cross(imu.track.rateRadS(timeS), mount.translationM),
        )
      }
      const g = vec3.scale(vec3.normalize(imu.track.steadyForceMps2(timeS, 3)), -GRAVITY_MPS2)
      return { v, g, gyroBias: vec3.ZERO, accelBias: vec3.ZERO }
    })
    this.#relinearize(true)
  }

  imuTimesS(): number[] {
    const { startS, endS } = this.imu.track
    return this.knots.map(({ timeS }) => clamp(timeS + this.mount.timeOffsetS, startS, endS))
  }

  /** What the radar should measure at a knot, in its own frame. */
  expectedVelocityMps(k: number): Vec3 {
    return vec3.scale(
      mat3.applyTransposed(this.mount.rotation, this.motions[k]!.velocityMps),
      this.dopplerScale,
    )
  }

  /** Squared Mahalanobis distance of a knot's observation from the fit, before any distrust. */
  surprise(k: number, noise: ModelNoise): number | null {
    const { observation } = this.knots[k]!
    if (!observation) return null
    const miss = this.#miss(k, observation)
    return vec3.dot(miss, mat3.apply(mat3.inverse(measurementCovariance(this, k, noise)), miss))
  }

  /** Takes in the knots' observations under this noise. Returns −2 log likelihood at the present parameters. */
  weigh(noise: ModelNoise): { residual: Float64Array; logDeterminant: number; deviance: number } {
    this.knots.forEach(({ timeS, observation, trust }, k) => {
      const { v, g } = this.states[k]!
      const { sigmas, turnRad } = k > 0 ? processNoise(this, k, noise) : PRIOR_SIGMA
      this.chain.setProcessNoise(k, sigmas, turnRad, v, g)
      const isUsable = observation && trust > 1e-6 && this.imu.track.covers(timeS + this.mount.timeOffsetS)
      this.chain.measurementCovariance[k] = isUsable
        ? mat3.scale(measurementCovariance(this, k, noise), 1 / trust)
        : null
      if (!isUsable) return
      const miss = this.#miss(k, observation)
      for (let i = 0; i < 3; i++) this.#residuals[3 * k + i] = miss[i]!
    })
    const logDeterminant = this.chain.factorize()
    const residual = this.chain.innovations(this.#residuals, this.#defects)
    return { residual, logDeterminant, deviance: residual.reduce((sum, e) => sum + e * e, logDeterminant) }
  }

  innovations(noise: ModelNoise): Innovations {
    const { residual } = this.weigh(noise)
    return {
      residual,
      columns: parameterColumns(this.motions).map((column) => this.chain.innovations(column)),
    }
  }

  /**
   * The slope that the likelihood has beyond the squared residuals. Without it, a fit gains by turning and
   * shrinking the radar's noise to where the states absorb most of it, which biases weakly excited axes.
   */
  volumeGradient(noise: ModelNoise): number[] {
    const { logDeterminant } = this.weigh(noise)
    const covariances = this.chain.measurementCovariance
    const original = [...covariances]
    const h = 1e-4
    const slope = (map: Mat3): number => {
      original.forEach((R, k) => (covariances[k] = R && mat3.sandwich(map, R)))
      const stretch = 2 * original.filter(Boolean).length * Math.log(mat3.determinant(map))
      return (logDeterminant + stretch - this.chain.factorize()) / (2 * h)
    }
    const byRotation = vec3.UNIT_AXES.map((axis) => slope(so3.exp(vec3.scale(axis, h))))
    return [...byRotation, 0, 0, 0, 0, slope(mat3.scaledIdentity(1 - h))]
  }

  /** Moves the parameters by `step`, and the states to where they then fit best. */
  advance({ residual, columns }: Innovations, step: readonly number[]): void {
    const left = residual.slice()
    columns.forEach((column, j) => {
      for (let i = 0; i < left.length; i++) left[i]! -= column[i]! * step[j]!
    })
    const change = this.chain.smooth(left, this.#defects)
    const laterS = step[6]!
    this.states = this.states.map((state, k) => {
      const moved = (value: Vec3, part: number): Vec3 =>
        vec3.add(value, vec3.at(change, STATE_SIZE * k + part))
      // The knots move in time with the offset, and their states along with them.
      const gChange = vec3.cross(state.g, this.motions[k]!.rateRadS)
      return {
        v: vec3.addScaled(moved(state.v, VELOCITY), velocityChange(state, this.steps[k]!), laterS),
        g: vec3.addScaled(moved(state.g, GRAVITY), gChange, laterS),
        gyroBias: moved(state.gyroBias, GYRO_BIAS),
        accelBias: moved(state.accelBias, ACCEL_BIAS),
      }
    })
    this.mount = movedMount(this.mount, step)
    this.dopplerScale *= Math.exp(step[7]!)
    this.#relinearize(laterS !== 0)
  }

  /** Returns a function that brings the mount and the states back to where they are now. */
  bookmark(): () => void {
    const { mount, dopplerScale, states } = this
    return () => {
      Object.assign(this, { mount, dopplerScale, states })
      this.#relinearize(true)
    }
  }

  /** The mean direction of "up" in the IMU's frame. */
  up(): Vec3 {
    return vec3.normalize(this.states.reduce((sum, { g }) => vec3.sub(sum, g), vec3.ZERO))
  }

  #miss(k: number, { velocityMps }: Observation): Vec3 {
    return vec3.sub(this.#inImuAxes(velocityMps), this.motions[k]!.velocityMps)
  }

  #inImuAxes(velocityRadarMps: Vec3): Vec3 {
    return vec3.scale(mat3.apply(this.mount.rotation, velocityRadarMps), 1 / this.dopplerScale)
  }

  #relinearize(timesChanged: boolean): void {
    if (timesChanged) this.steps = imuSteps(this.imu.track, this.imuTimesS())
    this.motions = this.states.map((state, k) => radarMotion(state, this.steps[k]!, this.mount.translationM))
    this.chain.byGyroBias = mat3.skew(this.mount.translationM)
    this.states.forEach((state, k) => {
      const expected = k > 0 ? this.#linkTo(k) : priorMean(state)
      for (let i = 0, o = STATE_SIZE * k; i < 3; i++, o++) {
        this.#defects[o + VELOCITY] = expected.v[i]! - state.v[i]!
        this.#defects[o + GRAVITY] = expected.g[i]! - state.g[i]!
        this.#defects[o + GYRO_BIAS] = expected.gyroBias[i]! - state.gyroBias[i]!
        this.#defects[o + ACCEL_BIAS] = expected.accelBias[i]! - state.accelBias[i]!
      }
    })
  }

  /** Sets the transition into a knot, and returns the state that the knot before predicts for it. */
  #linkTo(k: number): KnotState {
    const [before, step] = [this.states[k - 1]!, this.steps[k]!]
    const next = propagate(before, step)
    this.chain.setTransition(k, VELOCITY, VELOCITY, next.carry)
    this.chain.setTransition(k, VELOCITY, GRAVITY, mat3.scale(next.carry, step.durationS))
    this.chain.setTransition(k, VELOCITY, GYRO_BIAS, next.vByGyroBias)
    this.chain.setTransition(k, VELOCITY, ACCEL_BIAS, next.vByAccelBias)
    this.chain.setTransition(k, GRAVITY, GRAVITY, next.carry)
    this.chain.setTransition(k, GRAVITY, GYRO_BIAS, next.gByGyroBias)
    return { v: next.v, g: next.g, gyroBias: before.gyroBias, accelBias: before.accelBias }
  }
}

const priorMean = ({ v, g }: KnotState): KnotState => ({
  v,
  g: vec3.scale(vec3.normalize(g), GRAVITY_MPS2),
  gyroBias: vec3.ZERO,
  accelBias: vec3.ZERO,
})
