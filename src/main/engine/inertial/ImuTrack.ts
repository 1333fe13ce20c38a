import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import * as so3 from '../../../shared/math/so3.ts'
import { clamp, differences, median } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { ImuSeries } from '../samples.ts'

/** A radar frame lasts about 20 ms; rates are averaged over as long. */
export const RATE_SPAN_S = 0.02

export interface TrackPoint {
  /** The raw gyro, integrated from the identity. */
  attitude: Mat3
  /** ∫ attitude·a dt, gravity and bias included. */
  velocityMps: Vec3
  /** Time spent in gaps, each weighted by its length: the error of bridging a gap grows with its square. */
  unseenS2: number
}

/** Integrals are stored at no more samples than this; at those in between they are worked out again. */
const MAX_STORED = 2 ** 17

/** The IMU integrated once, so that the motion between any two times costs the same to look up. */
export class ImuTrack {
  readonly startS: number
  readonly endS: number
  readonly #imu: ImuSeries
  /** The next four hold an entry for every so many samples. */
  readonly #stride: number
  readonly #attitude: Float64Array
  readonly #velocity: Float64Array
  readonly #gyroSum: Float64Array
  readonly #accelSum: Float64Array
  readonly #unseen: Float64Array

  /** Needs two samples or more, with rising times. */
  constructor(imu: ImuSeries) {
    const count = imu.timeS.length
    const stride = Math.ceil(count / MAX_STORED)
    const stored = Math.ceil(count / stride)
    this.#imu = imu
    this.#stride = stride
    this.startS = imu.timeS[0]!
    this.endS = imu.timeS[count - 1]!

    const stepsS = differences(imu.timeS)
    const gapS = Math.max(2.5 * median(stepsS), 0.03)
    this.#unseen = new Float64Array(count)
    stepsS.forEach(
      (stepS, i) => (this.#unseen[i + 1] = this.#unseen[i]! + (stepS > gapS ? stepS * stepS : 0)),
    )

    this.#attitude = new Float64Array(9 * stored)
    this.#velocity = new Float64Array(3 * stored)
    this.#gyroSum = new Float64Array(3 * stored)
    this.#accelSum = new Float64Array(3 * stored)
    this.#attitude.set(mat3.IDENTITY)
    for (let k = 1; k < stored; k++) {
      const i = k * stride - 1
      const { attitude, velocityMps } = this.#pointAfter(i, stepsS[i]!)
      const gyroSum = this.#sumAfter(imu.gyroRadS, this.#gyroSum, i, stepsS[i]!)
      const accelSum = this.#sumAfter(imu.accelMps2, this.#accelSum, i, stepsS[i]!)
      for (let j = 0; j < 9; j++) this.#attitude[9 * k + j] = attitude[j]!
      for (let j = 0; j < 3; j++) {
        this.#velocity[3 * k + j] = velocityMps[j]!
        this.#gyroSum[3 * k + j] = gyroSum[j]!
        this.#accelSum[3 * k + j] = accelSum[j]!
      }
    }
  }

  at(timeS: number): TrackPoint {
    const i = this.#sampleBefore(timeS)
    return this.#pointAfter(i, clamp(timeS, this.startS, this.endS) - this.#imu.timeS[i]!)
  }

  /** Whether the IMU was heard around this time. */
  covers(timeS: number): boolean {
    if (timeS < this.startS + RATE_SPAN_S || timeS > this.endS - RATE_SPAN_S) return false
    const i = this.#sampleBefore(timeS)
    return this.#unseen[i + 1]! - this.#unseen[i]! < 0.06 ** 2
  }

  /** The gyro, averaged over a span centred on this time. */
  rateRadS(timeS: number, spanS = RATE_SPAN_S): Vec3 {
    return this.#average(this.#imu.gyroRadS, this.#gyroSum, timeS, spanS)
  }

  forceMps2(timeS: number, spanS = RATE_SPAN_S): Vec3 {
    return this.#average(this.#imu.accelMps2, this.#accelSum, timeS, spanS)
  }

  /** Mean specific force over a span, with the turning taken out, in the IMU's frame at `timeS`. Mostly gravity. */
  steadyForceMps2(timeS: number, spanS: number): Vec3 {
    const [fromS, toS] = this.#around(timeS, spanS)
    const gained = vec3.sub(this.at(toS).velocityMps, this.at(fromS).velocityMps)
    return mat3.applyTransposed(this.at(timeS).attitude, vec3.scale(gained, 1 / (toS - fromS)))
  }

  /** `afterS` after a sample. Readings vary linearly between samples, so that integrating them adds no delay. */
  #pointAfter(sample: number, afterS: number): TrackPoint {
    const { timeS, gyroRadS, accelMps2 } = this.#imu
    const k = Math.floor(sample / this.#stride)
    let attitude = mat3.at(this.#attitude, 9 * k)
    let velocityMps = vec3.at(this.#velocity, 3 * k)
    let share = 0
    for (let i = k * this.#stride; i <= sample; i++) {
      const stepS = timeS[i + 1]! - timeS[i]!
      const spanS = i < sample ? stepS : afterS
      share = spanS / stepS
      const forceBefore = mat3.apply(attitude, vec3.at(accelMps2, 3 * i))
      attitude = mat3.mul(attitude, so3.exp(vec3.scale(between(gyroRadS, i, share / 2), spanS)))
      const forces = vec3.add(forceBefore, mat3.apply(attitude, between(accelMps2, i, share)))
      velocityMps = vec3.addScaled(velocityMps, forces, spanS / 2)
    }
    const unseenS2 = this.#unseen[sample]! + share * (this.#unseen[sample + 1]! - this.#unseen[sample]!)
    return { attitude, velocityMps, unseenS2 }
  }

  /** The integral of plain readings, up to `afterS` after a sample. */
  #sumAfter(values: Float64Array, sums: Float64Array, sample: number, afterS: number): Vec3 {
    const { timeS } = this.#imu
    const k = Math.floor(sample / this.#stride)
    let sum = vec3.at(sums, 3 * k)
    for (let i = k * this.#stride; i <= sample; i++) {
      const stepS = timeS[i + 1]! - timeS[i]!
      const spanS = i < sample ? stepS : afterS
      sum = vec3.addScaled(sum, between(values, i, spanS / stepS / 2), spanS)
    }
    return sum
  }

  #average(values: Float64Array, sums: Float64Array, timeS: number, spanS: number): Vec3 {
    const upTo = (endS: number): Vec3 => {
      const i = this.#sampleBefore(endS)
      return this.#sumAfter(values, sums, i, endS - this.#imu.timeS[i]!)
    }
    const [fromS, toS] = this.#around(timeS, spanS)
    return vec3.scale(vec3.sub(upTo(toS), upTo(fromS)), 1 / (toS - fromS))
  }

  /** The span centred on this time, moved inside the data if need be. */
  #around(timeS: number, spanS: number): [number, number] {
    const fromS = clamp(timeS - spanS / 2, this.startS, Math.max(this.startS, this.endS - spanS))
    return [fromS, Math.min(fromS + spanS, this.endS)]
  }

  #sampleBefore(timeS: number): number {
    const times = this.#imu.timeS
    let low = 0
    for (let high = times.length - 1; high - low > 1;) {
      const middle = (low + high) >> 1
      if (times[middle]! <= timeS) low = middle
      else high = middle
    }
    return low
  }
}

function between(values: Float64Array, i: number, share: number): Vec3 {
  const o = 3 * i
  return [
    values[o]! + share * (values[o + 3]! - values[o]!),
    values[o + 1]! + share * (values[o + 4]! - values[o + 1]!),
    values[o + 2]! + share * (values[o + 5]! - values[o + 2]!),
  ]
}
