import { solve } from 'ml-matrix'
import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import * as so3 from '../../../shared/math/so3.ts'
import { clamp, quantile, range, rms, spread, spreadIndices } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { ImuTrack } from '../inertial/ImuTrack.ts'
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
const WIDTH = UNKNOWNS + 1

/**
 * How far gravity seems to swing in the world, in radians, if the true turn rate is `wiring` times the recorded
 * one. What the radar's velocity explains, under any mount, unit or sign, does not count.
 */
export function swingOf(windows: readonly Window[], wiring: Mat3): number {
  const equations = windows.map((window) => equationsOf(window, wiring))
  const missesOf = (fit: ArrayLike<number>): number[] =>
    equations.map((rows) => {
      let square = 0
      for (let o = 0; o < rows.length; o += WIDTH) {
        let miss = rows[o + UNKNOWNS]!
        for (let j = 0; j < fit.length; j++) miss -= fit[j]! * rows[o + j]!
        square += miss * miss
      }
      return Math.sqrt(square)
    })
  if (!windows[0]?.[0]?.velocity) return rms(missesOf([]))
  // Fitted again without the worst windows, in which the radar may have followed traffic.
  const withoutWorst = <T>(items: T[], misses: number[]): T[] => {
    const limit = quantile(misses, 0.85)
    return items.filter((_, i) => misses[i]! <= limit)
  }
  const misses = missesOf(fitted(withoutWorst(equations, missesOf(fitted(equations)))))
  return rms(withoutWorst(misses, misses))
}

function fitted(equations: readonly Float64Array[]): number[] {
  const normal = new Float64Array(UNKNOWNS * WIDTH)
  for (const rows of equations) {
    for (let o = 0; o < rows.length; o += WIDTH) {
      for (let i = 0; i < UNKNOWNS; i++) {
        for (let j = 0; j < WIDTH; j++) normal[i * WIDTH + j]! += rows[o + i]! * rows[o + j]!
      }
    }
  }
  const left = range(UNKNOWNS).map((i) =>
    range(UNKNOWNS).map((j) => normal[i * WIDTH + j]! + (i === j ? 1e-4 : 0)),
  )
  return solve(
    left,
    range(UNKNOWNS).map((i) => [normal[i * WIDTH + UNKNOWNS]!]),
  ).to1DArray()
}

/**
 * The specific force in the world, averaged over the window's middle less its sides, so that gravity and the
 * gyro's bias cancel. What is left is a change of velocity: three rows, with the force in their last column.
 */
function equationsOf(window: Window, wiring: Mat3): Float64Array {
  const rows = new Float64Array(3 * WIDTH)
  let attitude = mat3.IDENTITY
  let before = vec3.ZERO
  let size = 0
  for (let i = 0; i < window.length; i++) {
    const { rateRadS, force, velocity } = window[i]!
    const rate = mat3.apply(wiring, rateRadS)
    // From the middle of the step before to the middle of this one.
    if (i > 0) attitude = mat3.mul(attitude, so3.exp(vec3.scale(vec3.add(before, rate), STEP_S / 2)))
    before = rate
    size += vec3.norm(force) / 4
    const quarter = window.length / 4
    const weight = weightAt((i + 0.5) / quarter)
    const slope = (weightAt(i / quarter) - weightAt((i + 1) / quarter)) / STEP_S
    for (let axis = 0, o = 0; axis < 3; axis++, o += WIDTH) {
      const row = vec3.at(attitude, 3 * axis)
      const inWorld = vec3.dot(row, force)
      rows[o + UNKNOWNS]! += weight * inWorld
      if (!velocity) continue
      const swept = vec3.cross(row, rate)
      for (let j = 0; j < 3; j++) {
        for (let k = 0; k < 3; k++) rows[o + 3 * j + k]! += slope * row[j]! * velocity[k]!
        rows[o + 9 + j]! += slope * swept[j]!
      }
      rows[o + 12]! += slope * inWorld
    }
  }
  for (let o = 0; o < rows.length; o++) rows[o]! /= size || 1
  return rows
}

const hat = (at: number): number => Math.max(0, 1 - Math.abs(at))
/** `at` counts quarters of a window. */
const weightAt = (at: number): number => hat(at - 2) - (hat(at - 1) + hat(at - 3)) / 2
