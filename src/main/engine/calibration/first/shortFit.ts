import { Matrix } from 'ml-matrix'
import * as mat3 from '../../../../shared/math/mat3.ts'
import { median, range, rms } from '../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { modesOf } from '../../math/symmetric.ts'
import type { Antenna } from '../../radar/Antenna.ts'
import type { VelocitySample } from './VelocityEquations.ts'

/** How a radar on wheels moves: along one line in its own frame, and across it only as the vehicle turns. */
export interface Travel {
  /** With an arbitrary sign. */
  ahead: Vec3
  /** The antenna's top, made square to `ahead`. */
  top: Vec3
  /** For each sample. */
  speedsMps: number[]
  sidewaysMps: number[]
  /** How far each can be believed, from 0 to 1. */
  trust: number[]
  /** The usual size of the sideways speed that turning does not explain. */
  slidingMps: number
}

/**
 * At the axle nothing moves sideways, so u = speed·ahead + ω·x·left. This needs no accelerometer, and so
 * survives vibration. Without the rates of turn it takes the main direction of u.
 */
export function shortFit(
  samples: readonly VelocitySample[],
  antenna: Antenna,
  yawRatesRadS?: readonly number[],
): Travel {
  let trust = samples.map(() => 1)
  let leaps: number[] = []
  for (let round = 0; ; round++) {
    let [squares, byTurning, turning] = [mat3.ZERO, vec3.ZERO, 1e-9]
    samples.forEach(({ velocityMps: u }, k) => {
      const [w, rate] = [trust[k]!, yawRatesRadS?.[k] ?? 0]
      squares = mat3.add(squares, mat3.scale(mat3.outer(u, u), w))
      byTurning = vec3.addScaled(byTurning, u, w * rate)
      turning += w * (rate * rate + 0.01 ** 2)
    })
    // Round one circle at one speed, turning explains everything, so it is never taken out in full.
    const left = mat3.add(squares, mat3.scale(mat3.outer(byTurning, byTurning), -0.995 / turning))
    const ahead = vec3.at(modesOf(Matrix.from1DArray(3, 3, [...left])).vectors.getColumn(2))
    const upward = Math.abs(vec3.dot(antenna.top, ahead)) < 0.9 ? antenna.top : antenna.look
    const top = vec3.normalize(vec3.addScaled(upward, ahead, -vec3.dot(upward, ahead)))
    const across = vec3.cross(top, ahead)
    const speedsMps = samples.map(({ velocityMps }) => vec3.dot(velocityMps, ahead))
    const sidewaysMps = samples.map(({ velocityMps }) => vec3.dot(velocityMps, across))
    const leverM = vec3.dot(byTurning, across) / turning
    const misses = range(samples.length).map((k) =>
      Math.abs(sidewaysMps[k]! - leverM * (yawRatesRadS?.[k] ?? 0)),
    )
    const movingMps = 0.3 * rms(speedsMps)
    const slidingMps = 1.48 * median(misses.filter((_, k) => vec3.norm(samples[k]!.velocityMps) > movingMps))
    // Traffic can take over several scans in a row, but no vehicle changes its speed by so much so soon.
    if (round === 0)
      leaps = runningMedian(samples, speedsMps).map(
        (steady, k) => (speedsMps[k]! - steady) / (0.5 + 0.05 * Math.abs(steady)),
      )
    trust = misses.map((miss, k) => 1 / (1 + (miss / (4 * slidingMps + 0.05)) ** 2 + leaps[k]! ** 2) ** 2)
    if (round === 3) return { ahead, top, speedsMps, sidewaysMps, trust, slidingMps }
  }
}

const STEADY_S = 1
const FAST_MPS = 4

function runningMedian(samples: readonly VelocitySample[], values: readonly number[]): number[] {
  let [from, to] = [0, 0]
  return samples.map(({ timeS }) => {
    while (samples[from]!.timeS < timeS - STEADY_S) from++
    while (to < samples.length && samples[to]!.timeS <= timeS + STEADY_S) to++
    // Targets that ride along make a scan seem at rest, which beside fast ones it cannot be.
    const near = values.slice(from, to)
    const isFast = near.filter((value) => Math.abs(value) > FAST_MPS).length > 0.3 * near.length
    return median(isFast ? near.filter((value) => Math.abs(value) > 0.1 * FAST_MPS) : near)
  })
}
