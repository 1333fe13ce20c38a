import type { Random } from '../math/Random.ts'
import { clamp } from '../math/statistics.ts'

export type Signal = (timeS: number) => number
export type BandHz = readonly [low: number, high: number]

const TONES = 5

/** A smooth signal about zero, with the given RMS, that never repeats: tones spread at random over a band. */
export const wander = (random: Random, rms: number, band: BandHz): Signal => tones(random, band, () => rms)

/** Like `wander`, but it is the signal's rate of change that has the given RMS. */
export const wanderAtRate = (random: Random, rmsRate: number, band: BandHz): Signal =>
  tones(random, band, (omega) => rmsRate / omega)

function tones(random: Random, [low, high]: BandHz, rmsAt: (omega: number) => number): Signal {
  const parts = Array.from({ length: TONES }, (_, i) => {
    const omega = 2 * Math.PI * low * (high / low) ** ((i + random.uniform()) / TONES)
    return { omega, amplitude: rmsAt(omega) * Math.sqrt(2 / TONES), phase: random.uniform(0, 2 * Math.PI) }
  })
  return (timeS) => {
    let value = 0
    for (const { omega, amplitude, phase } of parts) value += amplitude * Math.sin(omega * timeS + phase)
    return value
  }
}

/** From 0 to 1 as x goes from 0 to 1, with three derivatives zero at both ends, so that jerk stays continuous. */
export function ease(x: number): number {
  const u = clamp(x, 0, 1)
  return u ** 4 * (35 + u * (-84 + u * (70 - 20 * u)))
}

/** The integral of `ease` from 0 to x. */
export function easedRamp(x: number): number {
  const u = clamp(x, 0, 1)
  return u ** 5 * (7 + u * (-14 + u * (10 - 2.5 * u))) + Math.max(0, x - 1)
}
