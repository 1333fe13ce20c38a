import type { Finding } from '../Finding.ts'
import { differences, mean, median, spread, spreadIndices } from '../math/statistics.ts'
import * as vec3 from '../math/vec3.ts'
import type { Vec3 } from '../math/vec3.ts'
import { BEARING_STRIDE } from '../radar/bearings.ts'
import { dopplerResidual, inlierGateMps, inliersOf } from '../radar/egoVelocity.ts'
import { POINT_STRIDE, pointCount, type RadarScan } from '../samples.ts'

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

/**
 * Whether ranges grow where Doppler is positive (1), shrink (−1), or cannot be followed (0). This needs
 * neither the IMU nor the mount, so it tells a reversed sign from a mirrored axis, in planar motion too.
 */
export function dopplerSignFromRanges(scans: readonly RadarScan[]): -1 | 0 | 1 {
  let [balance, scatter] = [0, 0]
  for (const k of spreadIndices(scans.length, 250)) {
    const later = scans.slice(k + 1, k + 20).find((scan) => scan.timeS - scans[k]!.timeS > 0.18)
    if (!later || later.timeS - scans[k]!.timeS > 0.6) continue
    const vote = followRanges(scans[k]!, later)
    balance += vote
    scatter += vote * vote
  }
  if (balance * balance <= 36 * scatter) return 0
  return balance > 0 ? 1 : -1
}

/** Pairs of points whose change of range matches their Doppler, less those that match its opposite. */
function followRanges(earlier: RadarScan, later: RadarScan): number {
  const stepS = later.timeS - earlier.timeS
  const targets = (scan: RadarScan): { direction: Vec3; rangeM: number; doppler: number }[] =>
    spreadIndices(pointCount(scan), 80).map((i) => {
      const point = vec3.at(scan.points, i * POINT_STRIDE)
      const doppler = scan.points[i * POINT_STRIDE + 3]!
      return { direction: vec3.normalize(point), rangeM: vec3.norm(point), doppler }
    })
  const candidates = targets(later)
  let vote = 0
  for (const a of targets(earlier)) {
    if (!(Math.abs(a.doppler) * stepS > 0.04)) continue
    for (const b of candidates) {
      const expectedM = ((a.doppler + b.doppler) / 2) * stepS
      const share = (b.rangeM - a.rangeM) / expectedM
      if (!(Math.abs(Math.abs(share) - 1) < 0.5) || !(Math.abs(b.doppler) * stepS > 0.04)) continue
      if (a.doppler * b.doppler > 0 && vec3.dot(a.direction, b.direction) > 0.95) vote += Math.sign(share)
    }
  }
  return vote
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

/** A radar without elevation reports every point in one plane, z = 0. */
export function hasElevation(scans: readonly RadarScan[]): boolean {
  let [raised, total] = [0, 0]
  for (const { points } of spread(scans, 300)) {
    for (let o = 0; o < points.length; o += POINT_STRIDE, total++) {
      if (Math.abs(points[o + 2]!) > 1e-3 * Math.hypot(points[o]!, points[o + 1]!)) raised++
    }
  }
  return total === 0 || raised > 0.02 * total
}
