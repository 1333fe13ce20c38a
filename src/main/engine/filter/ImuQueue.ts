import { clamp } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { ImuSample } from '../samples.ts'
import { zeros } from './Covariance.ts'
import type { ImuStep } from './Propagation.ts'
import type { ImuReading } from './system.ts'
import type { FilterNoise } from './tracking.ts'

const squaredByAxis = (...values: number[]) => Float64Array.from(values.flatMap((v) => [v * v, v * v, v * v]))

/** Rates of change are taken over this long before and after an instant. */
export const SMOOTHING_S = 0.025
/** No interpolation stands in for a longer gap. */
const LONGEST_BRIDGE_S = 0.5
const LONGEST_STEP_S = 0.02
/** How fast the unseen rate (rad/s/√s) and force (m/s²/√s) may wander inside a gap; as in brisk hand-held motion. */
const GYRO_WANDER = 2
const ACCEL_WANDER = 6
/** For each entry of `ImuStep.noise`. */
const WANDER_SQUARED = squaredByAxis(GYRO_WANDER, ACCEL_WANDER, 0, 0)
/** Beyond the range of any IMU used for navigation. */
const MAX_RATE_RAD_S = 100
const MAX_FORCE_MPS2 = 1000

/** Time, gyro, accelerometer, and the usual sample period at that moment. */
const STRIDE = 8
const PERIOD = 7

export interface ImuInstant extends ImuReading {
  /** Of each axis of the three readings. */
  gyroVariance: number
  gyroRateVariance: number
  accelVariance: number
}

/** IMU samples waiting to be integrated, read as straight lines from each to the next. */
export class ImuQueue {
  /** How far the samples have been used. */
  timeS = 0
  newestS = -Infinity
  #data = new Float64Array(256 * STRIDE)
  /** Offsets into the data: of the last sample not after `timeS`, and of the free space. */
  #cursor = 0
  #end = 0
  #periodS = 0
  readonly #noise: FilterNoise
  readonly #white: Float64Array
  readonly #value = new Float64Array(6)

