import * as mat3 from '../math/mat3.ts'
import * as vec3 from '../math/vec3.ts'
import type { Vec3 } from '../math/vec3.ts'
import { POINT_STRIDE } from '../samples.ts'
import { varianceAlong, type PointNoise } from './pointNoise.ts'
import { RadialRows } from './RadialRows.ts'

/** Nearer returns are the antenna's own leakage, and have no direction to speak of. */
const MIN_RANGE_M = 0.05
const MAX_NOISE_SHARE = 0.25

/** A scan's points as Doppler measurements. One instance serves scan after scan. */
export class DopplerScan extends RadialRows {
  points: Float32Array = new Float32Array(0)
  /** For each row, its point's place in `points`. Unusable points get no row. */
  indices = new Uint32Array(0)

  #ranges = new Float64Array(0)
  readonly #dopplerVariance: number
  readonly #pointNoise: PointNoise

  constructor(dopplerMps: number, pointNoise: PointNoise) {
    super()
    // Without a floor, noise-free data would have infinite weight.
    this.#dopplerVariance = Math.max(dopplerMps, 1e-4) ** 2
    this.#pointNoise = pointNoise
  }

  load(points: Float32Array): this {
    const total = Math.floor(points.length / POINT_STRIDE)
    if (total > this.indices.length) {
      this.indices = new Uint32Array(2 * total)
      this.#ranges = new Float64Array(2 * total)
      this.rows = new Float64Array(8 * total)
      this.variances = new Float64Array(2 * total)
    }
    let count = 0
    for (let i = 0; i < total; i++) {
      const o = i * POINT_STRIDE
      const range = Math.sqrt(points[o]! ** 2 + points[o + 1]! ** 2 + points[o + 2]! ** 2)
      if (!Number.isFinite(range + points[o + 3]!) || range < MIN_RANGE_M) continue
      for (let k = 0; k < 3; k++) this.rows[4 * count + k] = points[o + k]! / range
      this.rows[4 * count + 3] = points[o + 3]!
      this.#ranges[count] = range
      this.indices[count++] = i
    }
    this.points = points
    this.count = count
    return this
  }

  point(i: number): Vec3 {
    return vec3.scale(vec3.at(this.rows, 4 * i), this.#ranges[i]!)
  }

  /** Each point's own part of Dᵛ·R·Dᵛᵀ at the velocity u: Doppler noise, and point noise through Dᵛ₁. */
  weigh(u: Vec3): void {
    for (let i = 0; i < this.count; i++) {
      this.variances[i] =
        this.#dopplerVariance + varianceAlong(this.#pointNoise, this.point(i), this.#byPoint(i, u))
    }
  }

  /**
   * Turns each chosen point to where it most likely lies, given its Doppler and the velocity u that fits the
   * scan, and keeps its residual. The paper forms Cᵛ at the measured point. There the bearing's noise is in both
   * Cᵛ and the residual, which shortens the velocity by up to 2 % and makes the path drift.
   */
  refineBearings(chosen: readonly number[], u: Vec3): void {
    if (!this.#outspreadsNoise(chosen)) return
    for (const i of chosen) {
      const [point, byPoint] = [this.point(i), this.#byPoint(i, u)]
      const spread = this.#pointNoise(point, byPoint)
      const residual = this.residual(i, u)
      const variance = this.#dopplerVariance + vec3.dot(byPoint, spread)
      const rho = vec3.normalize(vec3.addScaled(point, spread, -residual / variance))
      for (let k = 0; k < 3; k++) this.rows[4 * i + k] = rho[k]!
      this.rows[4 * i + 3] = residual - vec3.dot(rho, u)
    }
  }

  /** Where the bearings spread little wider than their noise, as a flat radar's do, turning them invents a spread. */
  #outspreadsNoise(chosen: readonly number[]): boolean {
    const { W } = this.evidence(chosen, vec3.ZERO)
    const inverse = mat3.inverse(W)
    const largest = Math.max(inverse[0], inverse[4], inverse[8])
    if (!(largest > 0 && largest < Infinity)) return false
    const thinnest = mat3.column(inverse, [inverse[0], inverse[4], inverse[8]].indexOf(largest))
    let noise = 0
    for (const i of chosen) {
      noise += varianceAlong(this.#pointNoise, this.point(i), this.#byPoint(i, thinnest)) / this.variances[i]!
    }
    return noise < MAX_NOISE_SHARE * vec3.dot(thinnest, mat3.apply(W, thinnest))
  }

  /** The derivative of a residual by its point. */
  #byPoint(i: number, u: Vec3): Vec3 {
    const rho = vec3.at(this.rows, 4 * i)
    return vec3.scale(vec3.addScaled(u, rho, -vec3.dot(rho, u)), 1 / this.#ranges[i]!)
  }
}
