import * as mat3 from '../math/mat3.ts'
import type { Mat3 } from '../math/mat3.ts'
import type { Vec3 } from '../math/vec3.ts'
import { POINT_STRIDE } from '../samples.ts'
import type { PointNoise } from './pointNoise.ts'

/** Nearer returns are the antenna's own leakage, and have no direction to speak of. */
const MIN_RANGE_M = 0.05

/**
 * What a scan's Doppler rows say about the radar's velocity, as normal equations W·δu = y. Every row is −ρᵀ
 * times the same three rows, so any number of points is a measurement of rank three at most.
 */
export interface VelocityEvidence {
  W: Mat3
  y: Vec3
}

/** A scan's points as Doppler measurements. One instance serves scan after scan. */
export class DopplerScan {
  points: Float32Array = new Float32Array(0)
  /** How many points are usable; the arrays below hold those alone. */
  count = 0
  /** Each one's place in `points`. */
  indices = new Uint32Array(0)
  /** Direction (three entries) and Doppler. */
  rows = new Float64Array(0)
  /** Of each Doppler value, as of the last `weigh`. */
  variances = new Float64Array(0)

  readonly #dopplerVariance: number
  readonly #pointNoise: PointNoise

  constructor(dopplerMps: number, pointNoise: PointNoise) {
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

  /** Measured less predicted Doppler. */
  residual(i: number, u: Vec3): number {
    const { rows } = this
    return rows[4 * i + 3]! + rows[4 * i]! * u[0] + rows[4 * i + 1]! * u[1] + rows[4 * i + 2]! * u[2]
  }

  /** Of the chosen points, about the velocity u. */
  evidence(chosen: readonly number[], u: Vec3): VelocityEvidence {
    const { rows, variances } = this
    // prettier-ignore
    let xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0, rx = 0, ry = 0, rz = 0
    for (const i of chosen) {
      const x = rows[4 * i]!
      const y = rows[4 * i + 1]!
      const z = rows[4 * i + 2]!
      const weight = 1 / variances[i]!
      const pull = -weight * this.residual(i, u)
      xx += weight * x * x
      xy += weight * x * y
      xz += weight * x * z
      yy += weight * y * y
      yz += weight * y * z
      zz += weight * z * z
      rx += pull * x
      ry += pull * y
      rz += pull * z
    }
    return { W: [xx, xy, xz, xy, yy, yz, xz, yz, zz], y: [rx, ry, rz] }
  }
}

/**
 * With P the covariance of the predicted velocity, the stacked rows' Cᵀ·S⁻¹·r and Cᵀ·S⁻¹·C reduce to
 * (I + W·P)⁻¹·y and (I + W·P)⁻¹·W. Neither W nor P need have full rank.
 */
export function weighEvidence({ W, y }: VelocityEvidence, P: Mat3): { pull: Vec3; information: Mat3 } {
  const inverse = mat3.inverse(mat3.add(mat3.IDENTITY, mat3.mul(W, P)))
  return { pull: mat3.apply(inverse, y), information: mat3.mul(inverse, W) }
}
