import { clamp, median, range, robustSigma, spread } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { RATE_SPAN_S, type ImuTrack } from './ImuTrack.ts'

/** Per axis, in units/√Hz. */
export interface ImuNoise {
  /** Over one radar frame; vibration counts as noise. */
  frameGyroDensity: Vec3
  /** Over a tenth of a second, where most vibration has averaged out. */
  gyroDensity: Vec3
  accelDensity: Vec3
}

export function measureImuNoise(track: ImuTrack, periodS: number): ImuNoise {
  const spansS = [RATE_SPAN_S, 0.05, 0.1].map((spanS) => Math.max(spanS, 2 * periodS))
  const gyro = spansS.map((spanS) => densityOver(track, spanS, (t) => track.rateRadS(t, spanS)))
  const accel = spansS.map((spanS) => densityOver(track, spanS, (t) => track.forceMps2(t, spanS)))
  // White noise gives one density at every span. Vibration adds to the short ones, and motion to the long.
  const least = (densities: Vec3[]): Vec3 =>
    vec3.at(range(3).map((j) => Math.min(...densities.map((d) => d[j]!))))
  return { frameGyroDensity: gyro[0]!, gyroDensity: least(gyro), accelDensity: least(accel) }
}

/**
 * From third differences of averages: smooth motion cancels in them, and unlike differences of single samples
 * they are not hidden by the IMU's own low-pass filter.
 */
function densityOver(track: ImuTrack, spanS: number, average: (timeS: number) => Vec3): Vec3 {
  const roomS = track.endS - track.startS - 5 * spanS
  const count = clamp(Math.floor(roomS / (2 * spanS)), 0, 300)
  const thirds = range(count)
    .map((i) => track.startS + spanS + (roomS * i) / count)
    .filter((timeS) => track.covers(timeS))
    .map((t) =>
      vec3.addScaled(
        vec3.sub(average(t + 3 * spanS), average(t)),
        vec3.sub(average(t + spanS), average(t + 2 * spanS)),
        3,
      ),
    )
  // Vibration comes with motion, so a long rest must not hide it: take the noisiest part of the run.
  const parts = range(3).map((i) => thirds.slice((i * thirds.length) / 3, ((i + 1) * thirds.length) / 3))
  const sigma = (j: number): number =>
    Math.max(...parts.map((part) => robustSigma(part.map((third) => third[j]!))))
  return vec3.scale([sigma(0), sigma(1), sigma(2)], Math.sqrt(spanS / 20))
}

/** Seconds in which the IMU turns or speeds up by clearly more than noise, bias or a running engine. */
export function movingTimeS(track: ImuTrack, sampleTimesS: Float64Array): number {
  const spanS = 0.3
  const timesS = spread(sampleTimesS, 2000)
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
