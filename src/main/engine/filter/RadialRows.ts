import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'

/** A row further than 3.3 sigma from the fit is an outlier. */
export const GATE = 3.3 ** 2

/** The normal equations W·δu = y. */
export interface Evidence {
  W: Mat3
  y: Vec3
}

/** What is believed of the vector u. */
export interface Belief {
  mean: Vec3
  covariance: Mat3
}

/**
 * Measurements −ρᵀ·u of one vector along many directions: Doppler of the radar's velocity, and ranges of its
 * displacement. However many there are, together they have rank three at most, so Σ is updated once for all.
 */
export class RadialRows {
  count = 0
  /** Direction (three entries) and measured value. */
  rows = new Float64Array(0)
  variances = new Float64Array(0)

  /** Measured less predicted. */
  residual(i: number, u: Vec3): number {
    const { rows } = this
    return rows[4 * i + 3]! + rows[4 * i]! * u[0] + rows[4 * i + 1]! * u[1] + rows[4 * i + 2]! * u[2]
  }

  /** Of the chosen rows, about u. */
  evidence(chosen: readonly number[], u: Vec3): Evidence {
    const { rows, variances } = this
    // prettier-ignore
    let xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0, rx = 0, ry = 0, rz = 0
    for (let k = 0; k < chosen.length; k++) {
      const i = chosen[k]!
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

  /** The rows that a belief explains, and the misfit of all, each capped at the gate. */
  gate({ mean, covariance: P }: Belief): { inliers: number[]; cost: number } {
    const { rows, variances } = this
    const inliers: number[] = []
    let cost = 0
    for (let i = 0; i < this.count; i++) {
      const x = rows[4 * i]!
      const y = rows[4 * i + 1]!
      const z = rows[4 * i + 2]!
      const spread =
        x * x * P[0] + y * y * P[4] + z * z * P[8] + 2 * (x * y * P[1] + x * z * P[2] + y * z * P[5])
      const residual = this.residual(i, mean)
      const square = residual * residual
      if (square <= GATE * (variances[i]! + spread)) inliers.push(i)
      cost += Math.min(GATE, square / variances[i]!)
    }
    return { inliers, cost }
  }
}

/**
 * With P the covariance of the prediction, the stacked rows' Cᵀ·S⁻¹·r and Cᵀ·S⁻¹·C reduce to
 * (I + W·P)⁻¹·y and (I + W·P)⁻¹·W. Neither W nor P need have full rank.
 */
export function weighEvidence({ W, y }: Evidence, P: Mat3): { pull: Vec3; information: Mat3 } {
  const inverse = mat3.inverse(mat3.add(mat3.IDENTITY, mat3.mul(W, P)))
  return { pull: mat3.apply(inverse, y), information: mat3.mul(inverse, W) }
}
