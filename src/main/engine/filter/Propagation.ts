import * as mat3 from '../../../shared/math/mat3.ts'
import { RotationSeries } from '../../../shared/math/RotationSeries.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Blocks } from '../lie/blocks.ts'
import type { ExtendedPose } from '../lie/se23.ts'
import type { Covariance } from './Covariance.ts'
import { InputEffect } from './InputEffect.ts'
import { GRAVITY, type State } from './system.ts'

/** Noise enters the navigation error and the two real biases. */
export const NOISE_SIZE = 15

/** One step under constant readings. The caller refills and reuses it. */
export class ImuStep {
  durationS = 0
  /** Gyro, then accelerometer. */
  readonly reading = new Float64Array(6)
  /** The diagonal of Q as squared densities: the readings' noise, then the walk of their biases. */
  readonly noise = new Float64Array(12)
}

/** Γ: how the navigation error grows by itself, in gravity alone. */
export function freeFall(dt: number): Blocks {
  const I = mat3.IDENTITY
  const g = mat3.skew(GRAVITY)
  return [
    [I, null, null],
    [mat3.scale(g, dt), I, null],
    [mat3.scale(g, (dt * dt) / 2), mat3.scale(I, dt), I],
  ]
}

// What one step works with. As constants of the module, these need no checks of type or bounds.
const series = new RotationSeries()
const gravity = Float64Array.from(GRAVITY)
const omega = new Float64Array(3)
const alpha = new Float64Array(3)
const alphaGamma = new Float64Array(3)
const beta = new Float64Array(3)
const body = new Float64Array(9)
const gamma1 = new Float64Array(9)
const gamma2 = new Float64Array(9)
const velocityByOmega = new Float64Array(9)
const positionByOmega = new Float64Array(9)
/** Γ⁻¹·B₁, by columns: the gyro's, and the accelerometer's from the velocity on. */
const byGyro = new Float64Array(27)
const byAccel = new Float64Array(27)

/**
 * The per-sample path: the IMU steps between two scans, gathered into one, without allocating.
 *
 * A product of the paper's matrices A has the shape of one A, and all its blocks but A₁ follow from the first
 * and last state. So a step need only move T and add its B₁ to two sums; Σ itself is touched once a scan.
 * Each B₁ is carried back to the start by Γ⁻¹, which makes those sums plain ones.
 */
export class Propagation {
  durationS = 0
  readonly #R = new Float64Array(9)
  readonly #v = new Float64Array(3)
  readonly #p = new Float64Array(3)
  readonly #bias = new Float64Array(9)
  readonly #gyro = new InputEffect('gyro')
  readonly #accel = new InputEffect('accel')

  restart({ T, b }: State): void {
    for (let i = 0; i < 9; i++) this.#R[i] = T.R[i]!
    for (let i = 0; i < 3; i++) {
      this.#v[i] = T.v[i]!
      this.#p[i] = T.p[i]!
      for (let part = 0; part < 3; part++) this.#bias[3 * part + i] = b[part]![i]!
    }
    if (this.durationS === 0) return
    this.durationS = 0
    this.#gyro.clear()
    this.#accel.clear()
  }

  add(step: ImuStep): void {
    this.#turn(step)
    this.#move(step)
    this.#fillInputMatrix(step)
    this.#gyro.add(byGyro, step)
    this.#accel.add(byAccel, step)
  }

