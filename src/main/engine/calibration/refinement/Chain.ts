import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import type { Random } from '../../../../shared/math/Random.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'

/** A knot's state, in the IMU's frame: velocity, gravity, gyro bias, accelerometer bias. */
export const STATE_SIZE = 12
export const [VELOCITY, GRAVITY, GYRO_BIAS, ACCEL_BIAS] = [0, 3, 6, 9]
/** The biases carry over unchanged, so only the first six rows of a transition are stored. */
const MOVING = 6
const N = STATE_SIZE

/** Three rows y = H·x + n on one knot. A measurement with fewer leaves the others at zero. */
export interface ChainRows {
  knot: number
  /** H, by the four parts of the state. */
  byState: readonly Mat3[]
  covariance: Mat3
}

/** Right-hand sides that go through the chain side by side. */
export interface Columns {
  width: number
  /** Adds each column's d[k] to its twelve states. */
  addAtKnot(k: number, states: Float64Array): void
  /** Sets each column's three values of −y; they are zero beforehand. */
  setAtRows(m: number, values: Float64Array): void
  /** Is given what the states cannot explain of those values, as independent numbers of unit variance. */
  take(m: number, innovations: Float64Array): void
}

export interface Smoothed {
  states: Float64Array
  /** Each set of rows pulls with R⁻¹·n̂, and each knot with Q⁻¹·ŵ. */
  rowPulls: Float64Array
  knotPulls: Float64Array
  /** The sum of the squared innovations. */
  squares: number
}

/**
 * The linear model  x[k] = Φ[k]·x[k−1] + d[k] + w[k],  y = H·x[k] + n,  solved by a Kalman pass and a backward
 * pass: block elimination of the tridiagonal system, in time linear in its length. The gains do not depend on
 * y, so any number of right-hand sides share them. Φ[0] = 0 makes d[0] and w[0] the prior.
 */
export class Chain {
  readonly length: number
  readonly #transition: Float64Array
  /** w[k] = sigma∘n₁₂ + root·n₃, with root 6×3 */
  readonly #sigma: Float64Array
  readonly #root: Float64Array
  #rows: readonly ChainRows[] = []
  /** For each set of rows: L⁻¹, where L·Lᵀ is the innovation's covariance; L⁻¹·H; and L⁻¹·H·P. */
  #whitening = new Float64Array(0)
  #measure = new Float64Array(0)
  #gain = new Float64Array(0)

  constructor(length: number) {
    this.length = length
    this.#transition = new Float64Array(length * MOVING * N)
    this.#sigma = new Float64Array(length * N)
    this.#root = new Float64Array(length * MOVING * 3)
  }

  setTransition(k: number, row: number, column: number, block: Mat3): void {
    const o = (k * MOVING + row) * N + column
    for (let i = 0; i < 3; i++)
      for (let j = 0; j < 3; j++) this.#transition[o + i * N + j] = block[3 * i + j]!
  }

  /** Adds what a change of the biases before knot k does to it. */
  addBiasChange(k: number, part: number, amount: number, states: Float64Array, at: number): void {
    for (let i = 0; i < MOVING; i++)
      states[at + i]! += this.#transition[(k * MOVING + i) * N + part]! * amount
  }

  /** Independent noise on each of the twelve states, and a random turn of the vectors v and g together. */
  setProcessNoise(k: number, sigmas: readonly number[], turnRad: Vec3, v: Vec3, g: Vec3): void {
    for (let i = 0; i < N; i++) this.#sigma[k * N + i] = sigmas[i]!
    const [ofV, ofG] = [mat3.skew(v), mat3.skew(g)]
    for (let i = 0; i < 9; i++) {
      this.#root[18 * k + i] = turnRad[i % 3]! * ofV[i]!
      this.#root[18 * k + 9 + i] = turnRad[i % 3]! * ofG[i]!
    }
  }

  /** Computes the gains for rows in the order of their knots. Returns Σ log det of the innovations' covariances. */
  factorize(rows: readonly ChainRows[]): number {
    this.#rows = rows
    if (this.#whitening.length < 9 * rows.length) {
      this.#whitening = new Float64Array(9 * rows.length)
      this.#measure = new Float64Array(3 * N * rows.length)
      this.#gain = new Float64Array(3 * N * rows.length)
    }
    const P = new Float64Array(N * N)
    const scratch = new Float64Array(MOVING * N)
    let logDeterminant = 0
    for (let k = 0, m = 0; k < this.length; k++) {
      this.#predictCovariance(k, P, scratch)
      for (; rows[m]?.knot === k; m++) logDeterminant += this.#updateCovariance(m, P)
    }
    return logDeterminant
  }

