import type { Quaternion } from '../math/rotation.ts'
import { radians } from '../math/units.ts'
import type { Vec3 } from '../math/vec3.ts'

/**
 * An axis converges when this many sigmas are within its tolerance. With two, a run that ends at its first pass
 * would be outside the tolerance once in twenty times.
 */
export const SIGMAS_TO_CONVERGE = 3

export interface Tolerances {
  rotationDeg: number
  translationM: number
  timeOffsetS: number
}

export const DEFAULT_TOLERANCES: Tolerances = { rotationDeg: 2, translationM: 0.03, timeOffsetS: 0.01 }

/** In the order of `AXES`, in rad, m and s. */
export function toleranceByAxis({ rotationDeg, translationM, timeOffsetS }: Tolerances): number[] {
  const rotation = radians(rotationDeg)
  return [rotation, rotation, rotation, translationM, translationM, translationM, timeOffsetS]
}

/** Anything longer was given in another unit than metres. */
export const LONGEST_LEVER_M = 30

/** A rough mount. It fills in what the motion cannot reveal and never overrules the data. */
export interface MountGuess {
  xyzw?: Quaternion
  translationM?: Vec3
  timeOffsetS?: number
}

/** Values from a tape measure or a drawing, held fixed. The angles are those of Rz(yaw)·Ry(pitch)·Rx(roll). */
export interface GivenValues {
  rollDeg?: number
  pitchDeg?: number
  yawDeg?: number
  xM?: number
  yM?: number
  zM?: number
  timeOffsetS?: number
}

export const PLATFORMS = ['handheld', 'multirotor', 'ground'] as const
export type Platform = (typeof PLATFORMS)[number]

export const MATCHERS = ['none', 'geometric', 'learned'] as const
export type MatcherName = (typeof MATCHERS)[number]

/** Matches measure no better for calibration, at several times the cost: docs/matching.md. */
export const DEFAULT_MATCHER: MatcherName = 'none'

/** What belongs to one radar among several. */
export interface RadarSettings {
  name: string
  guess?: MountGuess
  given?: GivenValues
}

/** Plain JSON, stored with each session. */
export interface CalibrationSettings {
  tolerances?: Partial<Tolerances>
  guess?: MountGuess
  given?: GivenValues
  /** How points are matched between scans for the filter's range update. */
  matcher?: MatcherName
  /** With `ground`, the fit uses that wheels do not slide sideways. */
  platform?: Platform
  /** In the order of the scans' `radar`. With these, `guess` and `given` above are not used. */
  radars?: readonly RadarSettings[]
}

/** Each radar's settings, as if it were the only one. */
export function settingsByRadar({ radars, ...shared }: CalibrationSettings): CalibrationSettings[] {
  return radars?.length ? radars.map(({ guess, given }) => ({ ...shared, guess, given })) : [shared]
}

export const tolerancesOf = (settings: CalibrationSettings): Tolerances => ({
  rotationDeg: settings.tolerances?.rotationDeg ?? DEFAULT_TOLERANCES.rotationDeg,
  translationM: settings.tolerances?.translationM ?? DEFAULT_TOLERANCES.translationM,
  timeOffsetS: settings.tolerances?.timeOffsetS ?? DEFAULT_TOLERANCES.timeOffsetS,
})