  get T(): ExtendedPose {
    return { R: mat3.at(this.#R), v: vec3.at(this.#v), p: vec3.at(this.#p) }
  }

  /** How a steady error of the inputs (ω, a, ν) has moved the navigation error, before Γ: Γ⁻¹·B₁. */
  inputMatrix(): Blocks {
    const turn = this.#gyro.block(0)
    return [
      [turn, null, null],
      [this.#gyro.block(1), turn, null],
      [this.#gyro.block(2), this.#accel.block(1), turn],
    ]
  }

  /** The noise of the navigation error before Γ (nine entries) and of the two real biases (six). */
  writeNoise(noise: Covariance): void {
    noise.values.fill(0)
    this.#gyro.addNoiseTo(noise)
    this.#accel.addNoiseTo(noise)
  }

  /** The parts of exp((w − b)·δt) and of its derivative, in world axes; and then R ← R·Γ₀. */
  #turn({ reading, durationS: dt }: ImuStep): void {
    const R = this.#R
    const bias = this.#bias
    for (let i = 0; i < 3; i++) {
      omega[i] = (reading[i]! - bias[i]!) * dt
      alpha[i] = (reading[3 + i]! - bias[3 + i]!) * dt
      alphaGamma[i] = alpha[i]! * dt
      beta[i] = -bias[6 + i]! * dt
    }
    series.set(omega)
    multiply(R, series.gamma(1, body), gamma1)
    multiply(R, series.gamma(2, body), gamma2)
    multiply(R, series.addDerivative(1, alpha, clear(body)), velocityByOmega)
    series.addDerivative(1, beta, clear(body))
    multiply(R, series.addDerivative(2, alphaGamma, body), positionByOmega)
    multiply(R, series.gamma(0, body), R)
  }

  /** The rest of T ← exp(−g_N·δt)·T·exp((w − b)·δt). */
  #move({ durationS: dt }: ImuStep): void {
    for (let i = 0; i < 3; i++) {
      const fall = gravity[i]! * dt
      this.#p[i]! +=
        (this.#v[i]! + fall / 2) * dt + rowTimes(gamma1, i, beta) + rowTimes(gamma2, i, alphaGamma)
      this.#v[i]! += fall + rowTimes(gamma1, i, alpha)
    }
    this.durationS += dt
  }

  /** B₁ = −Γ·J_L(ẘ·δt)·Ad(D̂)·δt, written out by blocks and carried back to the start. */
  #fillInputMatrix({ durationS: dt }: ImuStep): void {
    const t = this.durationS
    const v = this.#v
    const p = this.#p
    const fall = gravity[2]! * t
    // Velocity and position with the free fall since the start taken out.
    // prettier-ignore
    const vx = v[0]!, vy = v[1]!, vz = v[2]! - fall
    // prettier-ignore
    const px = p[0]! - vx * t, py = p[1]! - vy * t, pz = p[2]! - (vz + fall / 2) * t
    for (let j = 0; j < 3; j++) {
      const o = 9 * j
      // prettier-ignore
      const x = gamma1[j]!, y = gamma1[3 + j]!, z = gamma1[6 + j]!
      // prettier-ignore
      const dx = velocityByOmega[j]!, dy = velocityByOmega[3 + j]!, dz = velocityByOmega[6 + j]!
      // Attitude by ω, which is also velocity by a.
      byGyro[o] = byAccel[o] = -dt * x
      byGyro[o + 1] = byAccel[o + 1] = -dt * y
      byGyro[o + 2] = byAccel[o + 2] = -dt * z
      // Velocity by ω, position by ω, and position by a.
      byGyro[o + 3] = -dt * (dx + vy * z - vz * y)
      byGyro[o + 4] = -dt * (dy + vz * x - vx * z)
      byGyro[o + 5] = -dt * (dz + vx * y - vy * x)
      byGyro[o + 6] = -dt * (positionByOmega[j]! - t * dx + py * z - pz * y)
      byGyro[o + 7] = -dt * (positionByOmega[3 + j]! - t * dy + pz * x - px * z)
      byGyro[o + 8] = -dt * (positionByOmega[6 + j]! - t * dz + px * y - py * x)
      byAccel[o + 3] = -dt * (dt * gamma2[j]! - t * x)
      byAccel[o + 4] = -dt * (dt * gamma2[3 + j]! - t * y)
      byAccel[o + 5] = -dt * (dt * gamma2[6 + j]! - t * z)
    }
  }
}

const rowTimes = (m: Float64Array, row: number, v: Float64Array): number =>
  m[3 * row]! * v[0]! + m[3 * row + 1]! * v[1]! + m[3 * row + 2]! * v[2]!

/** out = a·b; `out` may be `a`. */
// prettier-ignore
function multiply(a: Float64Array, b: Float64Array, out: Float64Array): void {
  const b0 = b[0]!, b1 = b[1]!, b2 = b[2]!, b3 = b[3]!, b4 = b[4]!, b5 = b[5]!, b6 = b[6]!, b7 = b[7]!, b8 = b[8]!
  for (let i = 0; i < 9; i += 3) {
    const x = a[i]!, y = a[i + 1]!, z = a[i + 2]!
    out[i] = x * b0 + y * b3 + z * b6
    out[i + 1] = x * b1 + y * b4 + z * b7
    out[i + 2] = x * b2 + y * b5 + z * b8
  }
}

function clear(m: Float64Array): Float64Array {
  m[0] = m[1] = m[2] = m[3] = m[4] = m[5] = m[6] = m[7] = m[8] = 0
  return m
}
