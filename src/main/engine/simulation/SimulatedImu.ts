import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import type { Random } from '../../../shared/math/Random.ts'
import { add, addScaled, type Vec3 } from '../../../shared/math/vec3.ts'
import { wander, type Signal } from '../../../shared/motion/signals.ts'
import { inertialsOf, type Trajectory } from '../../../shared/motion/trajectory.ts'
import type { ImuSample } from '../samples.ts'

export interface ImuModel {
  rateHz: number
  /** rad/s/√Hz */
  gyroDensity: number
  /** m/s²/√Hz */
  accelDensity: number
  /** Sigma of each axis's bias at the start. */
  gyroBiasRadS: number
  accelBiasMps2: number
  /** rad/s/√s */
  gyroBiasWalk: number
  /** m/s²/√s */
  accelBiasWalk: number
  /** Errors of scale and alignment: each sensor reads (I + E)·truth, and this is the sigma of E's entries. */
  scaleError: number
  /** Every axis of the accelerometer reads too much by this share. */
  accelScaleError: number
  /** The accelerometer's readings are this much older than the gyro's. */
  accelLagS: number
  /** RMS on each axis, at 30 to 90 Hz. The gyro shakes in proportion. */
  vibrationMps2: number
  /** Sigma of the error in each stamp. */
  jitterS: number
}

export const MEMS_IMU: ImuModel = {
  rateHz: 200,
  gyroDensity: 2e-4,
  accelDensity: 2e-3,
  gyroBiasRadS: 0.005,
  accelBiasMps2: 0.05,
  gyroBiasWalk: 2e-5,
  accelBiasWalk: 3e-4,
  scaleError: 0,
  accelScaleError: 0,
  accelLagS: 0,
  vibrationMps2: 0,
  jitterS: 0,
}

export interface Biases {
  gyroRadS: Vec3
  accelMps2: Vec3
}

const GYRO_SHAKE_PER_MPS2 = 0.02

export class SimulatedImu {
  readonly #model: ImuModel
  readonly #random: Random
  readonly #shake: Signal[]
  readonly #gyroResponse: Mat3
  readonly #accelResponse: Mat3
  #biases: Biases

  constructor(model: ImuModel, biases: Biases, random: Random) {
    this.#model = model
    this.#random = random
    this.#biases = biases
    this.#shake = Array.from({ length: 6 }, () => wander(random, model.vibrationMps2, [30, 90]))
    const response = (): Mat3 =>
      model.scaleError > 0
        ? mat3.at(mat3.IDENTITY.map((entry) => entry + random.normal(model.scaleError)))
        : mat3.IDENTITY
    this.#gyroResponse = response()
    this.#accelResponse = mat3.scale(response(), 1 + model.accelScaleError)
  }

  /** To be called once a period, in order: the biases walk on with each call. */
  sample(trajectory: Trajectory, timeS: number): ImuSample {
    const model = this.#model
    const random = this.#random
    const rootRate = Math.sqrt(model.rateHz)
    const ideal = inertialsOf(trajectory, timeS)
    const { accelMps2 } = model.accelLagS === 0 ? ideal : inertialsOf(trajectory, timeS - model.accelLagS)
    const biases = this.#biases
    this.#biases = {
      gyroRadS: add(biases.gyroRadS, random.normal3(model.gyroBiasWalk / rootRate)),
      accelMps2: add(biases.accelMps2, random.normal3(model.accelBiasWalk / rootRate)),
    }
    const gyroError = add(biases.gyroRadS, random.normal3(model.gyroDensity * rootRate))
    const accelError = add(biases.accelMps2, random.normal3(model.accelDensity * rootRate))
    const sample: ImuSample = {
      kind: 'imu',
      timeS: timeS + random.normal(model.jitterS),
      gyroRadS: add(mat3.apply(this.#gyroResponse, ideal.gyroRadS), gyroError),
      accelMps2: add(mat3.apply(this.#accelResponse, accelMps2), accelError),
    }
    if (model.vibrationMps2 > 0) {
      const shake = this.#shake.map((signal) => signal(timeS))
      sample.accelMps2 = add(sample.accelMps2, [shake[0]!, shake[1]!, shake[2]!])
      sample.gyroRadS = addScaled(sample.gyroRadS, [shake[3]!, shake[4]!, shake[5]!], GYRO_SHAKE_PER_MPS2)
    }
    return sample
  }
}
