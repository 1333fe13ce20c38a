import type { Mount } from '../../../../shared/calibration/Mount.ts'
import type { FitPlots } from '../../../../shared/calibration/result.ts'
import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import { median, range } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { SoundImu, SoundRadar } from '../../diagnosis/diagnose.ts'
import { searchOffset, type OffsetSearch } from './offsetSearch.ts'
import { rotationCost, rotationMinima } from './rotationSearch.ts'
import type { DriveMatch } from './speedMatch.ts'
import type { VelocityEquations, VelocitySample } from './VelocityEquations.ts'

export interface Candidate {
  mount: Mount
  /** −1 if the radar's velocity is the opposite of what this mount predicts. */
  dopplerSign: 1 | -1
  /** Comparable among the candidates of one list. */
  cost: number
}

export interface FirstEstimate {
  /** Only for a drive. */
  matched?: DriveMatch
  /** The best first, then those that fit nearly as well, and in any case one with the stated sign. */
  candidates: Candidate[]
  /** Not for a drive: the cost of any other rotation, comparable with the candidates'. */
  costOf?: (rotation: Mat3) => number
  /** How far each scan's own velocity can be believed, from 0 to 1. */
  trust: Float64Array
  /** The offset to fall back on if the motion does not reveal one. */
  expectedOffsetS: number
  far: OffsetSearch['far']
  timing: FitPlots['timing']
  /** Where the motion is that of wheels: the rough rotation from the IMU to the vehicle. */
  vehicle: Mat3 | null
}

export const MIN_SAMPLES = 20
/** Even noise-free data miss by this; it keeps exact ties from looking decided. */
const MODEL_ERROR_MPS = 0.01
const MAX_CANDIDATES = 6

/** Step 1: the mount from no guess at all. Null if too little of the two streams can be laid side by side. */
export function firstEstimate(
  imu: SoundImu,
  radar: SoundRadar,
  expectedOffsetS: number,
): FirstEstimate | null {
  const { samples, trust } = velocitySamples(radar)
  if (samples.length < MIN_SAMPLES) return null
  const { valleys, far, timing } = searchOffset(imu, samples, expectedOffsetS)
  const best = valleys[0]
  if (!best || best.sampleCount < MIN_SAMPLES) return null
  for (const [index, share] of best.trust()) trust[index]! *= share

  const all = valleys.flatMap(candidatesAt).sort((a, b) => a.cost - b.cost)
  const candidates = all.filter(
    (candidate, i) =>
      (i < MAX_CANDIDATES && isPlausible(candidate, all[0]!)) ||
      candidate === all.find((c) => c.dopplerSign > 0),
  )
  return {
    candidates,
    costOf: (rotation) => rotationCost(best.inRotation().form, rotation) + MODEL_ERROR_MPS ** 2,
    trust,
    expectedOffsetS: far ? best.offsetS : expectedOffsetS,
    far,
    timing,
    vehicle: null,
  }
}

/** Whether it is left for the refinement to decide between the two. */
export const isPlausible = (candidate: Candidate, best: Candidate): boolean =>
  !(candidate.cost > 1.5 * best.cost)

function candidatesAt(equations: VelocityEquations): Candidate[] {
  const { form, leverArmM } = equations.inRotation()
  return ([1, -1] as const).flatMap((dopplerSign) =>
    rotationMinima(form, dopplerSign).map(({ rotation, cost }) => ({
      mount: {
        rotation,
        translationM: leverArmM(mat3.scale(rotation, dopplerSign)),
        timeOffsetS: equations.offsetS,
      },
      dopplerSign,
      cost: cost + MODEL_ERROR_MPS ** 2,
    })),
  )
}

/** Scans that jump away from their neighbours are suspect before anything is known of the IMU. */
export function velocitySamples({ sweeps, isFlat, planeNormal }: SoundRadar): {
  samples: VelocitySample[]
  trust: Float64Array
} {
  const solved = sweeps.flatMap(({ timeS, ego }, index) => (ego ? [{ index, timeS, ...ego }] : []))
  const jumps = solved.map(({ velocityMps }, k) => {
    const around = solved.slice(Math.max(0, k - 2), k + 3)
    const usual = vec3.at(range(3).map((j) => median(around.map((other) => other.velocityMps[j]!))))
    return vec3.norm(vec3.sub(velocityMps, usual))
  })
  const usualJumpMps = Math.max(median(jumps), 0.06)
  const trust = new Float64Array(sweeps.length)
  const samples = solved.map(({ index, timeS, velocityMps, covariance, inliers }, k) => {
    const isConfirmed = inliers > (isFlat ? 2 : 3)
    trust[index] = (isConfirmed ? 1 : 0.2) / (1 + (jumps[k]! / (3 * usualJumpMps)) ** 2) ** 2
    const unseen = planeNormal ? vec3.dot(planeNormal, mat3.apply(covariance, planeNormal)) : 0
    const variance = (mat3.trace(covariance) - unseen) / 3 + 0.05 ** 2
    return { index, timeS, velocityMps, weight: trust[index] / variance }
  })
  return { samples, trust }
}
