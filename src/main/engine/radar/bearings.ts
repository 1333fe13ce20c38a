import { POINT_STRIDE, type RadarScan } from '../samples.ts'

/** Values per point: the unit line of sight x, y, z, and Doppler. */
export const BEARING_STRIDE = 4

/** Closer returns are leakage between the antennas, and their direction means nothing. */
const MIN_RANGE_M = 0.2
/** A return this close that never moves is likely the rig or its operator. */
const RIG_RANGE_M = 1

/** Indices of the points that can say something about the radar's velocity. */
export function usablePoints({ points }: RadarScan): number[] {
  const indices: number[] = []
  for (let o = 0; o < points.length; o += POINT_STRIDE) {
    const rangeM = rangeAt(points, o)
    const doppler = points[o + 3]!
    if (Number.isFinite(rangeM + doppler) && rangeM >= (doppler === 0 ? RIG_RANGE_M : MIN_RANGE_M)) {
      indices.push(o / POINT_STRIDE)
    }
  }
  return indices
}

/** Of the usable points, in their order. */
export function bearingsOf(scan: RadarScan): Float32Array {
  const indices = usablePoints(scan)
  const bearings = new Float32Array(indices.length * BEARING_STRIDE)
  indices.forEach((index, i) => {
    const o = index * POINT_STRIDE
    const rangeM = rangeAt(scan.points, o)
    for (let j = 0; j < 3; j++) bearings[i * BEARING_STRIDE + j] = scan.points[o + j]! / rangeM
    bearings[i * BEARING_STRIDE + 3] = scan.points[o + 3]!
  })
  return bearings
}

const rangeAt = (points: Float32Array, o: number): number =>
  Math.sqrt(points[o]! ** 2 + points[o + 1]! ** 2 + points[o + 2]! ** 2)