  constructor(startS: number, noise: FilterNoise) {
    this.timeS = startS
    this.#noise = noise
    this.#white = squaredByAxis(
      noise.gyroDensity,
      noise.accelDensity,
      noise.gyroBiasWalk,
      noise.accelBiasWalk,
    )
  }

  get waiting(): number {
    return (this.#end - this.#cursor) / STRIDE
  }

  /** Passes over samples that are out of order or impossible. */
  push(sample: ImuSample): void {
    const { timeS } = sample
    const isPossible =
      vec3.norm(sample.gyroRadS) < MAX_RATE_RAD_S && vec3.norm(sample.accelMps2) < MAX_FORCE_MPS2
    if (!isPossible || !Number.isFinite(timeS) || timeS <= this.newestS) return
    if (this.#end === 0) {
      if (timeS > this.timeS) this.#append(sample, this.timeS)
    } else {
      const dt = timeS - this.newestS
      // It follows the rate slowly, so that a gap barely moves it.
      this.#periodS += this.#periodS
        ? 0.05 * (Math.min(dt, 3 * this.#periodS) - this.#periodS)
        : Math.min(dt, LONGEST_STEP_S)
    }
    this.#append(sample, timeS)
    if (timeS <= this.timeS) this.#cursor = this.#end - STRIDE
    this.newestS = timeS
  }

  /**
   * Moves towards `untilS`, which the samples must reach, and fills in the step made. It takes the readings
   * from the middle of the step: those at its start would delay the IMU by half a sample.
   * Returns false when it has instead crossed a gap too long to bridge.
   */
  advance(untilS: number, step: ImuStep): boolean {
    const o = this.#cursor
    const nextS = this.#data[o + STRIDE]!
    const gapS = this.#gapAfter(o)
    const bridged = gapS <= LONGEST_BRIDGE_S
    const endS = Math.min(untilS, nextS, gapS > 0 && bridged ? this.timeS + LONGEST_STEP_S : Infinity)
    step.durationS = endS - this.timeS
    this.#interpolate(o, this.timeS + step.durationS / 2, step.reading)
    // A random walk pinned at both ends of the gap has an integral of variance q²·T³/12.
    const pinned = (gapS * gapS) / 12
    const white = this.#white
    for (let i = 0; i < 12; i++) step.noise[i] = white[i]! + WANDER_SQUARED[i]! * pinned
    this.timeS = endS
    if (endS === nextS) this.#cursor += STRIDE
    return bridged
  }

  /** Whether `timeS` lies in a gap too long to bridge. */
  get blind(): boolean {
    return this.#gapAfter(this.#cursor) > LONGEST_BRIDGE_S
  }

  /** The readings at `timeS`. */
  instant(): ImuInstant {
    const o = this.#cursor
    const before = this.#mean(this.timeS - SMOOTHING_S, this.timeS)
    const after = this.#mean(this.timeS, this.timeS + SMOOTHING_S)
    const gapS = this.#gapAfter(o)
    const periodS = this.#data[Math.min(o + STRIDE, this.#end - STRIDE) + PERIOD]! || LONGEST_STEP_S
    const { gyroDensity, accelDensity } = this.#noise
    const gyroWander = (GYRO_WANDER ** 2 * gapS) / 4
    return {
      gyro: vec3.at(this.#interpolate(o, this.timeS, this.#value)),
      gyroRate: vec3.scale(vec3.sub(vec3.at(after), vec3.at(before)), 1 / SMOOTHING_S),
      accel: vec3.scale(vec3.add(vec3.at(after, 3), vec3.at(before, 3)), 0.5),
      gyroVariance: gyroDensity ** 2 / periodS + gyroWander,
      gyroRateVariance: (2 * gyroDensity ** 2) / SMOOTHING_S ** 3 + gyroWander / SMOOTHING_S ** 2,
      accelVariance: accelDensity ** 2 / (2 * SMOOTHING_S) + (ACCEL_WANDER ** 2 * gapS) / 4,
    }
  }

  /** The time to the next sample if some are missing in between, else 0. */
  #gapAfter(o: number): number {
    if (o + STRIDE >= this.#end) return 0
    const dt = this.#data[o + STRIDE]! - this.#data[o]!
    return dt > Math.max(2.5 * this.#data[o + STRIDE + PERIOD]!, LONGEST_STEP_S) ? dt : 0
  }

  #interpolate(o: number, timeS: number, out: Float64Array): Float64Array {
    const data = this.#data
    const next = Math.min(o + STRIDE, this.#end - STRIDE)
    const share = next > o ? clamp((timeS - data[o]!) / (data[next]! - data[o]!), 0, 1) : 0
    for (let i = 1; i <= 6; i++) out[i - 1] = data[o + i]! + share * (data[next + i]! - data[o + i]!)
    return out
  }

  /** Beyond the first and last sample, their values hold. */
  #mean(fromS: number, toS: number): number[] {
    const total = zeros(6)
    let o = this.#lastBefore(fromS)
    for (let timeS = fromS; timeS < toS; o += STRIDE) {
      const endS = o + STRIDE < this.#end ? Math.min(toS, this.#data[o + STRIDE]!) : toS
      const value = this.#interpolate(o, (timeS + endS) / 2, this.#value)
      const share = (endS - timeS) / (toS - fromS)
      for (let i = 0; i < 6; i++) total[i]! += value[i]! * share
      timeS = endS
    }
    return total
  }

  #lastBefore(timeS: number): number {
    let o = this.#cursor
    while (o > 0 && this.#data[o]! > timeS) o -= STRIDE
    return o
  }

  #append({ gyroRadS, accelMps2 }: ImuSample, timeS: number): void {
    if (this.#end === this.#data.length) this.#makeRoom()
    const o = this.#end
    const data = this.#data
    data[o] = timeS
    for (let i = 0; i < 3; i++) {
      data[o + 1 + i] = gyroRadS[i]!
      data[o + 4 + i] = accelMps2[i]!
    }
    data[o + PERIOD] = this.#periodS
    this.#end += STRIDE
  }

  #makeRoom(): void {
    const used = this.#lastBefore(this.timeS - SMOOTHING_S)
    const kept = this.#data.subarray(used, this.#end)
    if (2 * kept.length > this.#data.length) this.#data = new Float64Array(2 * this.#data.length)
    this.#data.set(kept)
    this.#cursor -= used
    this.#end -= used
  }
}
