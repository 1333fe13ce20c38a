import { POINT_STRIDE } from '../samples.ts'

const BODY_RADIUS_M = 0.9
/** Dense scans are judged by a sample of their points, so that the cost stays linear. */
const MAX_NEIGHBOURS = 64

/** The first `count` of `indices` name the usable ones among a scan's `points`. */
export interface UsablePoints {
  points: Float32Array
  indices: ArrayLike<number>
  count: number
}

/**
 * Drops inliers among whose neighbours at least two, and `share` or more, are outliers. Someone crossing the
 * view has nearly the Doppler of a static world, so many of their points pass the gate, all off to one side.
 */
export function apartFromMovers(
  { count, indices, points }: UsablePoints,
  inliers: number[],
  share = 0.1,
): number[] {
  if (count - inliers.length < 2) return inliers
  const isStatic = new Uint8Array(count)
  for (const i of inliers) isStatic[i] = 1
  const stride = Math.ceil(count / MAX_NEIGHBOURS)
  const [still, moving]: [number[], number[]] = [[], []]
  for (let j = 0; j < count; j += stride) (isStatic[j] ? still : moving).push(indices[j]! * POINT_STRIDE)
  return inliers.filter((i) => {
    const o = indices[i]! * POINT_STRIDE
    const movers = countNear(points, o, moving)
    return movers < 2 || movers < share * (movers + countNear(points, o, still))
  })
}

function countNear(points: Float32Array, o: number, others: readonly number[]): number {
  const x = points[o]!
  const y = points[o + 1]!
  const z = points[o + 2]!
  let near = 0
  for (const n of others)
    if (!((points[n]! - x) ** 2 + (points[n + 1]! - y) ** 2 + (points[n + 2]! - z) ** 2 > BODY_RADIUS_M ** 2))
      near++
  return near
}
