import type { Blocks } from '../lie/blocks.ts'
import { RotationSeries } from '../lie/RotationSeries.ts'
import type { ExtendedPose } from '../lie/se23.ts'
import * as mat3 from '../math/mat3.ts'
import * as vec3 from '../math/vec3.ts'
import type { Covariance } from './Covariance.ts'
import { GRAVITY, type State } from './system.ts'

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
  /** Γ⁻¹·B₁ of the present step, and its sum over the steps: 9×9 by columns. */
  readonly #B = new Float64Array(81)
  readonly #sumB = new Float64Array(81)
  /** The noise so far, by columns: navigation (its upper triangle), navigation with biases, biases. */
  readonly #navigationNoise = new Float64Array(81)
  readonly #crossNoise = new Float64Array(54)
  readonly #biasNoise = new Float64Array(6)

  readonly #series = new RotationSeries()
  readonly #omega = new Float64Array(3)
  readonly #alpha = new Float64Array(3)
  readonly #alphaGamma = new Float64Array(3)
  readonly #beta = new Float64Array(3)
  readonly #body = new Float64Array(9)
  readonly #gamma1 = new Float64Array(9)
  readonly #gamma2 = new Float64Array(9)
  readonly #velocityByOmega = new Float64Array(9)
  readonly #positionByOmega = new Float64Array(9)
  readonly #half = new Float64Array(9)

  restart({ T, b }: State): void {
    this.durationS = 0
    this.#R.set(T.R)
    this.#v.set(T.v)
    this.#p.set(T.p)
    for (let i = 0; i < 3; i++) this.#bias.set(b[i]!, 3 * i)
    this.#sumB.fill(0)
    this.#navigationNoise.fill(0)
    this.#crossNoise.fill(0)
    this.#biasNoise.fill(0)
  }

  add(step: ImuStep): void {
    this.#move(step)
    this.#fillInputMatrix(step)
    this.#gatherNoise(step)
  }

  get T(): ExtendedPose {
    return { R: mat3.at(this.#R), v: vec3.at(this.#v), p: vec3.at(this.#p) }
  }

  /** How a steady error of the inputs (ω, a, ν) has moved the navigation error, before Γ: Γ⁻¹·B₁. */
  inputMatrix(): Blocks {
    const B = this.#sumB
    const block = (row: number, column: number): mat3.Mat3 => {
      const o = 27 * column + 3 * row
      return [
        B[o]!,
        B[o + 9]!,
        B[o + 18]!,
        B[o + 1]!,
        B[o + 10]!,
        B[o + 19]!,
        B[o + 2]!,
        B[o + 11]!,
        B[o + 20]!,
      ]
    }
    return [
      [block(0, 0), null, null],
      [block(1, 0), block(1, 1), null],
      [block(2, 0), block(2, 1), block(2, 2)],
    ]
  }

  /** The noise of the navigation error before Γ (nine entries) and of the two real biases (six). */
  writeNoise({ values, size }: Covariance): void {
    values.fill(0)
    for (let j = 0; j < 15; j++) {
      for (let i = 0; i <= Math.min(j, 8); i++) {
        const value = j < 9 ? this.#navigationNoise[9 * j + i]! : this.#crossNoise[9 * (j - 9) + i]!
        values[i * size + j] = values[j * size + i] = value
      }
      if (j >= 9) values[j * size + j] = this.#biasNoise[j - 9]!
    }
  }

  /** T ← exp(−g_N·δt)·T·exp((w − b)·δt), keeping the parts of the exponential's derivative in world axes. */
  #move(step: ImuStep): void {
    const dt = step.durationS
    const R = this.#R
    const body = this.#body
    const alpha = this.#alpha
    const alphaGamma = this.#alphaGamma
    const beta = this.#beta
    for (let i = 0; i < 3; i++) {
      this.#omega[i] = (step.reading[i]! - this.#bias[i]!) * dt
      alpha[i] = (step.reading[3 + i]! - this.#bias[3 + i]!) * dt
      alphaGamma[i] = alpha[i]! * dt
      beta[i] = -this.#bias[6 + i]! * dt
    }
    const series = this.#series.set(this.#omega)
    const gamma1 = multiply(R, series.gamma(1, body), this.#gamma1)
    const gamma2 = multiply(R, series.gamma(2, body), this.#gamma2)
    multiply(R, series.addDerivative(1, alpha, clear(body)), this.#velocityByOmega)
    series.addDerivative(1, beta, clear(body))
    multiply(R, series.addDerivative(2, alphaGamma, body), this.#positionByOmega)
    multiply(R, series.gamma(0, body), R)

    for (let i = 0; i < 3; i++) {
      let dv = GRAVITY[i]! * dt
      let dp = (this.#v[i]! + dv / 2) * dt
      for (let j = 0; j < 3; j++) {
        dv += gamma1[3 * i + j]! * alpha[j]!
        dp += gamma1[3 * i + j]! * beta[j]! + gamma2[3 * i + j]! * alphaGamma[j]!
      }
      this.#v[i]! += dv
      this.#p[i]! += dp
    }
    this.durationS += dt
  }

  /** B₁ = −Γ·J_L(ẘ·δt)·Ad(D̂)·δt, written out by blocks and carried back to the start. */
  #fillInputMatrix(step: ImuStep): void {
    const dt = step.durationS
    const t = this.durationS
    const B = this.#B
    const gamma1 = this.#gamma1
    for (let i = 0; i < 3; i++) {
      const m = i === 2 ? 0 : i + 1
      const n = 3 - i - m
      // Velocity and position with the free fall since the start taken out.
      const vm = this.#v[m]! - GRAVITY[m]! * t
      const vn = this.#v[n]! - GRAVITY[n]! * t
      const pm = this.#p[m]! - (vm + (GRAVITY[m]! * t) / 2) * t
      const pn = this.#p[n]! - (vn + (GRAVITY[n]! * t) / 2) * t
      for (let j = 0; j < 3; j++) {
        const turn = gamma1[3 * i + j]!
        const turnM = gamma1[3 * m + j]!
        const turnN = gamma1[3 * n + j]!
        const dv = this.#velocityByOmega[3 * i + j]!
        const dp = this.#positionByOmega[3 * i + j]!
        const o = 9 * j + i
        B[o] = B[o + 30] = B[o + 60] = -dt * turn
        B[o + 3] = -dt * (dv + vm * turnN - vn * turnM)
        B[o + 6] = -dt * (dp - t * dv + pm * turnN - pn * turnM)
        B[o + 33] = -dt * (dt * this.#gamma2[3 * i + j]! - t * turn)
      }
    }
    const sumB = this.#sumB
    for (let i = 0; i < 81; i++) sumB[i]! += B[i]!
  }

  /** B·Q·Bᵀ/δt, and what the biases' walk in earlier steps does in this one. */
  #gatherNoise(step: ImuStep): void {
    const B = this.#B
    const half = this.#half
    const cross = this.#crossNoise
    const navigation = this.#navigationNoise
    for (let k = 0; k < 6; k++) {
      const walked = this.#biasNoise[k]!
      const variance = walked + step.noise[k]! / step.durationS
      // The accelerometer does not reach the attitude.
      const first = k < 3 ? 0 : 3
      for (let j = first; j < 9; j++) {
        const b = B[9 * k + j]!
        const h = (half[j] = cross[9 * k + j]! + (variance * b) / 2)
        cross[9 * k + j]! += walked * b
        for (let i = first; i <= j; i++) navigation[9 * j + i]! += half[i]! * b + B[9 * k + i]! * h
      }
      this.#biasNoise[k] = walked + step.noise[6 + k]! * step.durationS
    }
  }
}

/** out = a·b; `out` may be `a`. */
function multiply(a: Float64Array, b: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < 9; i += 3) {
    const x = a[i]!
    const y = a[i + 1]!
    const z = a[i + 2]!
    out[i] = x * b[0]! + y * b[3]! + z * b[6]!
    out[i + 1] = x * b[1]! + y * b[4]! + z * b[7]!
    out[i + 2] = x * b[2]! + y * b[5]! + z * b[8]!
  }
  return out
}

function clear(matrix: Float64Array): Float64Array {
  for (let i = 0; i < 9; i++) matrix[i] = 0
  return matrix
}
