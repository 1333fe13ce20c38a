import * as mat3 from '../../math/mat3.ts'
import type { Mat3 } from '../../math/mat3.ts'
import type { Random } from '../../math/Random.ts'
import type { Vec3 } from '../../math/vec3.ts'

/** A knot's state, in the IMU's frame: velocity, gravity, gyro bias, accelerometer bias. */
export const STATE_SIZE = 12
export const [VELOCITY, GRAVITY, GYRO_BIAS, ACCEL_BIAS] = [0, 3, 6, 9]
/** The biases carry over unchanged, so only the first six rows of a transition are stored. */
const MOVING = 6
const N = STATE_SIZE

/**
 * The linear model  x[k] = Φ[k]·x[k−1] + d[k] + w[k],  y[k] = H·x[k] + n[k],  solved by a Kalman pass and a
 * backward pass: block elimination of the tridiagonal system, in time linear in its length. The gains do not
 * depend on y, so any number of right-hand sides share them. Φ[0] = 0 makes d[0] and w[0] the prior.
 */
export class Chain {
  readonly length: number
  /** H = [I 0 byGyroBias 0] */
  byGyroBias: Mat3 = mat3.ZERO
  /** Of n[k]; null where nothing is measured. */
  readonly measurementCovariance: (Mat3 | null)[]
  readonly #transition: Float64Array
  /** w[k] = sigma∘n₁₂ + root·n₃, with root 6×3 */
  readonly #sigma: Float64Array
  readonly #root: Float64Array
  /** L⁻¹, where L·Lᵀ is the innovation's covariance, and P·Hᵀ·L⁻ᵀ. */
  readonly #whitening: Float64Array
  readonly #gain: Float64Array

  constructor(length: number) {
    this.length = length
    this.measurementCovariance = Array<Mat3 | null>(length).fill(null)
    this.#transition = new Float64Array(length * MOVING * N)
    this.#sigma = new Float64Array(length * N)
    this.#root = new Float64Array(length * MOVING * 3)
    this.#whitening = new Float64Array(length * 9)
    this.#gain = new Float64Array(length * N * 3)
  }

  setTransition(k: number, row: number, column: number, block: Mat3): void {
    const o = (k * MOVING + row) * N + column
    for (let i = 0; i < 3; i++)
      for (let j = 0; j < 3; j++) this.#transition[o + i * N + j] = block[3 * i + j]!
  }

  /** Independent noise on each of the four parts of the state, and a random turn of the vectors v and g together. */
  setProcessNoise(k: number, sigmas: readonly number[], turnRad: number, v: Vec3, g: Vec3): void {
    for (let i = 0; i < N; i++) this.#sigma[k * N + i] = sigmas[(i / 3) | 0]!
    const [ofV, ofG] = [mat3.skew(v), mat3.skew(g)]
    for (let i = 0; i < 9; i++) {
      this.#root[18 * k + i] = turnRad * ofV[i]!
      this.#root[18 * k + 9 + i] = turnRad * ofG[i]!
    }
  }

  /** Computes the gains. Returns Σ log det of the innovations' covariances. */
  factorize(): number {
    const P = new Float64Array(N * N)
    const scratch = new Float64Array(MOVING * N)
    let logDeterminant = 0
    for (let k = 0; k < this.length; k++) {
      this.#predictCovariance(k, P, scratch)
      const R = this.measurementCovariance[k]
      if (R) logDeterminant += this.#updateCovariance(k, P, R, scratch)
      else {
        this.#whitening.fill(0, 9 * k, 9 * k + 9)
        this.#gain.fill(0, 3 * N * k, 3 * N * (k + 1))
      }
    }
    return logDeterminant
  }

