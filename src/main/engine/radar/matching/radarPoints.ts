import * as vec3 from '../../../../shared/math/vec3.ts'
import { POINT_STRIDE } from '../../samples.ts'
import type { RadarPoint } from './Matcher.ts'

/** Matching is cubic in the points, and the weak ones of a dense scan seldom come back. */
export const MAX_MATCHED_POINTS = 48

/** The strongest of the chosen points. Of equally strong ones the nearest, whose bearing errs by the least distance. */
export function strongestPoints(points: Float32Array, chosen: readonly number[]): RadarPoint[] {
  const all = chosen.map((index) => {
    const o = index * POINT_STRIDE
    const strengthDb = points[o + 4]!
    return {
      positionM: vec3.at(points, o),
      dopplerMps: points[o + 3]!,
      strengthDb: Number.isFinite(strengthDb) ? strengthDb : 0,
    }
  })
  if (all.length <= MAX_MATCHED_POINTS) return all
  return all
    .sort((a, b) => b.strengthDb - a.strengthDb || vec3.norm(a.positionM) - vec3.norm(b.positionM))
    .slice(0, MAX_MATCHED_POINTS)
}
