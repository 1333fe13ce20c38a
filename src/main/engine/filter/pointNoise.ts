import type { FilterNoise } from './tracking.ts'

const USUAL_RANGE_M = 5

/** The variance of gᵀ·p for a measured point p = (x, y, z): gᵀ·Cov(p)·g. */
export type PointNoise = (x: number, y: number, z: number, gx: number, gy: number, gz: number) => number

/** The paper's model, gᵀ·J_φ·R·J_φᵀ·g: noise in range and in bearing, so that it grows with distance. */
export function sphericalNoise({ rangeM, azimuthRad, elevationRad }: FilterNoise): PointNoise {
  const [range2, azimuth2, elevation2] = [rangeM ** 2, azimuthRad ** 2, elevationRad ** 2]
  return (x, y, z, gx, gy, gz) => {
    const level2 = x * x + y * y
    const level = x * gx + y * gy
    const outward = level + z * gz
    const sideways = x * gy - y * gx
    // Straight along z no direction is "up" more than another.
    const upward2 = level2 > 0 ? (level2 * gz - z * level) ** 2 / level2 : z * z * (gx * gx + gy * gy)
    return (
      (range2 * outward * outward) / (level2 + z * z) + azimuth2 * sideways * sideways + elevation2 * upward2
    )
  }
}

/** The model without spherical coordinates: the same noise in every direction, that of a point at a usual range. */
export function cartesianNoise({ rangeM, azimuthRad, elevationRad }: FilterNoise): PointNoise {
  const variance = (rangeM ** 2 + USUAL_RANGE_M ** 2 * (azimuthRad ** 2 + elevationRad ** 2)) / 3
  return (_x, _y, _z, gx, gy, gz) => variance * (gx * gx + gy * gy + gz * gz)
}
