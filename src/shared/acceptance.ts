import { radians } from './math/units.ts'

/** How far a mount may be from the drawing, on each axis. */
export interface Limits {
  rotationDeg?: number
  translationM?: number
}

type Triple<T> = readonly [T, T, T]

/** What a run is compared with. */
export interface Drawing {
  nominal: {
    xyzw?: readonly [number, number, number, number]
    translationM?: Triple<number>
    timeOffsetS?: number
  }
  limits?: Limits
  /** The file that it was read from. */
  label?: string
}

/** A result against the drawing. The verdict says whether the mount was measured well; this, whether it was built well. */
export interface Acceptance extends Drawing {
  outcome: 'within' | 'outside' | 'undetermined' | 'no-limits'
  /** Null unless the outcome is `within` or `outside`. */
  within: boolean | null
  /** Result less nominal, about and along the IMU's axes. Null where the drawing, the limit or the data are lacking. */
  rotation: { differenceDeg: Triple<number | null>; within: Triple<boolean | null> }
  translation: { differenceM: Triple<number | null>; within: Triple<boolean | null> }
  timeOffset: { differenceS: number | null }
  message: string
}

export const ACCEPTANCE_TITLES: Record<Acceptance['outcome'], string> = {
  within: 'Within limits',
  outside: 'Outside limits',
  undetermined: 'Limits not judged',
  'no-limits': 'No limits set',
}

export const hasLimits = (limits: Limits = {}): boolean =>
  (limits.rotationDeg ?? limits.translationM) !== undefined

export const statesAMount = (nominal: Drawing['nominal'] = {}): boolean =>
  (nominal.xyzw ?? nominal.translationM ?? nominal.timeOffsetS) !== undefined

/** In the order of `AXES`, in rad, m and s. */
export function acceptanceByAxis({ rotation, translation, timeOffset, limits = {} }: Acceptance) {
  const toRadians = (deg?: number | null): number | null => (typeof deg === 'number' ? radians(deg) : null)
  return [
    ...rotation.differenceDeg.map((deg, i) => ({
      difference: toRadians(deg),
      limit: toRadians(limits.rotationDeg),
      within: rotation.within[i] ?? null,
    })),
    ...translation.differenceM.map((difference, i) => ({
      difference,
      limit: limits.translationM ?? null,
      within: translation.within[i] ?? null,
    })),
    { difference: timeOffset.differenceS, limit: null, within: null },
  ]
}
