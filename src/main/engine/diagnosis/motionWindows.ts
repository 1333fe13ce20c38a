import { Matrix, solve } from 'ml-matrix'
import type { ImuTrack } from '../inertial/ImuTrack.ts'
import * as so3 from '../lie/so3.ts'
import * as mat3 from '../math/mat3.ts'
import type { Mat3 } from '../math/mat3.ts'
import { clamp, quantile, range, rms, spread, spreadIndices } from '../math/statistics.ts'
import * as vec3 from '../math/vec3.ts'
import type { Vec3 } from '../math/vec3.ts'
import type { Sweep } from '../radar/Sweep.ts'
import { lateness } from './clockSteps.ts'

/** Some seconds of motion in equal steps, with the radar's own velocity if that is known throughout. */
export type Window = { rateRadS: Vec3; force: Vec3; velocity: Vec3 | null }[]

const STEP_S = 0.1
/** Steps in a quarter of a window. Long windows show slow turns, but there must be enough of them to tell by. */
const QUARTER = { least: 7, most: 20, ofRecording: 11 }
const STRIDE = 7
const MAX_WINDOWS = 24
/** The radar's velocity is not drawn across a longer wait. */
const MAX_WAIT_S = 0.7

/** Spread over the stretches without gaps. `sweeps` are of use if their clock is within some tenths of a second. */
export function windowsOf(track: ImuTrack, gyroScale: number, sweeps: readonly Sweep[] | null): Window[] {
  const quarter = clamp(
    Math.round((track.endS - track.startS) / STEP_S / QUARTER.ofRecording),
    QUARTER.least,
    QUARTER.most,
  )
  const lengthS = 4 * quarter * STEP_S
  const velocityAt = sweeps && velocityLookup(sweeps, lateness(track.startS, sweeps[0]?.timeS ?? 0))
  const timeOf = (step: number): number => track.startS + step * STEP_S
  const count = Math.max(0, Math.floor((track.endS - track.startS - lengthS) / (STRIDE * STEP_S)))
  const firsts = spreadIndices(count, 3 * MAX_WINDOWS)
    .map((i) => i * STRIDE)
    .filter((first) => track.at(timeOf(first) + lengthS).unseenS2 - track.at(timeOf(first)).unseenS2 < 0.01)
  // Windows overlap.
  const steps = new Map<number, Window[number]>()
  const stepAt = (step: number): Window[number] => {
    const timeS = timeOf(step + 0.5)
    const known = steps.get(step) ?? {
      rateRadS: vec3.scale(track.rateRadS(timeS, STEP_S), gyroScale),
      force: track.forceMps2(timeS, STEP_S),
      velocity: velocityAt?.(timeS) ?? null,
    }
    steps.set(step, known)
    return known
  }
  const isSeen = (first: number): boolean =>
    !velocityAt || range(4 * quarter).every((i) => velocityAt(timeOf(first + i + 0.5)))
  return spread(firsts.filter(isSeen), MAX_WINDOWS).map((first) =>
    range(4 * quarter).map((i) => stepAt(first + i)),
  )
}

function velocityLookup(sweeps: readonly Sweep[], lateS: number): (timeS: number) => Vec3 | null {
  const seen = sweeps.filter(({ ego }) => ego && ego.inliers >= 4)
  return (imuTimeS) => {
    const timeS = imuTimeS + lateS
    let [low, high] = [0, seen.length - 1]
    while (high - low > 1) {
      const middle = (low + high) >> 1
      if (seen[middle]!.timeS <= timeS) low = middle
      else high = middle
    }
    const [a, b] = [seen[low], seen[high]]
    if (!a || !b || !(a.timeS <= timeS && timeS < b.timeS && b.timeS - a.timeS < MAX_WAIT_S)) return null
    const change = vec3.sub(b.ego!.velocityMps, a.ego!.velocityMps)
    return vec3.addScaled(a.ego!.velocityMps, change, (timeS - a.timeS) / (b.timeS - a.timeS))
  }
}

/** Any linear map of the radar's velocity (9), a lever arm (3) and a delay (1). */
const UNKNOWNS = 13

/**
 * How far gravity seems to swing in the world, in radians, if the true turn rate is `wiring` times the recorded
 * one. What the radar's velocity explains, under any mount, unit or sign, does not count.
 */
export function swingOf(windows: readonly Window[], wiring: Mat3): number {
  const rows = windows.map((window) => equationsOf(window, wiring))
  let misses = rows.map((three) => Math.hypot(...three.map((row) => row[UNKNOWNS]!)))
  if (!windows[0]?.[0]?.velocity) return rms(misses)
  // Fitted again without the worst windows, in which the radar may have followed traffic.
  for (const share of [1, 0.85]) {
    const limit = quantile(misses, share)
    const all = new Matrix(rows.filter((_, i) => misses[i]! <= limit).flat())
    const normal = all.transpose().mmul(all)
    const last = UNKNOWNS - 1
    const fit = solve(
      normal.subMatrix(0, last, 0, last).add(Matrix.eye(UNKNOWNS, UNKNOWNS, 1e-4)),
      normal.subMatrix(0, last, UNKNOWNS, UNKNOWNS),
    ).to1DArray()
    const missOf = (row: number[]): number =>
      fit.reduce((left, value, j) => left - value * row[j]!, row[UNKNOWNS]!)
    misses = rows.map((three) => Math.hypot(...three.map(missOf)))
  }
  const limit = quantile(misses, 0.85)
  return rms(misses.filter((miss) => miss <= limit))
}

/**
 * The specific force in the world, averaged over the window's middle less its sides, so that gravity and the
 * gyro's bias cancel. What is left is a change of velocity: three rows, with the force in their last column.
 */
function equationsOf(window: Window, wiring: Mat3): number[][] {
  const hat = (at: number): number => Math.max(0, 1 - Math.abs(at))
  const weightAt = (step: number): number => {
    const at = (4 * step) / window.length
    return hat(at - 2) - (hat(at - 1) + hat(at - 3)) / 2
  }
  const rows = range(3).map(() => new Array<number>(UNKNOWNS + 1).fill(0))
  let [attitude, size] = [mat3.IDENTITY, 0]
  window.forEach(({ rateRadS, force, velocity }, i) => {
    const rate = mat3.apply(wiring, rateRadS)
    const half = so3.exp(vec3.scale(rate, STEP_S / 2))
    const now = mat3.mul(attitude, half)
    attitude = mat3.mul(now, half)
    size += vec3.norm(force) / 4
    const [weight, slope] = [weightAt(i + 0.5), (weightAt(i) - weightAt(i + 1)) / STEP_S]
    const [inWorld, swept] = [mat3.apply(now, force), mat3.mul(now, mat3.skew(rate))]
    for (let axis = 0; axis < 3; axis++) {
      const row = rows[axis]!
      row[UNKNOWNS]! += weight * inWorld[axis]!
      if (!velocity) continue
      for (let j = 0; j < 3; j++) {
        for (let k = 0; k < 3; k++) row[3 * j + k]! += slope * now[3 * axis + j]! * velocity[k]!
        row[9 + j]! += slope * swept[3 * axis + j]!
      }
      row[12]! += slope * inWorld[axis]!
    }
  })
  return rows.map((row) => row.map((value) => value / (size || 1)))
}
