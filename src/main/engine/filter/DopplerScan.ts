import * as mat3 from '../../../shared/math/mat3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { POINT_STRIDE } from '../samples.ts'
import { type PointNoise } from './pointNoise.ts'
import { RadialRows } from './RadialRows.ts'

/** Nearer returns are the antenna's own leakage, and have no direction to speak of. */
const MIN_RANGE_M = 0.05
const MAX_NOISE_SHARE = 0.25

// One point and the derivative of its residual by it, refilled for each. Fractions make them arrays of doubles.
const point: [number, number, number] = [0.5, 0.5, 0.5]
const byPoint: [number, number, number] = [0.5, 0.5, 0.5]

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
    const { rows } = this
    let count = 0
    for (let i = 0; i < total; i++) {
      const o = i * POINT_STRIDE
      // prettier-ignore
      const x = points[o]!, y = points[o + 1]!, z = points[o + 2]!, doppler = points[o + 3]!
      const range = Math.sqrt(x * x + y * y + z * z)
      if (!Number.isFinite(range + doppler) || range < MIN_RANGE_M) continue
      rows[4 * count] = x / range
      rows[4 * count + 1] = y / range
      rows[4 * count + 2] = z / range
      rows[4 * count + 3] = doppler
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
      this.#focus(i, u)
      this.variances[i] = this.#dopplerVariance + vec3.dot(byPoint, this.#pointNoise(point, byPoint))
    }
  }

  /**
   * Turns each chosen point to where it most likely lies, given its Doppler and the velocity u that fits the
   * scan, and keeps its residual. The paper forms Cᵛ at the measured point. There the bearing's noise is in both
   * Cᵛ and the residual, which shortens the velocity by up to 2 % and makes the path drift.
   */
  refineBearings(chosen: readonly number[], u: Vec3): void {
    if (!this.#outspreadsNoise(chosen)) return
    const { rows } = this
    for (let k = 0; k < chosen.length; k++) {
      const i = chosen[k]!
      this.#focus(i, u)
      const spread = this.#pointNoise(point, byPoint)
      const residual = this.residual(i, u)
      const variance = this.#dopplerVariance + vec3.dot(byPoint, spread)
      const turned = vec3.addScaled(point, spread, -residual / variance)
      const shrink = 1 / (vec3.norm(turned) || 1)
      rows[4 * i] = shrink * turned[0]
      rows[4 * i + 1] = shrink * turned[1]
      rows[4 * i + 2] = shrink * turned[2]
      rows[4 * i + 3] = residual - shrink * vec3.dot(turned, u)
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
    for (let k = 0; k < chosen.length; k++) {
      const i = chosen[k]!
      this.#focus(i, thinnest)
      noise += vec3.dot(byPoint, this.#pointNoise(point, byPoint)) / this.variances[i]!
    }
    return noise < MAX_NOISE_SHARE * vec3.dot(thinnest, mat3.apply(W, thinnest))
  }

  /** Fills `point`, and `byPoint` with (u − ρ·ρᵀ·u)/range. */
  // prettier-ignore
  #focus(i: number, u: Vec3): void {
    const { rows } = this
    const x = rows[4 * i]!, y = rows[4 * i + 1]!, z = rows[4 * i + 2]!
    const range = this.#ranges[i]!, perRange = 1 / range
    const along = x * u[0] + y * u[1] + z * u[2]
    point[0] = x * range; byPoint[0] = (u[0] - along * x) * perRange
    point[1] = y * range; byPoint[1] = (u[1] - along * y) * perRange
    point[2] = z * range; byPoint[2] = (u[2] - along * z) * perRange
  }
}
