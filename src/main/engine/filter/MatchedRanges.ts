import * as mat3 from '../../../shared/math/mat3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { Pose } from '../lie/se3.ts'
import { varianceAlong, type PointNoise } from './pointNoise.ts'
import { RadialRows } from './RadialRows.ts'
import { carryPoint } from './system.ts'

/** Without a floor, noise-free data would have infinite weight. */
const MIN_VARIANCE = 1e-8

/** Matched points as measurements of how far the radar is from where the filter puts it, relative to a clone. */
export class MatchedRanges extends RadialRows {
  /** Each point as seen in the past, and now. */
  readonly pairs: readonly (readonly [Vec3, Vec3])[]
  readonly now: Pose

  constructor(pairs: readonly (readonly [Vec3, Vec3])[], now: Pose, clone: Pose, noise: PointNoise) {
    super()
    this.pairs = pairs
    this.now = now
    this.count = pairs.length
    this.rows = new Float64Array(4 * pairs.length)
    this.variances = new Float64Array(pairs.length)
    pairs.forEach(([past, present], i) => {
      const carried = carryPoint(now, clone, past)
      const rho = vec3.normalize(carried)
      this.rows.set(rho, 4 * i)
      this.rows[4 * i + 3] = vec3.norm(present) - vec3.norm(carried)
      // Dᵖ·R·Dᵖᵀ: the present point's range, and the past point along H·Êᵢ.
      const along = mat3.applyTransposed(clone.R, mat3.apply(now.R, rho))
      this.variances[i] = Math.max(
        MIN_VARIANCE,
        varianceAlong(noise, present, vec3.normalize(present)) + varianceAlong(noise, past, along),
      )
    })
  }
}
