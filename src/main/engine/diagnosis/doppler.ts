import type { Finding } from '../../../shared/calibration/Finding.ts'
import { differences, mean, median, spread } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { BEARING_STRIDE } from '../radar/bearings.ts'
import { dopplerResidual, inlierGateMps, inliersOf } from '../radar/egoVelocity.ts'
import { POINT_STRIDE, type RadarScan } from '../samples.ts'
import { planeOf } from './plane.ts'
import { measureRangeRate } from './rangeRate.ts'

export interface DopplerScale {
  /** 0 when the values do not come in steps. */
  stepMps: number
  lowestMps: number
  highestMps: number
}

export function dopplerScaleOf(scans: readonly RadarScan[]): DopplerScale {
  const counts = new Map<number, number>()
  let total = 0
  for (const { points } of spread(scans, 600)) {
    for (let o = 3; o < points.length; o += POINT_STRIDE) {
      if (!Number.isFinite(points[o])) continue
      const tenthsOfMmPerS = Math.round(points[o]! * 1e4)
      counts.set(tenthsOfMmPerS, (counts.get(tenthsOfMmPerS) ?? 0) + 1)
      total++
    }
  }
  const all = Float64Array.from(counts.keys()).sort()
  const extremes = { lowestMps: (all[0] ?? 0) / 1e4, highestMps: (all.at(-1) ?? 0) / 1e4 }
  // Only values that recur show the steps; stray ones may lie anywhere.
  const common = all.filter((value) => counts.get(value)! >= Math.max(3, total / 2000))
  const covered = common.reduce((sum, value) => sum + counts.get(value)!, 0)
  const gaps = differences(common).filter((gap) => gap > 20)
  const isStepped = covered > 0.5 * total && gaps.length > common.length / 3
  const usual = median(gaps)
  return {
    stepMps: isStepped ? mean(gaps.filter((gap) => Math.abs(gap - usual) <= 0.2 * usual)) / 1e4 : 0,
    ...extremes,
  }
}

interface MovingScan {
  bearings: Float32Array
  velocityMps: Vec3
}

/** Wrapped points miss the radar's velocity, and their neighbours, by the whole span of the Doppler scale. */
export function findDopplerWrap(
  scans: readonly MovingScan[],
  { stepMps, lowestMps, highestMps }: DopplerScale,
): Finding | null {
  const limitMps = Math.max(-lowestMps, highestMps)
  const spanMps = highestMps - lowestMps + stepMps
  if (Math.min(-lowestMps, highestMps) < 0.6 * limitMps || limitMps < 3 * stepMps || limitMps === 0)
    return null
  const signs = [missesBySpan, jumpsBySpan, fillsSpan]
  if (!signs.some((shows) => shows(spread(scans, 400), spanMps, stepMps))) return null
  return {
    code: 'doppler-wrap',
    severity: 'warning',
    message:
      `Doppler wraps around at ±${(spanMps / 2).toFixed(2)} m/s: faster points come back with the opposite ` +
      'sign, and are left out. Move more slowly than that, or raise the maximum velocity in the radar profile.',
  }
}

function missesBySpan(scans: readonly MovingScan[], spanMps: number, stepMps: number): boolean {
  let [wrapped, byChance, total] = [0, 0, 0]
  for (const { bearings, velocityMps } of scans) {
    const gateMps = Math.min(1.5 * inlierGateMps(vec3.norm(velocityMps), stepMps), spanMps / 6)
    for (let o = 0; o < bearings.length; o += BEARING_STRIDE, total++) {
      const miss = Math.abs(dopplerResidual(bearings, o, velocityMps))
      if (Math.abs(miss - spanMps) < gateMps) wrapped++
      else if (Math.abs(miss - spanMps + 2 * gateMps) < gateMps) byChance++
    }
  }
  return wrapped > 20 + 0.002 * total + 1.5 * byChance
}

/** Needs no velocity, so it still works where so many points wrap that none can be found. */
function jumpsBySpan(scans: readonly MovingScan[], spanMps: number): boolean {
  let [wrapped, byChance] = [0, 0]
  for (const { bearings } of scans) {
    const end = Math.min(bearings.length, 64 * BEARING_STRIDE)
    for (let a = 0; a < end; a += BEARING_STRIDE) {
      for (let b = 0; b < a; b += BEARING_STRIDE) {
        const jump = Math.abs(bearings[a + 3]! - bearings[b + 3]!) / spanMps
        if (jump < 0.45 || vec3.dot(vec3.at(bearings, a), vec3.at(bearings, b)) < 0.99) continue
        if (jump > 0.725) wrapped++
        else byChance++
      }
    }
  }
  // Between ghosts and true points, large jumps are never commoner than middling ones.
  return wrapped > 15 + 1.1 * byChance + 5 * Math.sqrt(byChance)
}

/** Wrapped many times over, Doppler fills its scale evenly, and no velocity fits it. */
function fillsSpan(scans: readonly MovingScan[], spanMps: number, stepMps: number): boolean {
  let [low, high, fitting, total] = [0, 0, 0, 0]
  for (const { bearings, velocityMps } of scans) {
    if (vec3.norm(velocityMps) < stepMps) continue
    fitting += inliersOf(bearings, velocityMps, inlierGateMps(vec3.norm(velocityMps), stepMps)).length
    for (let o = 3; o < bearings.length; o += BEARING_STRIDE, total++) {
      if (bearings[o]! < -0.3 * spanMps) low++
      else if (bearings[o]! > 0.3 * spanMps) high++
    }
  }
  return total > 1000 && Math.min(low, high) > 0.14 * total && fitting < 0.6 * total
}

/** @deprecated Use `measureRangeRate`, which gives the factor too. */
export function dopplerSignFromRanges(scans: readonly RadarScan[]): -1 | 0 | 1 {
  const rate = measureRangeRate(scans)
  if (!rate) return 0
  return rate.factor > 0 ? 1 : -1
}

/** @deprecated Use `planeOf`. */
export const hasElevation = (scans: readonly RadarScan[]): boolean => !planeOf(scans)
