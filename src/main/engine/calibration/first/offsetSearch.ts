import type { FitPlots } from '../../../../shared/calibration/result.ts'
import { mean, range } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { SoundImu } from '../../diagnosis/diagnose.ts'
import type { ImuTrack } from '../../inertial/ImuTrack.ts'
import { leastRotationCost } from './rotationSearch.ts'
import { VelocityEquations, WINDOW_S, type VelocitySample } from './VelocityEquations.ts'

export interface OffsetSearch {
  /** The best first, each fitted to all samples. Empty if the streams cannot be laid over each other. */
  valleys: VelocityEquations[]
  /** Set if the motions only match outside the usual range; with the distance to an equally good match, or 0. */
  far: { doubtS: number } | null
  timing: FitPlots['timing']
}

/** A little beyond the promised ±0.5 s, so that a valley at the limit has both its sides. */
const NEAR_S = 0.6
const NEAR_STEP_S = 0.04
const FAR_S = 90
const FAR_STEP_S = 0.12
/** How far apart two loggers are when started by hand or by one script. */
const TOGETHER_S = 2
/** With more than this share of the motion unexplained, the clocks may be further apart. */
const DOUBTFUL = 0.15

/** Finds the time offsets at which the radar's velocity explains the IMU best. */
export function searchOffset(
  imu: SoundImu,
  samples: readonly VelocitySample[],
  expectedS: number,
): OffsetSearch {
  const near = searchNear(imu.track, samples, expectedS)
  const nearShare = near.valleys[0]?.unexplained() ?? 1
  if (nearShare < DOUBTFUL) return near
  const far = searchFar(imu.track, samples, expectedS)
  // Among so many offsets some fit fairly by chance, so a far one has to be clearly better.
  const limit = Math.min(0.35, near.valleys[0] ? 0.5 * unexplainedByRotation(near.valleys[0]) : 1)
  if (far?.valleys[0] && unexplainedByRotation(far.valleys[0]) < limit) return far
  return near.valleys.length > 0 ? near : (asIfStartedTogether(imu, samples) ?? near)
}

function searchFar(
  track: ImuTrack,
  samples: readonly VelocitySample[],
  expectedS: number,
): OffsetSearch | null {
  const tried = farCandidates(track, samples, expectedS).map((offsetS) => fitted(track, samples, offsetS))
  const least = Math.min(...tried.map((equations) => equations.unexplained()))
  // Motion that repeats itself matches again a period later, over a little less of the recording.
  const [best, echo] = tried
    .filter((equations) => equations.unexplained() < 1.3 * least)
    .sort((a, b) => b.sampleCount - a.sampleCount)
  if (!best) return null
  const doubtS =
    echo && echo.sampleCount > 0.97 * best.sampleCount ? Math.abs(echo.offsetS - best.offsetS) : 0
  return { ...searchNear(track, samples, best.offsetS), far: { doubtS } }
}

/**
 * Where the IMU's noise hides most of the motion, a poor match does not show that there is none. Streams of
 * one length on unrelated clocks are then matched near their starts, and the offset is left in doubt.
 */
function asIfStartedTogether(
  { track, noise }: SoundImu,
  samples: readonly VelocitySample[],
): OffsetSearch | null {
  const [startsS, endsS] = [track.startS - samples[0]!.timeS, track.endS - samples.at(-1)!.timeS]
  if (Math.abs(startsS - endsS) > TOGETHER_S) return null
  const offsetsS = grid((startsS + endsS) / 2, TOGETHER_S, FAR_STEP_S)
  const best = valleysOf(trialsAt(track, liveliest(samples, 10), offsetsS), FAR_STEP_S)[0]
  // The RMS of a random walk about the line fitted to each window.
  const noiseMps = vec3.norm(noise.accelDensity) * Math.sqrt(WINDOW_S / 15)
  if (!best || best.misfitMps > 2 * noiseMps) return null
  return { ...searchNear(track, samples, best.offsetS), far: { doubtS: TOGETHER_S } }
}

function searchNear(track: ImuTrack, samples: readonly VelocitySample[], centreS: number): OffsetSearch {
  const inside = samples.filter(({ timeS }) => track.covers(timeS + centreS))
  const lively = liveliest(inside, 6)
  const curve = trialsAt(track, lively, grid(centreS, NEAR_S, NEAR_STEP_S))
  const valleys = valleysOf(sharpened(track, lively, curve), NEAR_STEP_S)
    .filter(
      (valley, i, all) =>
        i < 6 &&
        valley.unexplained < 4 * all[0]!.unexplained &&
        valley.unexplained < all[0]!.unexplained + 0.1,
    )
    .map(({ offsetS }) => fitted(track, samples, offsetS))
    .sort((a, b) => a.unexplained() - b.unexplained())
  return { valleys, far: null, timing: curve.map(({ offsetS, misfitMps }) => ({ offsetS, misfitMps })) }
}

