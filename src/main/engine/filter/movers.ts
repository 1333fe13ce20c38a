import * as vec3 from '../math/vec3.ts'
import { POINT_STRIDE } from '../samples.ts'
import type { DopplerScan } from './DopplerScan.ts'

const BODY_RADIUS_M = 0.9
/** Dense scans are judged by a sample of their points, so that the cost stays linear. */
const MAX_NEIGHBOURS = 64

/** Whether the points lie within about 20° of one direction. Such a bunch fits some velocity, whatever it is. */
export function isOneObject(scan: DopplerScan, chosen: readonly number[]): boolean {
  const total = chosen.reduce((sum, i) => vec3.add(sum, vec3.at(scan.rows, 4 * i)), vec3.ZERO)
  return chosen.length >= 4 && vec3.norm(total) > 0.95 * chosen.length
}

/**
 * Drops inliers that lie among outliers. Someone crossing the view has nearly the Doppler of a static world, so
 * many of their points pass the gate, all off to the same side.
 */
export function apartFromMovers({ count, indices, points }: DopplerScan, inliers: number[]): number[] {
  if (count - inliers.length < 2) return inliers
  const isStatic = new Uint8Array(count)
  for (const i of inliers) isStatic[i] = 1
  const stride = Math.ceil(count / MAX_NEIGHBOURS)
  return inliers.filter((i) => {
    const o = indices[i]! * POINT_STRIDE
    const x = points[o]!
    const y = points[o + 1]!
    const z = points[o + 2]!
    let near = 0
    let moving = 0
    for (let j = 0; j < count; j += stride) {
      const n = indices[j]! * POINT_STRIDE
      if ((points[n]! - x) ** 2 + (points[n + 1]! - y) ** 2 + (points[n + 2]! - z) ** 2 > BODY_RADIUS_M ** 2)
        continue
      near++
      moving += 1 - isStatic[j]!
    }
    return moving < 2 || moving < 0.1 * near
  })
}
