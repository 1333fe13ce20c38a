import { median, range, robustSigma, spread } from '../math/statistics.ts'
import * as vec3 from '../math/vec3.ts'
import type { Vec3 } from '../math/vec3.ts'
import { RATE_SPAN_S, type ImuTrack } from './ImuTrack.ts'

/** Per axis, in units/√Hz; vibration counts as noise. */
export interface ImuNoise {
  gyroDensity: Vec3
  accelDensity: Vec3
}

/**
 * From third differences of short averages: smooth motion cancels in them, and unlike differences of
 * single samples they are not hidden by the IMU's own low-pass filter.
 */
export function measureImuNoise(track: ImuTrack, periodS: number): ImuNoise {
  const spanS = Math.max(RATE_SPAN_S, 2 * periodS)
  const count = Math.min(Math.floor((track.endS - track.startS) / (4 * spanS)), 400)
  const timesS = range(count)
    .map((i) => track.startS + spanS + ((track.endS - track.startS - 5 * spanS) * i) / count)
    .filter((timeS) => track.covers(timeS))
  const density = (read: (timeS: number) => Vec3): Vec3 => {
    const third = timesS.map((t) =>
      vec3.addScaled(
        vec3.sub(read(t + 3 * spanS), read(t)),
        vec3.sub(read(t + spanS), read(t + 2 * spanS)),
        3,
      ),
    )
    // Vibration comes with motion, so a long rest must not hide it: take the noisier part of the run.
    const parts = range(4).map((i) => third.slice((i * third.length) / 4, ((i + 1) * third.length) / 4))
    const axis = (j: number): number =>
      Math.max(...parts.map((part) => robustSigma(part.map((d) => d[j]!)))) * Math.sqrt(spanS / 20)
    return [axis(0), axis(1), axis(2)]
  }
  return {
    gyroDensity: density((t) => track.rateRadS(t, spanS)),
    accelDensity: density((t) => track.forceMps2(t, spanS)),
  }
}

/** Seconds in which the IMU turns or speeds up by clearly more than noise, bias or a running engine. */
export function movingTimeS(track: ImuTrack, sampleTimesS: Float64Array): number {
  const spanS = 0.3
  const timesS = spread([...sampleTimesS], 2000)
  const departs = (read: (timeS: number) => Vec3, limit: number): boolean[] => {
    const values = timesS.map(read)
    const usual = vec3.at(range(3).map((j) => median(values.map((value) => value[j]!))))
    return values.map((value) => vec3.norm(vec3.sub(value, usual)) > limit)
  }
  const turning = departs((t) => track.rateRadS(t, spanS), 0.03)
  const pushed = departs((t) => track.forceMps2(t, spanS), 0.12)
  const moving = timesS.filter((_, i) => turning[i]! || pushed[i]!).length
  return (moving / timesS.length) * (track.endS - track.startS)
}
