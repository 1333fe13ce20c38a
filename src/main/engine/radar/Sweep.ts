import type { RadarScan } from '../samples.ts'
import { bearingsOf } from './bearings.ts'
import { estimateEgoVelocity, type EgoVelocity } from './egoVelocity.ts'

/** A scan, with what it says about the radar's velocity. */
export interface Sweep {
  /** On the radar's clock. */
  timeS: number
  scan: RadarScan
  bearings: Float32Array
  ego: EgoVelocity | null
}

export function sweepOf(scan: RadarScan, dopplerStepMps: number): Sweep {
  const bearings = bearingsOf(scan)
  return { timeS: scan.timeS, scan, bearings, ego: estimateEgoVelocity(bearings, dopplerStepMps) }
}
