import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import { Random } from '../../../shared/math/Random.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { BEARING_STRIDE } from './bearings.ts'

/** The radar's velocity in its own frame, from one scan alone. */
export interface EgoVelocity {
  velocityMps: Vec3
  /** Large along directions that the points do not span. */
  covariance: Mat3
  /** Points that agree with it; three agree with anything. */
  inliers: number
}

const MAX_TRIALS = 60
const MOST_ODDS = 60
const SLOW_SPAN_MPS = 4
/** Among fast points, those with no Doppler at all are on the vehicle or not yet tracked, unless they are so many. */
const RESTING_SHARE = 0.65
/** Along each component of the line of sight: cells some 20° wide. */
const CELLS = 7
/** Keeps the solution finite, and near zero, along a direction that no point looks in. */
const RIDGE = 1e-4

/** How far a static point's Doppler may lie from the prediction. The share of the speed is angle noise. */
export const inlierGateMps = (speedMps: number, dopplerStepMps: number): number =>
  Math.hypot(Math.max(0.75 * dopplerStepMps, 0.06), 0.1 * speedMps)

/** The velocity that most points agree on (MSAC), polished by least squares. Null for fewer than three points. */
export function estimateEgoVelocity(bearings: ArrayLike<number>, dopplerStepMps: number): EgoVelocity | null {
  const count = bearings.length / BEARING_STRIDE
  if (count < 3) return null
  const random = new Random(count)
  let spanMps = SLOW_SPAN_MPS
  let zeros = 0
  for (let o = 3; o < bearings.length; o += BEARING_STRIDE) {
    spanMps = Math.max(spanMps, 2 * Math.abs(bearings[o]!))
    zeros += Number(isZero(bearings[o]!))
  }
  const votes = votesOf(
    bearings,
    spanMps > SLOW_SPAN_MPS ? Math.min(1, zeros / count / RESTING_SHARE) ** 4 : 1,
  )
  let best = vec3.ZERO
  let bestScore = -Infinity
  for (let trial = 0, needed = MAX_TRIALS; trial < needed; trial++) {
    const first = random.index(count)
    const second = 1 + random.index(count - 1)
    const third = 1 + ((second + random.index(count - 2)) % (count - 1))
    const { velocity } = solve(bearings, [first, (first + second) % count, (first + third) % count])
    const gate = inlierGateMps(vec3.norm(velocity), dopplerStepMps)
    const agreement = agreementWith(bearings, votes, velocity, gate)
    // A wide gate catches more by chance, so each point is worth less in it. But only so much less, or at speed
    // the traffic that keeps pace would outvote the road.
    const score = agreement * Math.log(1 + Math.min(spanMps / gate, MOST_ODDS))
    if (score <= bestScore) continue
    best = velocity
    bestScore = score
    const clean = Math.min(agreement, 0.95) ** 3
    needed = Math.min(MAX_TRIALS, 6 + Math.log(0.01) / Math.log(1 - clean))
  }

  const gateMps = inlierGateMps(vec3.norm(best), dopplerStepMps)
  const rough = solve(bearings, inliersOf(bearings, best, gateMps))
  const inliers = inliersOf(bearings, rough.velocity, gateMps)
  const { velocity, spread } = solve(bearings, inliers)
  return {
    velocityMps: velocity,
    covariance: mat3.scale(spread, (gateMps / 2) ** 2),
    inliers: inliers.length,
  }
}

const isZero = (dopplerMps: number): boolean => Math.abs(dopplerMps) < 0.002

/** Doppler less what a static point would show. */
export const dopplerResidual = (bearings: ArrayLike<number>, offset: number, u: Vec3): number =>
  bearings[offset + 3]! +
  bearings[offset]! * u[0] +
  bearings[offset + 1]! * u[1] +
  bearings[offset + 2]! * u[2]

export function inliersOf(bearings: ArrayLike<number>, velocityMps: Vec3, gateMps: number): number[] {
  const inliers: number[] = []
  for (let o = 0; o < bearings.length; o += BEARING_STRIDE) {
    if (Math.abs(dopplerResidual(bearings, o, velocityMps)) < gateMps) inliers.push(o / BEARING_STRIDE)
  }
  return inliers
}

const crowds = new Uint16Array(CELLS ** 3)
const cell = (component: number): number => Math.round(((component + 1) * (CELLS - 1)) / 2)

/** Adding up to 1. Points that crowd in one direction share their vote, so a person close by cannot outvote the room. */
function votesOf(bearings: ArrayLike<number>, zeroVote: number): number[] {
  const cells: number[] = []
  crowds.fill(0)
  for (let o = 0; o < bearings.length; o += BEARING_STRIDE) {
    const own = (cell(bearings[o]!) * CELLS + cell(bearings[o + 1]!)) * CELLS + cell(bearings[o + 2]!)
    cells.push(own)
    crowds[own]!++
  }
  const votes: number[] = []
  let total = 0
  for (let i = 0; i < cells.length; i++) {
    votes.push((isZero(bearings[i * BEARING_STRIDE + 3]!) ? zeroVote : 1) / (1 + crowds[cells[i]!]!))
    total += votes[i]!
  }
  for (let i = 0; i < votes.length; i++) votes[i]! /= total
  return votes
}

function agreementWith(
  bearings: ArrayLike<number>,
  votes: readonly number[],
  velocityMps: Vec3,
  gateMps: number,
): number {
  let agreement = 0
  const scale = gateMps ** -2
  for (let i = 0; i < votes.length; i++) {
    const r = dopplerResidual(bearings, i * BEARING_STRIDE, velocityMps)
    const closeness = 1 - scale * r * r
    // The greater of it and zero, without a branch: half the guesses at one would be wrong.
    agreement += (votes[i]! * (closeness + Math.abs(closeness))) / 2
  }
  return agreement
}

function solve(bearings: ArrayLike<number>, indices: readonly number[]): { velocity: Vec3; spread: Mat3 } {
  // prettier-ignore
  let xx = RIDGE, xy = 0, xz = 0, yy = RIDGE, yz = 0, zz = RIDGE, bx = 0, by = 0, bz = 0
  for (const index of indices) {
    const o = index * BEARING_STRIDE
    const x = bearings[o]!
    const y = bearings[o + 1]!
    const z = bearings[o + 2]!
    const doppler = bearings[o + 3]!
    xx += x * x
    xy += x * y
    xz += x * z
    yy += y * y
    yz += y * z
    zz += z * z
    bx -= x * doppler
    by -= y * doppler
    bz -= z * doppler
  }
  const spread = mat3.inverse([xx, xy, xz, xy, yy, yz, xz, yz, zz])
  return { velocity: mat3.apply(spread, [bx, by, bz]), spread }
}
