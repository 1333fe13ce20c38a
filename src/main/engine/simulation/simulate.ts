import type { SensorEvent } from '../samples.ts'
import { makeMotion } from './motions.ts'
import { SimulatedRig, type RigOptions, type Truth } from './SimulatedRig.ts'

export interface SimulationOptions extends RigOptions {
  /** Default 60, the rest included. */
  durationS?: number
  /** Standing still at the start. Default 0: the run starts in motion. */
  restS?: number
  /** Scales every speed and rate of turn. Default 1. */
  vigour?: number
}

export interface Simulation {
  /** Made as they are read, and the same on every pass. */
  events: Iterable<SensorEvent>
  truth: Truth
}

export function simulate(options: SimulationOptions = {}): Simulation {
  const { motion = 'handheld', durationS = 60, restS = 0, vigour = 1 } = options
  const newRig = (): SimulatedRig =>
    new SimulatedRig(options, (random) => makeMotion(motion, random, vigour, restS))
  return { events: { [Symbol.iterator]: () => newRig().until(durationS) }, truth: newRig().truth }
}
