import type { Vec3 } from '../math/vec3.ts'
import { POINT_STRIDE } from '../samples.ts'
import type { PointNoise } from './pointNoise.ts'
import { RadialRows } from './RadialRows.ts'

/** Nearer returns are the antenna's own leakage, and have no direction to speak of. */
const MIN_RANGE_M = 0.05

/** A scan's points as Doppler measurements. One instance serves scan after scan. */
export class DopplerScan extends RadialRows {
  points: Float32Array = new Float32Array(0)
  /** For each row, its point's place in `points`. Unusable points get no row. */
  indices = new Uint32Array(0)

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
      this.indices[count++] = i
    }
    this.points = points
    this.count = count
    return this
  }

  /** Each point's own part of Dᵛ·R·Dᵛᵀ at the velocity u: Doppler noise, and point noise through Dᵛ₁. */
  weigh(u: Vec3): void {
    const { rows, points } = this
    const [ux, uy, uz] = u
    for (let i = 0; i < this.count; i++) {
      const o = this.indices[i]! * POINT_STRIDE
      const x = rows[4 * i]!
      const y = rows[4 * i + 1]!
      const z = rows[4 * i + 2]!
      const range = x * points[o]! + y * points[o + 1]! + z * points[o + 2]!
      const along = x * ux + y * uy + z * uz
      const across = this.#pointNoise(
        points[o]!,
        points[o + 1]!,
        points[o + 2]!,
        ux - along * x,
        uy - along * y,
        uz - along * z,
      )
      this.variances[i] = this.#dopplerVariance + across / (range * range)
    }
  }
}
