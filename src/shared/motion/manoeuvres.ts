import type { Platform } from '../calibration/settings.ts'
import { toRollPitchYaw } from '../math/rotation.ts'
import type { Demonstration, Direction } from './Guidance.ts'
import { steered, type Control } from './steering.ts'
import type { Trajectory } from './trajectory.ts'

/** mean + amplitude·sin(2π·(cycles·t/period + phase)), in the control's unit. */
export interface Swing {
  amplitude: number
  cycles?: number
  phase?: number
  mean?: number
}

export interface Manoeuvre {
  id: string
  title: string
  detail: string
  spoken: string
  periodS: number
  swings: Partial<Record<Control, Swing>>
}

interface Repertoire {
  /** The first asks for the widest mix of motion: it opens a run, when nothing is known yet. */
  manoeuvres: readonly Manoeuvre[]
  /** How long one instruction is to be followed. */
  turnS: number
  /** After this much motion, what it cannot reveal is asked for even if other axes are still short. */
  askAfterS: number
}

export const REPERTOIRES: Record<Platform, Repertoire> = {
  handheld: {
    turnS: 4,
    askAfterS: 60,
    manoeuvres: [
      {
        id: 'figure-eight',
        title: 'Draw a figure of eight',
        detail:
          'With the radar looking ahead, draw a big 8 on its side in the air. Let the rig tilt and turn with it.',
        spoken: 'Draw a figure of eight, tilting the rig as you go',
        periodS: 3.2,
        swings: {
          left: { amplitude: 0.4 },
          up: { amplitude: 0.2, cycles: 2 },
          forward: { amplitude: 0.1, cycles: 2, phase: 0.25 },
          yaw: { amplitude: 0.35, phase: 0.25 },
          pitch: { amplitude: 0.2, cycles: 2, phase: 0.75 },
          roll: { amplitude: 0.3, phase: 0.5 },
        },
      },
      {
        id: 'push-and-twist',
        title: 'Push, pull and twist',
        detail: 'Push the rig the way the radar looks and pull it back, twisting it like a key as you go.',
        spoken: 'Push and pull, twisting it like a key',
        periodS: 1.8,
        swings: { forward: { amplitude: 0.3 }, roll: { amplitude: 0.45, phase: 0.25 } },
      },
      {
        id: 'sway-and-pan',
        title: 'Swing from side to side',
        detail: 'Swing the rig left and right at chest height, turning the radar left and right as well.',
        spoken: 'Swing from side to side, turning left and right',
        periodS: 2,
        swings: { left: { amplitude: 0.4 }, yaw: { amplitude: 0.5, phase: 0.25 } },
      },
      {
        id: 'lift-and-nod',
        title: 'Lift and lower, nodding',
        detail: 'Move the rig between waist and chin, tipping the radar up and down as if it nodded.',
        spoken: 'Lift and lower it, nodding up and down',
        periodS: 1.8,
        swings: { up: { amplitude: 0.3 }, pitch: { amplitude: 0.45, phase: 0.75 } },
      },
      {
        id: 'stir-and-rock',
        title: 'Stir a big pot',
        detail: 'Move the rig round a level circle, rocking it towards every side in turn.',
        spoken: 'Stir a big pot, rocking the rig',
        periodS: 2,
        swings: {
          forward: { amplitude: 0.27 },
          left: { amplitude: 0.27, phase: 0.25 },
          pitch: { amplitude: 0.35 },
          roll: { amplitude: 0.35, phase: 0.75 },
        },
      },
    ],
  },
  multirotor: {
    turnS: 5,
    askAfterS: 60,
    manoeuvres: [
      {
        id: 'fly-eight',
        title: 'Fly a small figure of eight',
        detail: 'Fly a tight 8, about two metres long, swinging the nose and rising and sinking as you go.',
        spoken: 'Fly a small figure of eight, swinging the nose',
        periodS: 6,
        swings: {
          left: { amplitude: 1 },
          forward: { amplitude: 0.45, cycles: 2 },
          up: { amplitude: 0.35, phase: 0.25 },
          yaw: { amplitude: 0.6, phase: 0.25 },
        },
      },
      {
        id: 'fly-to-and-fro',
        title: 'Rock forward and back',
        detail:
          'Tip the craft the way the radar faces and back, once every two seconds. It need hardly travel.',
        spoken: 'Rock forward and back',
        periodS: 2,
        swings: { forward: { amplitude: 0.28 } },
      },
      {
        id: 'fly-sideways',
        title: 'Rock from side to side',
        detail: "Tip the craft to the radar's left and right, once every two seconds. It need hardly travel.",
        spoken: 'Rock from side to side',
        periodS: 2,
        swings: { left: { amplitude: 0.28 } },
      },
      {
        id: 'bob-and-yaw',
        title: 'Climb, sink and yaw',
        detail: 'Climb and sink by a metre on the spot, while swinging the nose left and right.',
        spoken: 'Climb and sink, swinging the nose',
        periodS: 3.2,
        swings: { up: { amplitude: 0.55 }, yaw: { amplitude: 0.6, phase: 0.25 } },
      },
    ],
  },
  ground: {
    turnS: 6,
    askAfterS: 15,
    manoeuvres: [
      {
        id: 'slalom',
        title: 'Drive a slalom',
        detail: 'Weave left and right at a jogging pace, speeding up and slowing down as you go.',
        spoken: 'Drive a slalom, varying your speed',
        periodS: 8,
        swings: {
          speed: { mean: 2, amplitude: 0.6, cycles: 3 },
          curvature: { amplitude: 0.3, cycles: 2, phase: 0.25 },
        },
      },
      {
        id: 'stop-and-go',
        title: 'Speed up and brake',
        detail: 'Drive straight ahead. Speed up firmly, brake almost to a stop, and do it again.',
        spoken: 'Drive straight, speeding up and braking',
        periodS: 4.5,
        swings: { speed: { mean: 1.9, amplitude: 1.5, phase: 0.75 } },
      },
      {
        id: 'tight-turns',
        title: 'Turn hard left, then hard right',
        detail: 'At a brisk walking pace, steer as tightly as is safe one way, then the other.',
        spoken: 'Turn hard left, then hard right',
        periodS: 7,
        swings: { speed: { mean: 1.7, amplitude: 0 }, curvature: { amplitude: 0.55 } },
      },
    ],
  },
}

