import type { Mount } from '../../../shared/calibration/Mount.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import * as blocks from '../lie/blocks.ts'
import type { Blocks } from '../lie/blocks.ts'
import type { ExtendedPose } from '../lie/se23.ts'
import type { Pose } from '../lie/se3.ts'
import { Covariance, dot, zeros, type Vector } from './Covariance.ts'
import type { DopplerScan } from './DopplerScan.ts'
import { CLONE_SIZE, CORE_SIZE, OFFSET_INDEX, type ErrorModel } from './ErrorModel.ts'
import { HeldDirections } from './HeldDirections.ts'
import type { ImuInstant } from './ImuQueue.ts'
import { combine, rowsOf } from './jacobianRows.ts'
import type { MatchedRanges } from './MatchedRanges.ts'
import { freeFall, NOISE_SIZE, Propagation, type ImuStep } from './Propagation.ts'
import { weighEvidence, type Belief, type Evidence } from './RadialRows.ts'
import { radarAcceleration, radarVelocity, renormalize, type State } from './system.ts'
import type { FilterNoise, FilterStart } from './tracking.ts'

/** Where the mount begins in plain coordinates; the time offset follows it. */
const MOUNT_INDEX = 18
/** Carrying B₁ back over a longer time than this would cost digits. */
const LONGEST_INTERVAL_S = 1
/** What errors of tilt and bias leave in the estimated acceleration of a rig at rest. */
const ACCELERATION_FLOOR_MPS2 = 0.03

/** A vector in the radar's frame, as the filter expects a scan to show it. */
export interface Prediction extends Belief {
  /** Its derivative by the error, one row an axis. */
  rows: Vector[]
  /** Σ times each row, where that is at hand. */
  spreads?: Vector[]
}

export interface VelocityPrediction extends Prediction {
  imu: ImuInstant
}

/**
 * The paper's algorithm, with the time offset as a further state. With `EQUIVARIANT_ERROR` it is the EqF.
 * It keeps ξ̂ rather than X̂; the action is free, so each determines the other.
 */
export class Filter {
  timeOffsetS: number
  /** Past poses of the radar, oldest first. */
  readonly clones: Pose[] = []
  readonly model: ErrorModel
  protected readonly noise: FilterNoise
  #state: State
  readonly #covariance = new Covariance(CORE_SIZE)
  readonly #propagation = new Propagation()
  readonly #processNoise = new Covariance(NOISE_SIZE)
  readonly #held: HeldDirections

