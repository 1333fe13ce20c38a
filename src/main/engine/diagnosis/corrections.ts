import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { POINT_STRIDE, type ImuSample, type RadarScan } from '../samples.ts'
import { signedDoppler } from './dopplerZero.ts'
import type { Plane } from './plane.ts'
import type { RadarUnits } from './radarUnits.ts'

// What the diagnosis put right, as plain data, so that another thread can do the same to further samples.

export interface ImuCorrection {
  gyroFactors: Vec3
  accelFactor: number
}

export type RadarCorrection = Pick<RadarUnits, 'lengthScale' | 'zero' | 'dopplerScale'> & {
  plane: Plane | null
}

export const correctSample = ({ gyroFactors, accelFactor }: ImuCorrection, sample: ImuSample): ImuSample => ({
  ...sample,
  gyroRadS: vec3.at(sample.gyroRadS.map((rate, i) => rate * gyroFactors[i]!)),
  accelMps2: vec3.scale(sample.accelMps2, accelFactor),
})

/** A flat radar lies in the plane of its own points, so one that misses the origin was shifted by a driver. */
export function correctScan(
  { lengthScale, zero, dopplerScale, plane }: RadarCorrection,
  scan: RadarScan,
): RadarScan {
  const isPlain = zero.zero === 0 && zero.span === Infinity
  if (lengthScale === 1 && isPlain && dopplerScale === 1 && !plane?.offsetM) return scan
  const shift = plane ? vec3.scale(plane.normal, plane.offsetM) : vec3.ZERO
  const points = scan.points.slice()
  for (let o = 0; o < points.length; o += POINT_STRIDE) {
    for (let j = 0; j < 3; j++) points[o + j] = (points[o + j]! - shift[j]!) * lengthScale
    points[o + 3] = signedDoppler(zero, points[o + 3]!) * dopplerScale
  }
  return { ...scan, points }
}
