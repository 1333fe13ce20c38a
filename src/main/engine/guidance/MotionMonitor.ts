import { applyTransposed } from '../../../shared/math/mat3.ts'
import { clamp } from '../../../shared/math/statistics.ts'
import { GRAVITY_MPS2, radians } from '../../../shared/math/units.ts'
import { addScaled, cross, norm, normalize, scale, sub, ZERO, type Vec3 } from '../../../shared/math/vec3.ts'
import { levelFrame } from '../../../shared/motion/levelFrame.ts'
import { inertialsOf, type Trajectory } from '../../../shared/motion/trajectory.ts'
import { mustBeDegrees } from '../diagnosis/imuUnits.ts'
import type { ImuSample } from '../samples.ts'

/** Mean squares of the rates of turn about, then the accelerations along, forward, left and up. */
export type Signature = readonly number[]

/** An acceleration that counts as much as 1 rad/s. */
const LIKE_ONE_RAD_S_MPS2 = 2.5
/** Time constants: of the filter against vibration, of the signature's memory, and of finding up. */
const SMOOTH_S = 0.05
const MEMORY_S = 1.2
const UP_S = 2
/** The gyro's unit is judged on so many readings at a time. */
const RATES_JUDGED = 50

/** How the rig is moving, from the IMU alone, so that it works before there is any estimate. */
export class MotionMonitor {
  /** In the IMU frame: where the radar looks, once that is known. */
  ahead: Vec3 | null = null
  readonly #signature = [0, 0, 0, 0, 0, 0]
  #lastS: number | undefined
  #ageS = 0
  #gyroScale = 1
  readonly #rates: number[] = []
  #rate = ZERO
  #force = ZERO
  /** Specific force averaged in the world, and in the body. Both are in the accelerometer's own unit. */
  #gravity = ZERO
  #meanForce = ZERO

  get signature(): Signature {
    return this.#signature
  }

  /** In the IMU frame, with the swings of a manoeuvre averaged out. */
  get usualUp(): Vec3 {
    return normalize(this.#meanForce)
  }

  push({ timeS, gyroRadS, accelMps2 }: ImuSample): void {
    if (!Number.isFinite(timeS + norm(gyroRadS) + norm(accelMps2))) return
    const stepS = clamp(timeS - (this.#lastS ?? timeS), 0, 0.1)
    this.#lastS = timeS
    if (stepS === 0) return
    const isDue = this.#gyroScale === 1 && this.#rates.push(norm(gyroRadS)) === RATES_JUDGED
    if (isDue && mustBeDegrees(this.#rates.splice(0))) {
      // All that was gathered in the wrong unit is dropped.
      this.#gyroScale = radians(1)
      this.#ageS = 0
      this.#signature.fill(0)
    }
    this.#ageS += stepS
    const gyro = scale(gyroRadS, this.#gyroScale)
    const toward = (from: Vec3, to: Vec3, overS: number): Vec3 =>
      addScaled(from, sub(to, from), Math.min(1, stepS / Math.min(overS, this.#ageS)))
    const turned = (fixed: Vec3): Vec3 => addScaled(fixed, cross(gyro, fixed), -stepS)
    this.#rate = toward(this.#rate, gyro, SMOOTH_S)
    this.#force = toward(turned(this.#force), accelMps2, SMOOTH_S)
    this.#gravity = toward(turned(this.#gravity), accelMps2, UP_S)
    this.#meanForce = toward(this.#meanForce, accelMps2, UP_S)

    const frame = levelFrame(normalize(this.#gravity), this.ahead)
    const unit = GRAVITY_MPS2 / (norm(this.#gravity) || 1) / LIKE_ONE_RAD_S_MPS2
    const accel = scale(sub(this.#force, this.#gravity), unit)
    const values = [...applyTransposed(frame, this.#rate), ...applyTransposed(frame, accel)]
    values.forEach(
      (value, i) => (this.#signature[i]! += ((value ** 2 - this.#signature[i]!) * stepS) / MEMORY_S),
    )
  }
}

/** What a monitor shows, on average, of a periodic motion whose x axis is ahead. */
export function signatureOf(path: Trajectory, periodS: number): Signature {
  const [perPeriod, settling] = [200, 600]
  const monitor = new MotionMonitor()
  monitor.ahead = [1, 0, 0]
  let mean = [0, 0, 0, 0, 0, 0]
  for (let i = 0; i < settling + perPeriod; i++) {
    const timeS = (periodS * i) / perPeriod
    monitor.push({ kind: 'imu', timeS, ...inertialsOf(path, timeS) })
    if (i >= settling) mean = mean.map((value, j) => value + monitor.signature[j]! / perPeriod)
  }
  return mean
}

/** `likeness` runs from 0 to 1 whatever the vigour; `vigour` is 1 when it is as wanted. */
export function compare(
  seen: Signature,
  wanted: Signature,
  headed: boolean,
): { likeness: number; vigour: number } {
  // Without a heading, forward cannot be told from left.
  const amplitudes = (s: Signature): number[] =>
    (headed ? s : [s[0]! + s[1]!, s[2]!, s[3]! + s[4]!, s[5]!]).map(Math.sqrt)
  const [a, b] = [amplitudes(seen), amplitudes(wanted)]
  const overlap = a.reduce((total, value, i) => total + value * b[i]!, 0)
  const [sizeA, sizeB] = [Math.hypot(...a), Math.hypot(...b)]
  return { likeness: sizeA > 0 ? overlap / (sizeA * sizeB) : 0, vigour: sizeA / sizeB }
}