  constructor({ state, sigma, mount, mountCovariance }: FilterStart, noise: FilterNoise, model: ErrorModel) {
    this.model = model
    this.noise = noise
    this.timeOffsetS = mount.timeOffsetS
    this.#state = renormalize({
      T: { R: state.attitude, v: state.velocityMps, p: state.positionM },
      b: [state.gyroBiasRadS, state.accelBiasMps2, vec3.ZERO],
      L: { R: mount.rotation, p: mount.translationM },
    })
    this.#propagation.restart(this.#state)
    this.#held = new HeldDirections(mount, mountCovariance)

    const { tiltRad, velocityMps, gyroBiasRadS, accelBiasMps2 } = sigma
    ;[tiltRad, velocityMps, 0, gyroBiasRadS, accelBiasMps2].forEach((value, part) => {
      this.#covariance.setBlock(3 * part, mat3.scaledIdentity(value ** 2))
    })
    this.#covariance.reset(2, 0)
    this.#covariance.setBlock(MOUNT_INDEX, mountCovariance)
    this.#covariance.transform(model.fromPlain(this.#state))
  }

  get state(): State {
    this.#settle()
    return this.#state
  }

  protected set state(state: State) {
    this.#state = renormalize(state)
    this.#propagation.restart(this.#state)
  }

  /** Σ, in the coordinates of the error model. */
  get covariance(): Covariance {
    this.#settle()
    return this.#covariance
  }

  get mount(): Mount {
    const { L } = this.state
    return { rotation: L.R, translationM: L.p, timeOffsetS: this.timeOffsetS }
  }

  /** 7×7, in the order of `AXES`. */
  mountCovariance(): Float64Array {
    const covariance = Float64Array.from(this.covariance.project(this.#mountRows()))
    for (let i = 0; i < 49; i += 8) covariance[i] = Math.max(0, covariance[i]!)
    return covariance
  }

  propagate(step: ImuStep): void {
    this.#propagation.add(step)
    if (this.#propagation.durationS > LONGEST_INTERVAL_S) this.#settle()
  }

  /** For a scan taken `leadS` after the present moment. */
  predictVelocity(imu: ImuInstant, leadS = 0): VelocityPrediction {
    const { state } = this
    const acceleration = radarAcceleration(state, imu)
    const rows = rowsOf(this.model.velocityMatrix(state, imu.gyro), aboveNoise(acceleration, imu, state.L.p))
    const spreads = this.covariance.timesEach(rows)
    return {
      imu,
      rows,
      spreads,
      mean: vec3.addScaled(radarVelocity(state, imu.gyro), acceleration, leadS),
      covariance: mat3.add(mat3.at(this.covariance.project(rows, spreads)), this.#sharedNoise(imu)),
    }
  }

  /** The update with Cᵛ and Dᵛ, for all chosen points at once. */
  updateDoppler(predicted: VelocityPrediction, scan: DopplerScan, chosen: readonly number[]): void {
    scan.weigh(predicted.mean)
    this.#update(predicted, scan.evidence(chosen, predicted.mean))
  }

  /** The update with Cᵖ and Dᵖ, for all chosen matches at once. */
  updateRanges(predicted: Prediction, ranges: MatchedRanges, chosen: readonly number[]): void {
    this.#update(predicted, ranges.evidence(chosen, predicted.mean))
  }

  #update(predicted: Prediction, evidence: Evidence): void {
    const { covariance } = this
    const { pull, information } = weighEvidence(evidence, predicted.covariance)
    const spreads = predicted.spreads ?? covariance.timesEach(predicted.rows)
    const gains = [0, 3, 6].map((i) => combine(spreads, vec3.at(information, i)))
    covariance.subtractProducts(spreads, gains)
    this.correct(combine(spreads, pull))
  }

  /** Moves the estimate by Δ = K·r. */
  protected correct(correction: Vector): void {
    this.state = this.model.correct(this.state, correction)
    this.timeOffsetS += correction[OFFSET_INDEX]!
    this.clones.forEach((pose, i) => {
      const o = CORE_SIZE + CLONE_SIZE * i
      this.clones[i] = this.model.correctPose(pose, [vec3.at(correction, o), vec3.at(correction, o + 3)])
    })
    if (this.#held.directions.length > 0) this.#hold()
  }

  /** Augments the state with a pose, whose error is the given six rows times ε. */
  addClone(pose: Pose, rows: readonly Vector[]): void {
    this.covariance.augment(rows)
    this.clones.push(pose)
  }

  dropOldestClone(): void {
    this.covariance.marginalize(CORE_SIZE, CLONE_SIZE)
    this.clones.shift()
  }

  /** Starts attitude and velocity afresh, and keeps what is known of the biases and the mount. */
  reseat(T: ExtendedPose, attitudeSigmaRad: number, velocitySigmaMps: number): void {
    const { covariance, state } = this
    covariance.transform(this.model.toPlain(state))
    for (let i = 0; i < 3; i++) {
      covariance.reset(i, Math.max(attitudeSigmaRad ** 2, i === 2 ? covariance.at(2, 2) : 0))
      covariance.reset(3 + i, velocitySigmaMps ** 2)
      covariance.reset(6 + i, covariance.at(6 + i, 6 + i))
    }
    this.state = { ...state, T }
    covariance.transform(this.model.fromPlain(this.#state))
  }

  /** Σ ← A·Σ·Aᵀ + B·Q·Bᵀ/δt and X̂ ← X̂·Λ, for all steps since the last time. */
  #settle(): void {
    const propagation = this.#propagation
    if (propagation.durationS === 0) return
    const before = this.#state
    const after = { T: propagation.T, b: before.b, L: before.L }
    const gamma = freeFall(propagation.durationS)
    const inputMatrix = blocks.mul(gamma, propagation.inputMatrix())
    this.#covariance.transform(this.model.stateMatrix({ before, after, gamma, inputMatrix }))
    propagation.writeNoise(this.#processNoise)
    this.#processNoise.transform(gamma)
    this.#covariance.addTransformed(this.model.noiseMatrix(after), this.#processNoise)
    this.state = after
  }

  /** The part of Dᵛ·R·Dᵛᵀ that all points share: one gyro reading on the lever arm, and the scan's own error. */
  #sharedNoise({ gyroVariance }: ImuInstant): Mat3 {
    const { L } = this.#state
    const arm = mat3.applyTransposed(L.R, L.p)
    const diagonal = this.noise.scanVelocityMps ** 2 + gyroVariance * vec3.dot(arm, arm)
    return mat3.add(mat3.scaledIdentity(diagonal), mat3.scale(mat3.outer(arm, arm), -gyroVariance))
  }

  /** The mount's seven errors from ε. They are not entries of it, so Σ's diagonal does not show them. */
  #mountRows(): Vector[] {
    const offset = zeros(CORE_SIZE)
    offset[OFFSET_INDEX] = 1
    return [...rowsOf(this.model.toPlain(this.state).slice(MOUNT_INDEX / 3)), offset]
  }

  /** A correction turns and shifts the frame in which ε sees the mount, so held directions would creep. */
  #hold(): void {
    const { rotation, translationM, timeOffsetS } = this.#held.restore(this.mount)
    this.state = { ...this.#state, L: { R: rotation, p: translationM } }
    this.timeOffsetS = timeOffsetS
    const rows = this.#mountRows()
    const fromMount: Blocks = this.model.fromPlain(this.#state).map((row) => row.slice(MOUNT_INDEX / 3))
    for (const direction of this.#held.directions) {
      // Σ ← (I − c·rᵀ)·Σ·(I − c·rᵀ)ᵀ, where r reads the direction from ε and c writes it.
      const read = combine(rows, direction)
      const write = zeros(this.#covariance.size)
      blocks
        .apply(fromMount, [vec3.at(direction), vec3.at(direction, 3)])
        .forEach((part, i) => write.splice(3 * i, 3, ...part))
      write[OFFSET_INDEX] = direction[6]!
      const spread = this.#covariance.times(read)
      const half = combine([spread, write], [1, -dot(read, spread) / 2])
      this.#covariance.subtractProducts([write, half], [half, write])
    }
  }
}

/** Noise looks like acceleration, and would let a rig at rest seem to reveal the time offset. */
function aboveNoise(acceleration: Vec3, imu: ImuInstant, arm: Vec3): Vec3 {
  const noise =
    3 * (imu.accelVariance + ACCELERATION_FLOOR_MPS2 ** 2) + 2 * imu.gyroRateVariance * vec3.dot(arm, arm)
  return vec3.scale(acceleration, Math.max(0, 1 - ((2 * noise) / vec3.dot(acceleration, acceleration)) ** 2))
}
