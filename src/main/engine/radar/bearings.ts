import { POINT_STRIDE, type RadarScan } from '../samples.ts'

/** Values per point: the unit line of sight x, y, z, and Doppler. */
export const BEARING_STRIDE = 4

/** Closer returns are leakage between the antennas, and their direction means nothing. */
const MIN_RANGE_M = 0.2
/** A return this close that never moves is likely the rig or its operator. */
const RIG_RANGE_M = 1

/** The points of a scan that can say something about the radar's velocity. */
export function bearingsOf({ points }: RadarScan): Float32Array {
  const bearings = new Float32Array((points.length / POINT_STRIDE) * BEARING_STRIDE)
  let end = 0
  for (let i = 0; i < points.length; i += POINT_STRIDE) {
    const [x, y, z, doppler] = [points[i]!, points[i + 1]!, points[i + 2]!, points[i + 3]!]
    const rangeM = Math.sqrt(x * x + y * y + z * z)
    if (!Number.isFinite(rangeM + doppler) || rangeM < (doppler === 0 ? RIG_RANGE_M : MIN_RANGE_M)) continue
    bearings[end++] = x / rangeM
    bearings[end++] = y / rangeM
    bearings[end++] = z / rangeM
    bearings[end++] = doppler
  }
  return bearings.subarray(0, end)
}