/** Tries the clocks as they stand, and as if the two streams began, or ended, together. */
function farCandidates(track: ImuTrack, samples: readonly VelocitySample[], expectedS: number): number[] {
  const [firstS, lastS] = [samples[0]!.timeS, samples.at(-1)!.timeS]
  const neededS = 0.5 * Math.min(lastS - firstS, track.endS - track.startS)
  const overlapS = (offsetS: number): number =>
    Math.min(lastS + offsetS, track.endS) - Math.max(firstS + offsetS, track.startS)
  const steps = [expectedS, track.startS - firstS, track.endS - lastS]
    .flatMap((anchorS) => grid(anchorS, FAR_S, FAR_STEP_S))
    .filter((offsetS) => overlapS(offsetS) > neededS && Math.abs(offsetS - expectedS) > NEAR_S)
    .map((offsetS) => Math.round(offsetS / FAR_STEP_S))
  const offsetsS = [...new Set(steps)].sort((a, b) => a - b).map((step) => step * FAR_STEP_S)
  // The middle of the recording stays within the IMU's span for the widest range of offsets.
  const middle = samples.slice(0.2 * samples.length, 0.8 * samples.length)
  return valleysOf(trialsAt(track, liveliest(middle, 3), offsetsS), FAR_STEP_S)
    .slice(0, 4)
    .map(({ offsetS }) => offsetS)
}

/** Without its equations: a far search makes thousands, which together would fill hundreds of megabytes. */
interface Trial {
  offsetS: number
  misfitMps: number
  unexplained: number
}

function trialsAt(track: ImuTrack, samples: readonly VelocitySample[], offsetsS: readonly number[]): Trial[] {
  return offsetsS.flatMap((offsetS) => {
    const equations = new VelocityEquations(track, samples, offsetS)
    if (equations.sampleCount < Math.max(10, 0.5 * samples.length)) return []
    return [{ offsetS, misfitMps: equations.misfitMps(), unexplained: equations.unexplained() }]
  })
}

/** A free S can mimic a delay when the motion has one rhythm. If no valley stands out, S is held to a rotation. */
function sharpened(
  track: ImuTrack,
  samples: readonly VelocitySample[],
  curve: readonly Trial[],
): readonly Trial[] {
  const least = Math.min(...curve.map(({ unexplained }) => unexplained))
  if (curve.filter(({ unexplained }) => unexplained < 2 * least).length <= curve.length / 3) return curve
  return curve.map((trial) => ({
    ...trial,
    unexplained: unexplainedByRotation(new VelocityEquations(track, samples, trial.offsetS)),
  }))
}

function unexplainedByRotation(equations: VelocityEquations): number {
  const { form } = equations.inRotation()
  const cost = Math.min(leastRotationCost(form, 1), leastRotationCost(form, -1))
  return (equations.unexplained() * cost) / equations.misfitMps() ** 2
}

/** Local minima, deepest first, each placed between the steps by a parabola. */
function valleysOf(curve: readonly Trial[], stepS: number): Trial[] {
  return curve
    .flatMap((trial, i) => {
      const [before, after] = [curve[i - 1]?.unexplained ?? Infinity, curve[i + 1]?.unexplained ?? Infinity]
      if (!(trial.unexplained < before && trial.unexplained <= after)) return []
      const shift = (0.5 * (before - after)) / (before - 2 * trial.unexplained + after)
      return [{ ...trial, offsetS: trial.offsetS + (Number.isFinite(shift) ? shift * stepS : 0) }]
    })
    .sort((a, b) => a.unexplained - b.unexplained)
}

/** The windows in which the radar's velocity varies most; the search costs no more for a longer recording. */
function liveliest(samples: readonly VelocitySample[], count: number): VelocitySample[] {
  const windows: VelocitySample[][] = []
  for (const sample of samples) {
    const window = windows.at(-1)
    if (window && sample.timeS - window[0]!.timeS <= WINDOW_S) window.push(sample)
    else windows.push([sample])
  }
  const variation = (window: readonly VelocitySample[]): number => {
    const lag = Math.ceil(window.length / 8)
    const changes = window.slice(lag).map((later, i) => {
      const earlier = window[i]!
      return (
        vec3.norm(vec3.sub(later.velocityMps, earlier.velocityMps)) *
        Math.sqrt(Math.min(later.weight, earlier.weight))
      )
    })
    return mean(changes) * window.length
  }
  return windows
    .map((window) => ({ window, variation: variation(window) }))
    .sort((a, b) => b.variation - a.variation)
    .slice(0, count)
    .flatMap(({ window }) => window)
    .sort((a, b) => a.timeS - b.timeS)
}

const fitted = (track: ImuTrack, samples: readonly VelocitySample[], offsetS: number): VelocityEquations =>
  new VelocityEquations(track, samples, offsetS).reweight().reweight().reweight()

function grid(centre: number, reach: number, step: number): number[] {
  const half = Math.round(reach / step)
  return range(2 * half + 1).map((i) => centre + (i - half) * step)
}