  whiten(columns: Columns): void {
    const { width } = columns
    const [W, H, K] = [this.#whitening, this.#measure, this.#gain]
    const x = new Float64Array(N * width)
    const e = new Float64Array(3 * width)
    for (let k = 0, m = 0; k < this.length; k++) {
      for (let c = 0; c < width; c++) this.#predict(k, x, N * c)
      columns.addAtKnot(k, x)
      for (; this.#rows[m]?.knot === k; m++) {
        columns.setAtRows(m, e.fill(0))
        const w = 9 * m
        const o = 3 * N * m
        for (let c = 0, at = 0; c < 3 * width; c += 3, at += N) {
          const e0 = W[w]! * e[c]! + rowProduct(H, o, x, at)
          const e1 = W[w + 3]! * e[c]! + W[w + 4]! * e[c + 1]! + rowProduct(H, o + N, x, at)
          const e2 =
            W[w + 6]! * e[c]! +
            W[w + 7]! * e[c + 1]! +
            W[w + 8]! * e[c + 2]! +
            rowProduct(H, o + 2 * N, x, at)
          for (let i = 0; i < N; i++)
            x[at + i]! -= K[o + i]! * e0 + K[o + N + i]! * e1 + K[o + 2 * N + i]! * e2
          e[c] = e0
          e[c + 1] = e1
          e[c + 2] = e2
        }
        columns.take(m, e)
      }
    }
  }

  /** The most likely states (the fast state smoother of Durbin and Koopman). */
  smooth(y: Float64Array, d: Float64Array): Smoothed {
    const rowPulls = new Float64Array(y.length)
    let squares = 0
    this.whiten({
      width: 1,
      addAtKnot(k, x) {
        for (let i = 0; i < N; i++) x[i]! += d[k * N + i]!
      },
      setAtRows(m, values) {
        for (let i = 0; i < 3; i++) values[i] = -y[3 * m + i]!
      },
      take(m, e) {
        for (let i = 0; i < 3; i++) squares += (rowPulls[3 * m + i] = -e[i]!) ** 2
      },
    })
    const knotPulls = this.#pullBack(rowPulls)
    const states = new Float64Array(N * this.length)
    const x = new Float64Array(N)
    for (let k = 0; k < this.length; k++) {
      this.#predict(k, x, 0)
      const turn = this.turnPull(k, knotPulls)
      for (let i = 0; i < MOVING; i++) x[i]! += this.#turned(k, i, turn)
      for (let i = 0, o = k * N; i < N; i++, o++)
        states[o] = x[i]! += d[o]! + this.#sigma[o]! ** 2 * knotPulls[o]!
    }
    return { states, rowPulls, knotPulls, squares }
  }

  /** The likeliest n₁₂ of a knot's velocity. */
  pushPull(k: number, knotPulls: Float64Array): Vec3 {
    const o = k * N
    return [
      this.#sigma[o]! * knotPulls[o]!,
      this.#sigma[o + 1]! * knotPulls[o + 1]!,
      this.#sigma[o + 2]! * knotPulls[o + 2]!,
    ]
  }

  /** The likeliest n₃ of a knot's random turn. */
  turnPull(k: number, knotPulls: Float64Array): Vec3 {
    const pull = (j: number): number => {
      let sum = 0
      for (let i = 0; i < MOVING; i++) sum += this.#root[18 * k + 3 * i + j]! * knotPulls[k * N + i]!
      return sum
    }
    return [pull(0), pull(1), pull(2)]
  }

  /**
   * How much the pulls scatter if the noise is as modelled: for each set of rows their covariance, and for each
   * knot the summed variances of `pushPull` and of `turnPull`.
   */
  pullSpreads(): { ofRows: Float64Array; ofVelocity: Float64Array; ofTurn: Float64Array } {
    const ofRows = new Float64Array(9 * this.#rows.length)
    const [ofVelocity, ofTurn] = [new Float64Array(this.length), new Float64Array(this.length)]
    const V = new Float64Array(N * N)
    const scratch = new Float64Array(N * N)
    for (let k = this.length - 1, m = this.#rows.length - 1; k >= 0; k--) {
      for (; this.#rows[m]?.knot === k; m--) ofRows.set(this.#spreadThroughRows(m, V, scratch), 9 * m)
      for (let i = 0; i < 3; i++) ofVelocity[k]! += this.#sigma[k * N + i]! ** 2 * V[i * N + i]!
      const root = this.#root
      for (let i = 0, a = 18 * k; i < MOVING; i++, a += 3) {
        for (let j = 0, b = 18 * k; j < MOVING; j++, b += 3)
          ofTurn[k]! +=
            V[i * N + j]! * (root[a]! * root[b]! + root[a + 1]! * root[b + 1]! + root[a + 2]! * root[b + 2]!)
      }
      // V ← Φᵀ·V·Φ: row by row, and again after transposing.
      for (let pass = 0; pass < 2; pass++) {
        for (let i = 0; i < N; i++) this.#carryBack(k, V, i * N, scratch, i, N)
        V.set(scratch)
      }
    }
    return { ofRows, ofVelocity, ofTurn }
  }

  /** A random draw of the errors that remain after smoothing: in the states, and in the noise that drove them. */
  drawErrors(random: Random): { states: Float64Array; pushes: Vec3[]; turns: Vec3[] } {
    const white = this.#sigma.map((sigma) => random.normal(sigma))
    const turns = Array.from({ length: this.length }, () => random.normal3())
    const w = white.map((value, o) => {
      const [k, i] = [Math.floor(o / N), o % N]
      return i < MOVING ? value + this.#turned(k, i, turns[k]!) : value
    })
    const n = new Float64Array(3 * this.#rows.length)
    this.#rows.forEach(({ covariance }, m) =>
      n.set(mat3.apply(mat3.cholesky(covariance), random.normal3()), 3 * m),
    )
    const { states, knotPulls } = this.smooth(n, w)
    const left = (o: number): number => white[o]! + this.#sigma[o]! ** 2 * knotPulls[o]!
    return {
      states,
      pushes: turns.map((_, k) => [left(k * N), left(k * N + 1), left(k * N + 2)]),
      turns: turns.map(([x, y, z], k) => {
        const pull = this.turnPull(k, knotPulls)
        return [x + pull[0], y + pull[1], z + pull[2]]
      }),
    }
  }

  #turned(k: number, i: number, turn: Vec3): number {
    const o = 18 * k + 3 * i
    return this.#root[o]! * turn[0] + this.#root[o + 1]! * turn[1] + this.#root[o + 2]! * turn[2]
  }

  #predict(k: number, x: Float64Array, at: number): void {
    const F = this.#transition
    const o = k * MOVING * N
    const x0 = rowProduct(F, o, x, at)
    const x1 = rowProduct(F, o + N, x, at)
    const x2 = rowProduct(F, o + 2 * N, x, at)
    const x3 = rowProduct(F, o + 3 * N, x, at)
    const x4 = rowProduct(F, o + 4 * N, x, at)
    x[at + 5] = rowProduct(F, o + 5 * N, x, at)
    x[at] = x0
    x[at + 1] = x1
    x[at + 2] = x2
    x[at + 3] = x3
    x[at + 4] = x4
  }

  /** Writes Φᵀ·r to every `stride`th place of `into`, from `to` on. */
  #carryBack(k: number, r: Float64Array, at: number, into: Float64Array, to: number, stride: number): void {
    const F = this.#transition
    for (let j = 0, o = k * MOVING * N; j < N; j++, o++) {
      // prettier-ignore
      into[to + j * stride] = (j < MOVING ? 0 : r[at + j]!) +
        F[o]! * r[at]! + F[o + N]! * r[at + 1]! + F[o + 2 * N]! * r[at + 2]! +
        F[o + 3 * N]! * r[at + 3]! + F[o + 4 * N]! * r[at + 4]! + F[o + 5 * N]! * r[at + 5]!
    }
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

  #updateCovariance(m: number, P: Float64Array): number {
    const { byState, covariance } = this.#rows[m]!
    const H = this.#measure
    const K = this.#gain
    const o = 3 * N * m
    for (let part = 0; part < 4; part++) {
      const block = byState[part]!
      for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) H[o + i * N + 3 * part + j] = block[3 * i + j]!
    }
    for (let i = 0; i < 3; i++)
      for (let j = 0; j < N; j++) K[o + i * N + j] = rowProduct(H, o + i * N, P, j * N)
    const L = mat3.cholesky(mat3.add(covariance, products(K, o, H, o)))
    const W = mat3.inverse(L)
    for (let i = 0; i < 9; i++) this.#whitening[9 * m + i] = W[i]!
    whitenRows(W, H, o)
    whitenRows(W, K, o)
    for (let i = 0; i < N; i++) {
      const k0 = K[o + i]!
      const k1 = K[o + N + i]!
      const k2 = K[o + 2 * N + i]!
      for (let j = 0; j <= i; j++)
        P[j * N + i] = P[i * N + j]! -= k0 * K[o + j]! + k1 * K[o + N + j]! + k2 * K[o + 2 * N + j]!
    }
    return 2 * Math.log(L[0] * L[4] * L[8])
  }

  /** Backwards through the chain; it turns the innovations into the rows' pulls, and returns the knots'. */
  #pullBack(e: Float64Array): Float64Array {
    const [H, K] = [this.#measure, this.#gain]
    const pulls = new Float64Array(N * this.length)
    const r = new Float64Array(N)
    for (let k = this.length - 1, m = this.#rows.length - 1; k >= 0; k--) {
      for (; this.#rows[m]?.knot === k; m--) {
        const o = 3 * N * m
        const a = e[3 * m]! - rowProduct(K, o, r, 0)
        const b = e[3 * m + 1]! - rowProduct(K, o + N, r, 0)
        const c = e[3 * m + 2]! - rowProduct(K, o + 2 * N, r, 0)
        for (let i = 0; i < N; i++) r[i]! += H[o + i]! * a + H[o + N + i]! * b + H[o + 2 * N + i]! * c
        e.set(mat3.applyTransposed(mat3.at(this.#whitening, 9 * m), [a, b, c]), 3 * m)
      }
      pulls.set(r, N * k)
      this.#carryBack(k, pulls, N * k, r, 0, 1)
    }
    return pulls
  }

  /** Takes V, the covariance of the pull on the states, back through one set of rows, and returns theirs. */
  #spreadThroughRows(m: number, V: Float64Array, B: Float64Array): Mat3 {
    const H = this.#measure
    const K = this.#gain
    const o = 3 * N * m
    for (let i = 0; i < 3; i++) for (let j = 0; j < N; j++) B[i * N + j] = rowProduct(K, o + i * N, V, j * N)
    const D = mat3.add(mat3.IDENTITY, products(B, 0, K, o))
    // With B = D·H/2 − K·V, the step is V ← V + Hᵀ·B + Bᵀ·H.
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < N; j++) {
        B[i * N + j] =
          (D[3 * i]! * H[o + j]! + D[3 * i + 1]! * H[o + N + j]! + D[3 * i + 2]! * H[o + 2 * N + j]!) / 2 -
          B[i * N + j]!
      }
    }
    for (let i = 0; i < N; i++) {
      for (let j = 0; j <= i; j++) {
        // prettier-ignore
        V[j * N + i] = V[i * N + j]! +=
          H[o + i]! * B[j]! + H[o + N + i]! * B[N + j]! + H[o + 2 * N + i]! * B[2 * N + j]! +
          H[o + j]! * B[i]! + H[o + N + j]! * B[N + i]! + H[o + 2 * N + j]! * B[2 * N + i]!
      }
    }
    return mat3.sandwich(mat3.transpose(mat3.at(this.#whitening, 9 * m)), D)
  }
}

/** Three rows of twelve, in place, times a lower triangular W. */
function whitenRows(W: Mat3, rows: Float64Array, o: number): void {
  for (let j = o; j < o + N; j++) {
    rows[j + 2 * N] = W[6] * rows[j]! + W[7] * rows[j + N]! + W[8] * rows[j + 2 * N]!
    rows[j + N] = W[3] * rows[j]! + W[4] * rows[j + N]!
    rows[j]! *= W[0]
  }
}

/** a·bᵀ for three rows of twelve each, where that is symmetric. */
function products(a: Float64Array, i: number, b: Float64Array, j: number): Mat3 {
  const xy = rowProduct(a, i, b, j + N)
  const xz = rowProduct(a, i, b, j + 2 * N)
  const yz = rowProduct(a, i + N, b, j + 2 * N)
  // prettier-ignore
  return [
    rowProduct(a, i, b, j), xy, xz,
    xy, rowProduct(a, i + N, b, j + N), yz,
    xz, yz, rowProduct(a, i + 2 * N, b, j + 2 * N),
  ]
}

/** The dot product of two runs of twelve, written out: most of the refinement's time is spent here. */
// prettier-ignore
const rowProduct = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  a[i]! * b[j]! + a[i + 1]! * b[j + 1]! + a[i + 2]! * b[j + 2]! + a[i + 3]! * b[j + 3]! +
  (a[i + 4]! * b[j + 4]! + a[i + 5]! * b[j + 5]! + a[i + 6]! * b[j + 6]! + a[i + 7]! * b[j + 7]!) +
  (a[i + 8]! * b[j + 8]! + a[i + 9]! * b[j + 9]! + a[i + 10]! * b[j + 10]! + a[i + 11]! * b[j + 11]!)