  /** The part of y that the states cannot explain, as independent numbers of unit variance. */
  innovations(y: Float64Array, d?: Float64Array): Float64Array {
    const e = new Float64Array(3 * this.length)
    const [W, K, C] = [this.#whitening, this.#gain, this.byGyroBias]
    const x = new Float64Array(N)
    const scratch = new Float64Array(MOVING)
    for (let k = 0; k < this.length; k++) {
      this.#predict(k, x, scratch, d)
      const r0 = y[3 * k]! - x[0]! - C[0] * x[6]! - C[1] * x[7]! - C[2] * x[8]!
      const r1 = y[3 * k + 1]! - x[1]! - C[3] * x[6]! - C[4] * x[7]! - C[5] * x[8]!
      const r2 = y[3 * k + 2]! - x[2]! - C[6] * x[6]! - C[7] * x[7]! - C[8] * x[8]!
      const e0 = (e[3 * k] = W[9 * k]! * r0)
      const e1 = (e[3 * k + 1] = W[9 * k + 3]! * r0 + W[9 * k + 4]! * r1)
      const e2 = (e[3 * k + 2] = W[9 * k + 6]! * r0 + W[9 * k + 7]! * r1 + W[9 * k + 8]! * r2)
      for (let i = 0, o = 3 * N * k; i < N; i++, o += 3) x[i]! += K[o]! * e0 + K[o + 1]! * e1 + K[o + 2]! * e2
    }
    return e
  }

  /** The most likely states, from the innovations (the fast state smoother of Durbin and Koopman). */
  smooth(e: Float64Array, d: Float64Array): Float64Array {
    const states = this.#adjoints(e)
    const x = new Float64Array(N)
    const scratch = new Float64Array(MOVING)
    for (let k = 0; k < this.length; k++) {
      this.#predict(k, x, scratch, d)
      // x += Q·r
      for (let j = 0; j < 3; j++) {
        let along = 0
        for (let i = 0; i < MOVING; i++) along += this.#root[18 * k + 3 * i + j]! * states[k * N + i]!
        for (let i = 0; i < MOVING; i++) x[i]! += this.#root[18 * k + 3 * i + j]! * along
      }
      for (let i = 0, o = k * N; i < N; i++, o++) states[o] = x[i]! += this.#sigma[o]! ** 2 * states[o]!
    }
    return states
  }

  /** A random draw of the error that the smoothed states have: smooth nothing but noise. */
  drawStateErrors(random: Random): Float64Array {
    const w = this.#sigma.map((sigma) => random.normal(sigma))
    const n = new Float64Array(3 * this.length)
    this.measurementCovariance.forEach((R, k) => {
      const turn = random.normal3()
      for (let i = 0; i < 18; i++) w[k * N + ((i / 3) | 0)]! += this.#root[18 * k + i]! * turn[i % 3]!
      if (R) n.set(mat3.apply(mat3.cholesky(R), random.normal3()), 3 * k)
    })
    return this.smooth(this.innovations(n, w), w)
  }

  #predict(k: number, x: Float64Array, scratch: Float64Array, d?: Float64Array): void {
    for (let i = 0; i < MOVING; i++) scratch[i] = rowProduct(this.#transition, (k * MOVING + i) * N, x, 0)
    for (let i = 0; i < MOVING; i++) x[i] = scratch[i]!
    if (d) for (let i = 0; i < N; i++) x[i]! += d[k * N + i]!
  }

  #predictCovariance(k: number, P: Float64Array, FP: Float64Array): void {
    const F = this.#transition
    const root = this.#root
    const o = k * MOVING * N
    for (let i = 0; i < MOVING; i++) {
      for (let j = 0; j < N; j++) FP[i * N + j] = rowProduct(F, o + i * N, P, j * N)
    }
    for (let i = 0; i < MOVING; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = rowProduct(FP, i * N, F, o + j * N)
        for (let m = 0; m < 3; m++) sum += root[18 * k + 3 * i + m]! * root[18 * k + 3 * j + m]!
        P[i * N + j] = P[j * N + i] = sum
      }
      for (let j = MOVING; j < N; j++) P[i * N + j] = P[j * N + i] = FP[i * N + j]!
    }
    for (let i = 0; i < N; i++) P[i * N + i]! += this.#sigma[k * N + i]! ** 2
  }

  #updateCovariance(k: number, P: Float64Array, R: Mat3, PH: Float64Array): number {
    const K = this.#gain
    const C = this.byGyroBias
    const o = 3 * N * k
    for (let i = 0; i < N; i++) {
      for (let j = 0, b = i * N + GYRO_BIAS; j < 3; j++) {
        PH[3 * i + j] =
          P[i * N + j]! + P[b]! * C[3 * j]! + P[b + 1]! * C[3 * j + 1]! + P[b + 2]! * C[3 * j + 2]!
      }
    }
    const L = mat3.cholesky(mat3.add(R, mat3.add(mat3.at(PH), mat3.mul(C, mat3.at(PH, 3 * GYRO_BIAS)))))
    const W = mat3.inverse(L)
    for (let i = 0; i < 9; i++) this.#whitening[9 * k + i] = W[i]!
    for (let i = 0; i < N; i++) {
      const k0 = (K[o + 3 * i] = PH[3 * i]! * W[0])
      const k1 = (K[o + 3 * i + 1] = PH[3 * i]! * W[3] + PH[3 * i + 1]! * W[4])
      const k2 = (K[o + 3 * i + 2] = PH[3 * i]! * W[6] + PH[3 * i + 1]! * W[7] + PH[3 * i + 2]! * W[8])
      for (let j = 0; j <= i; j++) {
        P[j * N + i] = P[i * N + j]! -= k0 * K[o + 3 * j]! + k1 * K[o + 3 * j + 1]! + k2 * K[o + 3 * j + 2]!
      }
    }
    return 2 * Math.log(L[0] * L[4] * L[8])
  }

  /** Backwards: r ← r + Hᵀ·L⁻ᵀ·(e − Kᵀ·r) is stored for each knot, then r ← Φᵀ·r. */
  #adjoints(e: Float64Array): Float64Array {
    const adjoints = new Float64Array(N * this.length)
    const r = new Float64Array(N)
    for (let k = this.length - 1; k >= 0; k--) {
      const left = (j: number): number => {
        let sum = e[3 * k + j]!
        for (let i = 0; i < N; i++) sum -= this.#gain[3 * (N * k + i) + j]! * r[i]!
        return sum
      }
      const onVelocity = mat3.applyTransposed(mat3.at(this.#whitening, 9 * k), [left(0), left(1), left(2)])
      const onBias = mat3.applyTransposed(this.byGyroBias, onVelocity)
      for (let i = 0; i < 3; i++) {
        r[VELOCITY + i]! += onVelocity[i]!
        r[GYRO_BIAS + i]! += onBias[i]!
      }
      adjoints.set(r, N * k)
      for (let j = 0; j < N; j++) {
        let sum = j < MOVING ? 0 : r[j]!
        for (let i = 0; i < MOVING; i++)
          sum += this.#transition[(k * MOVING + i) * N + j]! * adjoints[N * k + i]!
        r[j] = sum
      }
    }
    return adjoints
  }
}

/** The dot product of two runs of twelve, written out: most of the refinement's time is spent here. */
// prettier-ignore
const rowProduct = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  a[i]! * b[j]! + a[i + 1]! * b[j + 1]! + a[i + 2]! * b[j + 2]! + a[i + 3]! * b[j + 3]! +
  (a[i + 4]! * b[j + 4]! + a[i + 5]! * b[j + 5]! + a[i + 6]! * b[j + 6]! + a[i + 7]! * b[j + 7]!) +
  (a[i + 8]! * b[j + 8]! + a[i + 9]! * b[j + 9]! + a[i + 10]! * b[j + 10]! + a[i + 11]! * b[j + 11]!)
