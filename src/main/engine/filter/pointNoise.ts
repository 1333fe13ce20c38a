import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { FilterNoise } from './tracking.ts'

const USUAL_RANGE_M = 5

/** Cov(p)·g, for a measured point p. */
export type PointNoise = (p: Vec3, g: Vec3) => Vec3

/** The paper's model, Cov(p) = J_φ·R·J_φᵀ: noise in range and in bearing, so that it grows with distance. */
export function sphericalNoise({ rangeM, azimuthRad, elevationRad }: FilterNoise): PointNoise {
  const [range2, azimuth2, elevation2] = [rangeM ** 2, azimuthRad ** 2, elevationRad ** 2]
  return (p, g) => {
    const x = p[0]
    const y = p[1]
    const z = p[2]
    const level2 = x * x + y * y
    const level = x * g[0] + y * g[1]
    // Straight along z no direction is "up" more than another.
    const across = level2 === 0 ? elevation2 * z * z : 0
    const outward = (range2 * (level + z * g[2])) / (level2 + z * z)
    const sideways = azimuth2 * (x * g[1] - y * g[0])
    const upward = level2 === 0 ? 0 : elevation2 * (g[2] - (z * level) / level2)
    return [
      (outward - upward * z) * x - sideways * y + across * g[0],
      (outward - upward * z) * y + sideways * x + across * g[1],
      outward * z + upward * level2,
    ]
  }
}

/** The model without spherical coordinates: the same noise in every direction, that of a point at a usual range. */
export function cartesianNoise({ rangeM, azimuthRad, elevationRad }: FilterNoise): PointNoise {
  const variance = (rangeM ** 2 + USUAL_RANGE_M ** 2 * (azimuthRad ** 2 + elevationRad ** 2)) / 3
  return (_, g) => vec3.scale(g, variance)
}

/** The variance of gᵀ·p. */
export const varianceAlong = (noise: PointNoise, p: Vec3, g: Vec3): number => vec3.dot(g, noise(p, g))
