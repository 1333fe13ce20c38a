import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import type { Random } from '../../../../shared/math/Random.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import {
  addToRuns,
  multiplyRuns,
  timesTriples,
  transpose,
  whitenRows,
  whitenTriples,
} from '../../math/runs.ts'

/** A knot's state, in the IMU's frame: velocity, gravity, gyro bias, accelerometer bias. */
export const STATE_SIZE = 12
export const [VELOCITY, GRAVITY, GYRO_BIAS, ACCEL_BIAS] = [0, 3, 6, 9]
/** The biases carry over unchanged, so only the first six rows of a transition are stored. */
const MOVING = 6
const N = STATE_SIZE
/** Room for three values for each row of a covariance. */
const [triples, otherTriples] = [new Float64Array(3 * N), new Float64Array(3 * N)]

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
    let logDeterminant = 0
    for (let k = 0, m = 0; k < this.length; k++) {
      this.#predictCovariance(k, P)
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
      this.#predict(k, x, width, e)
      columns.addAtKnot(k, x)
      for (; this.#rows[m]?.knot === k; m++) {
        columns.setAtRows(m, e.fill(0))
        whitenTriples(W, 9 * m, e, width)
        multiplyRuns(H, 3 * N * m, x, width, e, 0, 3, true)
        addToRuns(K, 3 * N * m, e, -1, x, width)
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
      this.#predict(k, x, 1, triples)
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
    for (let k = this.length - 1, m = this.#rows.length - 1; k >= 0; k--) {
      for (; this.#rows[m]?.knot === k; m--) ofRows.set(this.#spreadThroughRows(m, V), 9 * m)
      for (let i = 0; i < 3; i++) ofVelocity[k]! += this.#sigma[k * N + i]! ** 2 * V[i * N + i]!
      const root = this.#root
      for (let i = 0, a = 18 * k; i < MOVING; i++, a += 3) {
        for (let j = 0, b = 18 * k; j < MOVING; j++, b += 3)
          ofTurn[k]! +=
            V[i * N + j]! * (root[a]! * root[b]! + root[a + 1]! * root[b + 1]! + root[a + 2]! * root[b + 2]!)
      }
      // V ← Φᵀ·V·Φ: row by row, and again after transposing.
      this.#carryBack(k, V, N)
      transpose(V)
      this.#carryBack(k, V, N)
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

  /** x ← Φ·x, for `count` states side by side. `spare` has three places for each. */
  #predict(k: number, x: Float64Array, count: number, spare: Float64Array): void {
    multiplyRuns(this.#transition, k * MOVING * N, x, count, spare, 0, 3)
    multiplyRuns(this.#transition, (k * MOVING + 3) * N, x, count, x, 3, N)
    for (let t = 0, o = 0; t < 3 * count; t += 3, o += N) {
      x[o] = spare[t]!
      x[o + 1] = spare[t + 1]!
      x[o + 2] = spare[t + 2]!
    }
  }

  /** r ← Φᵀ·r, for up to twelve side by side. */
  #carryBack(k: number, r: Float64Array, count: number): void {
    for (let c = 0; c < count; c++) {
      for (let i = 0, o = N * c; i < 3; i++, o++) {
        triples[3 * c + i] = r[o]!
        otherTriples[3 * c + i] = r[o + 3]!
        r[o] = r[o + 3] = 0
      }
    }
    addToRuns(this.#transition, k * MOVING * N, triples, 1, r, count)
    addToRuns(this.#transition, (k * MOVING + 3) * N, otherTriples, 1, r, count)
  }

  /** P ← Φ·P·Φᵀ + Q: row by row, and then the moving rows of the transpose. */
  #predictCovariance(k: number, P: Float64Array): void {
    const root = this.#root
    this.#predict(k, P, N, triples)
    for (let i = 0; i < MOVING; i++) {
      for (let j = MOVING; j < N; j++) P[i * N + j] = P[j * N + i]!
    }
    transpose(P, MOVING)
    this.#predict(k, P, MOVING, triples)
    for (let i = 0, a = 18 * k; i < MOVING; i++, a += 3) {
      for (let j = 0, b = 18 * k; j <= i; j++, b += 3)
        P[j * N + i] = P[i * N + j]! +=
          root[a]! * root[b]! + root[a + 1]! * root[b + 1]! + root[a + 2]! * root[b + 2]!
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
    multiplyRuns(H, o, P, N, triples, 0, 3)
    const L = mat3.cholesky(mat3.add(covariance, timesTriples(H, o, triples)))
    const W = mat3.inverse(L)
    for (let i = 0; i < 9; i++) this.#whitening[9 * m + i] = W[i]!
    whitenRows(W, H, o)
    whitenTriples(this.#whitening, 9 * m, triples, N)
    for (let j = 0; j < N; j++) for (let i = 0; i < 3; i++) K[o + i * N + j] = triples[3 * j + i]!
    addToRuns(K, o, triples, -1, P, N)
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
        multiplyRuns(K, o, r, 1, triples, 0, 3)
        for (let i = 0; i < 3; i++) triples[i] = e[3 * m + i]! - triples[i]!
        addToRuns(H, o, triples, 1, r, 1)
        const W = this.#whitening
        for (let i = 0, w = 9 * m; i < 3; i++, w++)
          e[3 * m + i] = W[w]! * triples[0]! + W[w + 3]! * triples[1]! + W[w + 6]! * triples[2]!
      }
      pulls.set(r, N * k)
      this.#carryBack(k, r, 1)
    }
    return pulls
  }

  /** Takes V, the covariance of the pull on the states, back through one set of rows, and returns theirs. */
  #spreadThroughRows(m: number, V: Float64Array): Mat3 {
    const H = this.#measure
    const o = 3 * N * m
    multiplyRuns(this.#gain, o, V, N, triples, 0, 3)
    const D = mat3.add(mat3.IDENTITY, timesTriples(this.#gain, o, triples))
    // With B = Hᵀ·D/2 − V·Kᵀ, the step is V ← V + B·H + (B·H)ᵀ.
    for (let j = 0; j < N; j++) {
      for (let i = 0; i < 3; i++) {
        triples[3 * j + i] =
          (D[3 * i]! * H[o + j]! + D[3 * i + 1]! * H[o + N + j]! + D[3 * i + 2]! * H[o + 2 * N + j]!) / 2 -
          triples[3 * j + i]!
      }
    }
    addToRuns(H, o, triples, 2, V, N)
    for (let i = 1; i < N; i++)
      for (let j = 0; j < i; j++) V[j * N + i] = V[i * N + j] = (V[i * N + j]! + V[j * N + i]!) / 2
    return mat3.sandwich(mat3.transpose(mat3.at(this.#whitening, 9 * m)), D)
  }
}
