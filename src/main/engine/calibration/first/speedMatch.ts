import { mean, median, range, spread } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import type { ImuTrack } from '../../inertial/ImuTrack.ts'
import type { Travel } from './shortFit.ts'
import type { VelocitySample } from './VelocityEquations.ts'

export const MATCH_STEP_S = 0.05
/** A vehicle's speed changes little within this, while vibration averages out. */
const SMOOTH_S = 1
const MOST_SAMPLES = 500
/** Of turning, force and shaking: the force has two components, and shaking follows the speed only loosely. */
const WORTHS = [0.5, 1, 0.25]

/** How well a drive as the radar saw it goes with what the IMU felt, at one time offset. */
export interface Match {
  offsetS: number
  /** The logarithm of the likelihood over that of no match, roughly. */
  score: number
  /** The part of it that does not come from the strongest of the three signs. */
  support: number
  /** The direction of `Travel.ahead`, in the IMU's frame. */
  ahead: Vec3
  aheadSigmaRad: number
}

/** What the match says of the mount. It is rough, but it still holds where vibration leaves a finer fit adrift. */
export interface DriveMatch {
  aheadRadar: Vec3
  aheadImu: Vec3
  aheadSigmaRad: number
  offsetS: number
  offsetSigmaS: number
}

/**
 * A drive shows in the IMU in three ways: the radar slides sideways as the vehicle turns, the accelerometer feels
 * changes of speed and bends, and vibration grows with speed. The first and the last survive a drowned accelerometer.
 */
export function speedMatcher(
  track: ImuTrack,
  up: Vec3,
  samples: readonly VelocitySample[],
  travel: Travel,
): (offsetS: number) => Match | null {
  const east = vec3.normalize(vec3.cross(vec3.UNIT_AXES[Math.abs(up[1]) < 0.9 ? 1 : 2], up))
  const north = vec3.cross(up, east)
  const felt = new Map<number, readonly number[]>()
  const feltAt = (step: number): readonly number[] => {
    let values = felt.get(step)
    if (!values) {
      const timeS = track.startS + step * MATCH_STEP_S
      const force = track.forceMps2(timeS, SMOOTH_S)
      const shakes = [-0.3, 0, 0.3].map((laterS) =>
        vec3.norm(vec3.sub(track.forceMps2(timeS + laterS, 0.01), force)),
      )
      const turn = (spanS: number): number => vec3.dot(track.rateRadS(timeS, spanS), up)
      values = [turn(0.15), turn(SMOOTH_S), vec3.dot(force, east), vec3.dot(force, north), mean(shakes)]
      felt.set(step, values)
    }
    return values
  }

  const speedNear = (k: number, timeS: number): number => {
    const near = range(41).flatMap((i) =>
      Math.abs((samples[k + i - 20]?.timeS ?? Infinity) - timeS) < 0.22 && travel.trust[k + i - 20]! > 0.3
        ? travel.speedsMps[k + i - 20]!
        : [],
    )
    return near.length > 0 ? median(near) : NaN
  }
  const seen = spread(range(samples.length), MOST_SAMPLES).flatMap((k) => {
    const { timeS } = samples[k]!
    const pushMps2 = (speedNear(k, timeS + SMOOTH_S / 2) - speedNear(k, timeS - SMOOTH_S / 2)) / SMOOTH_S
    const speedMps = speedNear(k, timeS)
    return Number.isFinite(pushMps2 + speedMps)
      ? [{ timeS, speedMps, pushMps2, sidewaysMps: travel.sidewaysMps[k]!, weight: travel.trust[k]! }]
      : []
  })
  const spanS = samples.at(-1)!.timeS - samples[0]!.timeS
  const neededShare = 0.5 * Math.min(1, (track.endS - track.startS) / spanS)

  // Columns: 1, speed, sideways speed, rate, push, bend, the two forces, |speed| and shaking.
  const row = new Float64Array(10)
  const sums = new Float64Array(100)
  return (offsetS) => {
    sums.fill(0)
    let count = 0
    for (const { timeS, speedMps, pushMps2, sidewaysMps, weight } of seen) {
      if (timeS + offsetS < track.startS || timeS + offsetS > track.endS) continue
      const values = feltAt(Math.round((timeS + offsetS - track.startS) / MATCH_STEP_S))
      count++
      row[0] = 1
      row[1] = speedMps
      row[2] = sidewaysMps
      row[3] = values[0]!
      row[4] = pushMps2
      row[5] = speedMps * values[1]!
      row[6] = values[2]!
      row[7] = values[3]!
      row[8] = Math.abs(speedMps)
      row[9] = values[4]!
      for (let i = 0; i < 10; i++)
        for (let j = 0; j <= i; j++) sums[10 * i + j]! += weight * row[i]! * row[j]!
    }
    if (count < Math.max(10, neededShare * seen.length)) return null
    const sum = (i: number, j: number): number => sums[10 * Math.max(i, j) + Math.min(i, j)]!
    const apart = (from: number) => (i: number, j: number) =>
      sum(i, j) - (sum(i, from) * sum(j, from)) / (sum(from, from) || 1)
    const [about, beyondSpeed] = [apart(0), apart(1)]
    const [x, y] = [about(6, 4) + about(7, 5), about(7, 4) - about(6, 5)]
    const forces = about(6, 6) + about(7, 7)
    const shares = [
      beyondSpeed(2, 3) ** 2 / (beyondSpeed(2, 2) * beyondSpeed(3, 3)),
      (x * x + y * y) / (forces * (about(4, 4) + about(5, 5))),
      Math.max(0, about(8, 9)) ** 2 / (about(8, 8) * about(9, 9)),
    ].map((share) => Math.min(share || 0, 0.9999))
    const independent = (spanS * count) / seen.length / (2 * SMOOTH_S)
    const [byTurning = 0, byForce = 0, byShaking = 0] = shares.map(
      (share, i) => -independent * WORTHS[i]! * Math.log1p(-share),
    )
    // One bend and a few bad scans can match by chance, so turning counts only as far as the rest bears it out.
    const signs = [byForce, byShaking, Math.min(byTurning, byForce + byShaking)]
    const score = signs[0]! + signs[1]! + signs[2]!
    return {
      offsetS,
      score,
      aheadSigmaRad: 1 / Math.sqrt(1.5 * byForce + 0.01),
      support: score - Math.max(...signs),
      ahead: x === 0 && y === 0 ? east : vec3.normalize(vec3.addScaled(vec3.scale(east, x), north, y)),
    }
  }
}
