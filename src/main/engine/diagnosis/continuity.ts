import { mean, range, rms, spreadIndices } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import { POINT_STRIDE, pointCount, type ImuSeries, type RadarScan } from '../samples.ts'

/**
 * What the values say about a leap in the stamps. If they go on as if no time had passed, it was the clock that
 * leapt; if they break off, data were lost. A rig at rest shows neither.
 */
export type Continuity = 'goes-on' | 'breaks' | 'unknown'

/** Natural logarithm of the odds at which the IMU's values decide. Gaps in real recordings hardly ever reach it. */
const CERTAIN = 6
/** The motion beside a leap is looked at for this long. */
const BESIDE_S = 0.7

/** Of the leap before sample `index`. */
export function imuContinuity(imu: ImuSeries, index: number, leapS: number, periodS: number): Continuity {
  const reach = Math.max(8, Math.round(Math.min(leapS, BESIDE_S) / periodS))
  if (index <= reach || index + reach >= imu.timeS.length) return 'unknown'
  const lags = spreadIndices(reach, 40).map((lag) => lag + 1)
  let logOdds = 0
  for (const values of [imu.gyroRadS, imu.accelMps2]) {
    for (let axis = 0; axis < 3; axis++) {
      const change = (from: number, to: number): number => values[3 * to + axis]! - values[3 * from + axis]!
      const steps = range(8).flatMap((j) => [
        change(index - 2 - j, index - 1 - j),
        change(index + j, index + j + 1),
      ])
      const short = rms(steps)
      const long = Math.min(
        rms(lags.map((lag) => change(index - 1 - lag, index - 1))),
        rms(lags.map((lag) => change(index, index + lag))),
      )
      if (!(short > 0)) continue
      const across = change(index - 1, index)
      const wide = Math.max(long, 1.5 * short)
      logOdds += Math.log(wide / short) - (across / short) ** 2 / 2 + (across / wide) ** 2 / 2
    }
  }
  return logOdds > CERTAIN ? 'goes-on' : logOdds < -2 * CERTAIN ? 'breaks' : 'unknown'
}

/** Of the leap before scan `index`. */
export function radarContinuity(
  scans: readonly RadarScan[],
  index: number,
  leapS: number,
  periodS: number,
): Continuity {
  const lag = Math.max(2, Math.round(Math.min(leapS, 2 * BESIDE_S) / periodS))
  if (index < lag + 3 || index + lag + 3 > scans.length) return 'unknown'
  const kept = (from: number, to: number): number => keptTargets(scans[from]!, scans[to]!, periodS)
  const usual = mean([-3, -2, 0, 1].map((j) => kept(index + j, index + j + 1)))
  const later = Math.max(kept(index - 1 - lag, index - 1), kept(index, index + lag))
  const across = kept(index - 1, index)
  if (usual < 8) return 'unknown'
  if (across < 0.4 * usual) return 'breaks'
  return across > 0.75 * usual && later < 0.35 * usual ? 'goes-on' : 'unknown'
}

/** How many of a scan's points are seen again where their Doppler takes them in `stepS`. */
function keptTargets(earlier: RadarScan, later: RadarScan, stepS: number): number {
  const targetAt = ({ points }: RadarScan, i: number) => {
    const position = vec3.at(points, i * POINT_STRIDE)
    return {
      ray: vec3.normalize(position),
      rangeM: vec3.norm(position),
      doppler: points[i * POINT_STRIDE + 3]!,
    }
  }
  const candidates = range(pointCount(later)).map((i) => targetAt(later, i))
  return spreadIndices(pointCount(earlier), 100).filter((i) => {
    const a = targetAt(earlier, i)
    const moveM = a.doppler * stepS
    return candidates.some(
      (b) =>
        Math.abs(b.rangeM - a.rangeM - moveM) < 0.08 + 0.15 * Math.abs(moveM) &&
        Math.abs(b.doppler - a.doppler) < 0.3 &&
        vec3.dot(a.ray, b.ray) > 0.99,
    )
  }).length
}
