import { CholeskyDecomposition, Matrix } from 'ml-matrix'
import * as mat3 from '../../../../shared/math/mat3.ts'
import { median, range } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { Squares } from '../../math/Squares.ts'
import type { ImuTrack, TrackPoint } from '../../inertial/ImuTrack.ts'

/** One scan's ego-velocity, with the inverse of its variance. */
export interface VelocitySample {
  /** Of the scan among all scans. */
  index: number
  timeS: number
  velocityMps: Vec3
  weight: number
}

/** Long enough for a car's slow changes of speed to differ from a tilt of gravity. */
export const WINDOW_S = 4

/** The unknowns are S (0–8), t (9–11) and the two biases (12–17); the last column is the known term. */
const WIDTH = 19
const KNOWN = 18
/** Keeps what the motion does not determine near zero. */
const PRIOR_SIGMA = [...Array<number>(9).fill(3), 2, 2, 2, 0.3, 0.3, 0.3, 0.03, 0.03, 0.03]
const MIN_WINDOW_SAMPLES = 6

interface Row {
  sample: VelocitySample
  sinceS: number
  /** Where its terms begin: three for each column. */
  at: number
  trust: number
}

/**
 * R·(S·u − ω×t) = v₀ + g·τ + ∫R·a, at one time offset. It is linear in the nine entries of S, in t and,
 * to first order, in the biases. Each window has its own v₀ and g, which are eliminated.
 */
export class VelocityEquations {
  readonly offsetS: number
  readonly #windows: Row[][]
  readonly #terms: Float64Array
  readonly #normal = Matrix.zeros(WIDTH, WIDTH)
  #totalWeight = 0

  constructor(track: ImuTrack, samples: readonly VelocitySample[], offsetS: number) {
    this.offsetS = offsetS
    this.#terms = new Float64Array(samples.length * 3 * WIDTH)
    this.#windows = windowsOf(track, samples, offsetS, this.#terms).filter(
      (rows) => rows.length >= MIN_WINDOW_SAMPLES,
    )
    this.#accumulate()
  }

  get sampleCount(): number {
    return this.#windows.reduce((count, rows) => count + rows.length, 0)
  }

  /** RMS residual with S free to be any matrix. */
  misfitMps(): number {
    return this.#rms(this.#eliminate(range(KNOWN), [KNOWN]).reduced.get(0, 0))
  }

  /** Share of the IMU's changes of velocity that the radar fails to explain. */
  unexplained(): number {
    const baseline = this.#rms(this.#eliminate(range(KNOWN).slice(12), [KNOWN]).reduced.get(0, 0))
    return baseline > 0 ? (this.misfitMps() / baseline) ** 2 : 1
  }

  /** The mean squared residual as [s, 1]ᵀ·form·[s, 1] in the entries s of S, and the lever arm that goes with any S. */
  inRotation(): { form: Matrix; leverArmM: (S: mat3.Mat3) => Vec3 } {
    const { reduced, back } = this.#eliminate(range(KNOWN).slice(9), [...range(9), KNOWN])
    return {
      form: reduced.div(this.#totalWeight),
      leverArmM: (S) => vec3.at(back.mmul(Matrix.columnVector([...S, 1])).to1DArray()),
    }
  }

  /** Trusts each sample by how well it fits, so that scans taken over by a mover or by ghosts stop counting. */
  reweight(): this {
    const x = [...this.#eliminate(range(KNOWN), [KNOWN]).back.to1DArray(), 1]
    const misses = this.#windows.map((rows) => {
      const residuals = rows.map(({ at }) =>
        x.reduce((sum, value, j) => vec3.addScaled(sum, vec3.at(this.#terms, at + 3 * j), value), vec3.ZERO),
      )
      const { weight, meanS, inertia } = momentsOf(rows)
      let [level, slope] = [vec3.ZERO, vec3.ZERO]
      rows.forEach((row, i) => {
        level = vec3.addScaled(level, residuals[i]!, weightOf(row) / weight)
        slope = vec3.addScaled(slope, residuals[i]!, (weightOf(row) * (row.sinceS - meanS)) / inertia)
      })
      return rows.map((row, i) =>
        vec3.norm(vec3.sub(residuals[i]!, vec3.addScaled(level, slope, row.sinceS - meanS))),
      )
    })
    const usualMps = Math.max(median(misses.flat()), 0.04)
    this.#windows.forEach((rows, w) => {
      rows.forEach((row, i) => (row.trust = 1 / (1 + (misses[w]![i]! / (3 * usualMps)) ** 2) ** 2))
    })
    this.#accumulate()
    return this
  }

  /** From 0 to 1, by the index of the scan. */
  trust(): Map<number, number> {
    return new Map(this.#windows.flat().map((row) => [row.sample.index, row.trust]))
  }

  #accumulate(): void {
    const [all, ofLines] = [new Squares(WIDTH), new Squares(WIDTH)]
    const [level, slope] = [new Float64Array(3 * WIDTH), new Float64Array(3 * WIDTH)]
    const terms = this.#terms
    this.#totalWeight = 0
    for (const rows of this.#windows) {
      const { weight, meanS, inertia } = momentsOf(rows)
      level.fill(0)
      slope.fill(0)
      for (const row of rows) {
        const w = weightOf(row)
        const late = w * (row.sinceS - meanS)
        all.addThree(terms, row.at, Math.sqrt(w))
        for (let j = 0, o = row.at; j < 3 * WIDTH; j++, o++) {
          level[j]! += w * terms[o]!
          slope[j]! += late * terms[o]!
        }
      }
      ofLines.addThree(level, 0, weight ** -0.5)
      ofLines.addThree(slope, 0, inertia ** -0.5)
      this.#totalWeight += weight
    }
    const [sums, taken] = [all.sums(), ofLines.sums()]
    for (let i = 0; i < WIDTH; i++) {
      for (let j = i, o = i * all.stride + i; j < WIDTH; j++, o++) {
        const value = sums[o]! - taken[o]! + (i === j ? (PRIOR_SIGMA[i] ?? Infinity) ** -2 : 0)
        this.#normal.set(i, j, value).set(j, i, value)
      }
    }
  }

  /** The Schur complement on `kept`, and the map from those to the best values of `gone`. */
  #eliminate(gone: number[], kept: number[]): { reduced: Matrix; back: Matrix } {
    const cross = this.#normal.selection(gone, kept)
    const back = new CholeskyDecomposition(this.#normal.selection(gone, gone)).solve(cross).neg()
    return { reduced: this.#normal.selection(kept, kept).add(cross.transpose().mmul(back)), back }
  }

  #rms(cost: number): number {
    return this.#totalWeight > 0 ? Math.sqrt(Math.max(0, cost) / this.#totalWeight) : 0
  }
}