/** `laps` is the time in periods. */
export function swingAt(swing: Swing | undefined, laps: number): number {
  if (!swing) return 0
  const { amplitude, cycles = 1, phase = 0, mean = 0 } = swing
  return mean + amplitude * Math.sin(2 * Math.PI * (cycles * laps + phase))
}

/** The manoeuvre done perfectly, by a body with x forward and z up. */
export const idealPath = (platform: Platform, { swings, periodS }: Manoeuvre): Trajectory =>
  steered(platform, (control, timeS) => swingAt(swings[control], timeS / periodS))

const FRAMES = 48
const ALONG: Partial<Record<Control, Direction>> = {
  forward: 'forward',
  speed: 'forward',
  left: 'left',
  up: 'up',
}
const ABOUT: Partial<Record<Control, Direction>> = {
  roll: 'forward',
  pitch: 'left',
  yaw: 'up',
  curvature: 'up',
}

export function demonstrate(platform: Platform, manoeuvre: Manoeuvre): Demonstration {
  const path = idealPath(platform, manoeuvre)
  const controls = Object.keys(manoeuvre.swings) as Control[]
  return {
    id: manoeuvre.id,
    along: controls.flatMap((control) => ALONG[control] ?? []),
    about: controls.flatMap((control) => ABOUT[control] ?? []),
    durationS: manoeuvre.periodS,
    frames: Array.from({ length: FRAMES + 1 }, (_, i) => {
      const { positionM, attitude } = path((manoeuvre.periodS * i) / FRAMES)
      return { positionM, rollPitchYawRad: toRollPitchYaw(attitude) }
    }),
  }
}
