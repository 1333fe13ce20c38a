import type { Axis } from '../calibration/axes.ts'
import type { GivenValues } from '../calibration/settings.ts'
import type { Vec3 } from '../math/vec3.ts'

/** What to tell the operator now. Plain JSON. */
export interface Guidance {
  /**
   * `move`: do the manoeuvre. `measure`: moving will not reveal the rest, so measure it. `stop`: the run has
   * passed. `trouble`: the data contradict the fit, and more motion will not mend that.
   */
  step: 'move' | 'measure' | 'stop' | 'trouble'
  /** Goes up by one with each new instruction: the cue to chime or speak. */
  sequence: number
  /** A few words, to be read from two metres. */
  title: string
  detail: string
  spoken: string
  /** Only on a `move` step. */
  manoeuvre: Demonstration | null
  beingDone: boolean
  /** Through this instruction, from 0 to 1. It advances only while the manoeuvre is being done. */
  progress: number
  warning: GuidanceWarning | null
  /** The axes not yet within tolerance. */
  shortAxes: Axis[]
  /** What to measure; empty except on a `measure` step. */
  measurements: Measurement[]
  /** Why it goes on although every axis is within tolerance. */
  reason?: string
  /** Among several radars: the one that is furthest behind, which the axes, measurements and trouble are those of. */
  radar?: number
}

/** For the animation. The frame is level, with x where the radar looks (or the vehicle drives), y left, z up. */
export interface Demonstration {
  id: string
  /** The axes it moves along and turns about. */
  along: Direction[]
  about: Direction[]
  durationS: number
  /** Evenly spaced, from 0 to `durationS`. All but a vehicle's end where they began. */
  frames: { positionM: Vec3; rollPitchYawRad: Vec3 }[]
}

export type Direction = 'forward' | 'left' | 'up'

export interface GuidanceWarning {
  code: 'too-fast' | 'too-slow' | 'too-few-points'
  text: string
  spoken: string
}

export interface Measurement {
  /** Where the value goes in the settings; the name carries its unit. */
  key: keyof GivenValues
  label: string
  /** How to take it, and its sign. */
  help: string
}