const weightOf = (row: Row): number => row.sample.weight * row.trust

function momentsOf(rows: readonly Row[]): { weight: number; meanS: number; inertia: number } {
  const weight = rows.reduce((sum, row) => sum + weightOf(row), 0)
  const meanS = rows.reduce((sum, row) => sum + weightOf(row) * row.sinceS, 0) / weight
  return {
    weight,
    meanS,
    inertia: rows.reduce((sum, row) => sum + weightOf(row) * (row.sinceS - meanS) ** 2, 0),
  }
}

function windowsOf(
  track: ImuTrack,
  samples: readonly VelocitySample[],
  offsetS: number,
  terms: Float64Array,
): Row[][] {
  const windows: Row[][] = []
  let first: (TrackPoint & { timeS: number }) | undefined
  let last = first
  // ∫R dt, through which the accelerometer's bias acts, and ∫(R·a)^·∫R dt dt, through which the gyro's does.
  let [byAccelBias, byGyroBias] = [mat3.ZERO, mat3.ZERO]
  samples.forEach((sample, k) => {
    const timeS = sample.timeS + offsetS
    if (!track.covers(timeS)) return
    const { attitude: R, velocityMps, unseenS2 } = track.at(timeS)
    const here = { attitude: R, velocityMps, unseenS2, timeS }
    if (!first || !last || timeS - first.timeS > WINDOW_S || unseenS2 - first.unseenS2 > 0.01) {
      windows.push([])
      first = here
      byAccelBias = byGyroBias = mat3.ZERO
    } else {
      const half = mat3.scale(mat3.add(last.attitude, R), (timeS - last.timeS) / 4)
      const halfway = mat3.add(byAccelBias, half)
      byGyroBias = mat3.add(byGyroBias, mat3.mul(mat3.skew(vec3.sub(velocityMps, last.velocityMps)), halfway))
      byAccelBias = mat3.add(halfway, half)
    }
    last = here

    const at = k * 3 * WIDTH
    const byLever = mat3.mul(R, mat3.skew(track.rateRadS(timeS)))
    const u = sample.velocityMps
    for (let a = 0, o = at; a < 3; a++, o++) {
      for (let i = 0; i < 3; i++) {
        const turned = R[3 * a + i]!
        terms[o + 9 * i] = turned * u[0]
        terms[o + 9 * i + 3] = turned * u[1]
        terms[o + 9 * i + 6] = turned * u[2]
        terms[o + 3 * (9 + i)] = -byLever[3 * a + i]!
        terms[o + 3 * (12 + i)] = byAccelBias[3 * a + i]!
        terms[o + 3 * (15 + i)] = -byGyroBias[3 * a + i]!
      }
      terms[o + 3 * KNOWN] = first.velocityMps[a]! - velocityMps[a]!
    }
    windows.at(-1)!.push({ sample, sinceS: timeS - first.timeS, at, trust: 1 })
  })
  return windows
}
