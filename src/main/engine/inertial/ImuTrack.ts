import * as so3 from '../lie/so3.ts'
import * as mat3 from '../math/mat3.ts'
import type { Mat3 } from '../math/mat3.ts'
import { clamp, differences, median } from '../math/statistics.ts'
import * as vec3 from '../math/vec3.ts'
import type { Vec3 } from '../math/vec3.ts'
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

/** The IMU integrated once, so that the motion between any two times costs the same to look up. */
export class ImuTrack {
  readonly startS: number
  readonly endS: number
  readonly #imu: ImuSeries
  readonly #attitude: Float64Array
  readonly #velocity: Float64Array
  readonly #gyroSum: Float64Array
  readonly #accelSum: Float64Array
  readonly #unseen: Float64Array

  /** Needs two samples or more, with rising times. */
  constructor(imu: ImuSeries) {
    const count = imu.timeS.length
    this.#imu = imu
    this.startS = imu.timeS[0]!
    this.endS = imu.timeS[count - 1]!
    this.#attitude = new Float64Array(9 * count)
    this.#velocity = new Float64Array(3 * count)
    this.#gyroSum = runningIntegral(imu.timeS, imu.gyroRadS)
    this.#accelSum = runningIntegral(imu.timeS, imu.accelMps2)
    this.#unseen = new Float64Array(count)

    const stepsS = differences(imu.timeS)
    const gapS = Math.max(2.5 * median(stepsS), 0.03)
    this.#attitude.set(mat3.IDENTITY)
    for (let i = 0; i < count - 1; i++) {
      const stepS = stepsS[i]!
      const { attitude, velocityMps } = this.#advance(i, stepS)
      for (let j = 0; j < 9; j++) this.#attitude[9 * i + 9 + j] = attitude[j]!
      for (let j = 0; j < 3; j++) this.#velocity[3 * i + 3 + j] = velocityMps[j]!
      this.#unseen[i + 1] = this.#unseen[i]! + (stepS > gapS ? stepS * stepS : 0)
    }
  }

  at(timeS: number): TrackPoint {
    const i = this.#sampleBefore(timeS)
    return this.#advance(i, clamp(timeS, this.startS, this.endS) - this.#imu.timeS[i]!)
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
    const fromS = clamp(timeS - spanS / 2, this.startS, Math.max(this.startS, this.endS - spanS))
    const toS = Math.min(fromS + spanS, this.endS)
    const gained = vec3.sub(this.at(toS).velocityMps, this.at(fromS).velocityMps)
    return mat3.applyTransposed(this.at(timeS).attitude, vec3.scale(gained, 1 / (toS - fromS)))
  }

  /** Readings vary linearly between samples, so that integrating them adds no delay. */
  #advance(i: number, afterS: number): TrackPoint {
    const { timeS, gyroRadS, accelMps2 } = this.#imu
    const share = afterS / (timeS[i + 1]! - timeS[i]!)
    const before = mat3.at(this.#attitude, 9 * i)
    const attitude = mat3.mul(before, so3.exp(vec3.scale(between(gyroRadS, i, share / 2), afterS)))
    const forces = vec3.add(
      mat3.apply(before, vec3.at(accelMps2, 3 * i)),
      mat3.apply(attitude, between(accelMps2, i, share)),
    )
    return {
      attitude,
      velocityMps: vec3.addScaled(vec3.at(this.#velocity, 3 * i), forces, afterS / 2),
      unseenS2: this.#unseen[i]! + share * (this.#unseen[i + 1]! - this.#unseen[i]!),
    }
  }

  #average(values: Float64Array, sums: Float64Array, timeS: number, spanS: number): Vec3 {
    const fromS = clamp(timeS - spanS / 2, this.startS, Math.max(this.startS, this.endS - spanS))
    const toS = Math.min(fromS + spanS, this.endS)
    const gained = vec3.sub(this.#integral(values, sums, toS), this.#integral(values, sums, fromS))
    return vec3.scale(gained, 1 / (toS - fromS))
  }

  #integral(values: Float64Array, sums: Float64Array, timeS: number): Vec3 {
    const i = this.#sampleBefore(timeS)
    const afterS = timeS - this.#imu.timeS[i]!
    const share = afterS / (this.#imu.timeS[i + 1]! - this.#imu.timeS[i]!)
    return vec3.addScaled(vec3.at(sums, 3 * i), between(values, i, share / 2), afterS)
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

function runningIntegral(timeS: Float64Array, values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length)
  for (let i = 1; i < timeS.length; i++) {
    const halfStepS = (timeS[i]! - timeS[i - 1]!) / 2
    for (let o = 3 * i; o < 3 * i + 3; o++) sums[o] = sums[o - 3]! + (values[o - 3]! + values[o]!) * halfStepS
  }
  return sums
}
