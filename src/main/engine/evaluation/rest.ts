import { median, range } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { FilterNoise, FilterStart } from '../filter/tracking.ts'
import { pointCount, POINT_STRIDE, type SensorEvent } from '../samples.ts'

const SLICE_S = 0.5
const MIN_SLICES = 3
const MAX_SLICES = 40
/** A slice whose mean rate is further than this many sigmas of the gyro's noise from the others' is motion. */
const STEADY_SIGMAS = 4
const STILL_DOPPLER_MPS = 0.05

/**
 * Doppler says little of the gyro's bias about the vertical, and the heading drifts by it. Where the recording
 * begins at rest, the start takes the bias from there, as odometry usually does.
 */
export function withRestingBias(
  start: FilterStart,
  events: Iterable<SensorEvent>,
  noise: FilterNoise,
): FilterStart {
  const sliceSigma = noise.gyroDensity / Math.sqrt(SLICE_S)
  const slices: Vec3[] = []
  let rates: Vec3[] = []
  for (const event of events) {
    if (event.kind === 'scan') {
      const speeds = range(pointCount(event)).map((i) => Math.abs(event.points[i * POINT_STRIDE + 3]!))
      if (median(speeds) > STILL_DOPPLER_MPS) break
    } else if (event.timeS >= start.timeS) {
      rates.push(event.gyroRadS)
      if (event.timeS < start.timeS + SLICE_S * (slices.length + 1)) continue
      const rate = meanOf(rates)
      const isSteady =
        slices.length === 0 || vec3.norm(vec3.sub(rate, meanOf(slices))) < STEADY_SIGMAS * sliceSigma
      if (!isSteady || slices.length === MAX_SLICES) break
      slices.push(rate)
      rates = []
    }
  }
  // Motion sets in before it shows.
  slices.pop()
  const [gyroBiasRadS, sigma] = [meanOf(slices), sliceSigma / Math.sqrt(slices.length)]
  if (slices.length < MIN_SLICES || sigma > start.sigma.gyroBiasRadS) return start
  return { ...start, state: { ...start.state, gyroBiasRadS }, sigma: { ...start.sigma, gyroBiasRadS: sigma } }
}

const meanOf = (vectors: readonly Vec3[]): Vec3 =>
  vectors.reduce((mean, vector) => vec3.addScaled(mean, vector, 1 / vectors.length), vec3.ZERO)
