import type { Platform } from '../calibration/settings.ts'
import { fromRollPitchYaw } from '../math/rotation.ts'
import { driven, flown, type Trajectory } from './trajectory.ts'

/** What an operator commands: positions in m, angles in rad, speed in m/s and curvature in 1/m. */
export const CONTROLS = {
  handheld: ['forward', 'left', 'up', 'roll', 'pitch', 'yaw'],
  multirotor: ['forward', 'left', 'up', 'yaw'],
  ground: ['speed', 'curvature'],
} as const satisfies Record<Platform, readonly string[]>

export type Control = (typeof CONTROLS)[Platform][number]
export type Commands = (control: Control, timeS: number) => number

/** How each platform answers its controls. The body has x forward and z up. */
export function steered(platform: Platform, command: Commands, slipRadPerMps2 = 0): Trajectory {
  if (platform === 'ground') {
    return driven(
      (t) => command('speed', t),
      (t) => command('curvature', t),
      slipRadPerMps2,
    )
  }
  const tilts = platform === 'handheld'
  const path: Trajectory = (t) => ({
    positionM: [command('forward', t), command('left', t), command('up', t)],
    attitude: fromRollPitchYaw([
      tilts ? command('roll', t) : 0,
      tilts ? command('pitch', t) : 0,
      command('yaw', t),
    ]),
  })
  return tilts ? path : flown(path)
}
