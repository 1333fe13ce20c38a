import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import { addScaled, at, norm, normalize, scale, ZERO, type Vec3 } from '../../../shared/math/vec3.ts'
import { pointCount, POINT_STRIDE, type RadarScan } from '../samples.ts'

/** Share of each scan in the running averages. */
const WEIGHT = 0.15
const MOST_POINTS_SAMPLED = 100

/** What the radar has been seeing lately, in its own frame. */
export class RadarView {
  scans = 0
  pointsPerScan = 0
  /** Σ d·dᵀ over a scan's directions: it says which components of velocity Doppler can measure. */
  spread: Mat3 = mat3.ZERO
  #directionSum = ZERO
  #lastS: number | undefined
  #periodS = 0.1

  get rateHz(): number {
    return 1 / this.#periodS
  }

  /** Radars disagree on which axis looks ahead, but the points show it. Null for a view all round. */
  get boresight(): Vec3 | null {
    return norm(this.#directionSum) > 0.3 * this.pointsPerScan ? normalize(this.#directionSum) : null
  }

  push(scan: RadarScan): void {
    const count = pointCount(scan)
    const weight = Math.max(WEIGHT, 1 / ++this.scans)
    const stride = Math.ceil(count / MOST_POINTS_SAMPLED)
    const gapS = scan.timeS - (this.#lastS ?? NaN)
    this.#lastS = scan.timeS
    if (gapS > 0) this.#periodS += WEIGHT * (Math.min(gapS, 1) - this.#periodS)
    this.pointsPerScan += weight * (count - this.pointsPerScan)
    this.spread = mat3.scale(this.spread, 1 - weight)
    this.#directionSum = scale(this.#directionSum, 1 - weight)
    for (let i = 0; i < count; i += stride) {
      const direction = normalize(at(scan.points, i * POINT_STRIDE))
      if (!Number.isFinite(norm(direction))) continue
      this.spread = mat3.add(this.spread, mat3.scale(mat3.outer(direction, direction), weight * stride))
      this.#directionSum = addScaled(this.#directionSum, direction, weight * stride)
    }
  }
}
