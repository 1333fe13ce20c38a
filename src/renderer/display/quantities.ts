import type { Limits } from '../../shared/acceptance.ts'
import { AXES, AXIS_NAMES } from '../../shared/calibration/axes.ts'
import type { GivenValues, Tolerances } from '../../shared/calibration/settings.ts'
import { degrees, radians } from '../../shared/math/units.ts'
import { MOUNT_DOUBTS } from '../../shared/plausible.ts'
import { fixed, sentence, signed, tidy } from './format.ts'

/** How values in rad, m or s are shown. */
export interface Unit {
  symbol: string
  perSi: number
  digits: number
}

export const DEGREES: Unit = { symbol: '°', perSi: degrees(1), digits: 2 }
export const CENTIMETRES: Unit = { symbol: 'cm', perSi: 100, digits: 2 }
export const MILLISECONDS: Unit = { symbol: 'ms', perSi: 1000, digits: 1 }

const withSymbol = (text: string, unit: Unit): string =>
  `${text}${unit === DEGREES ? '' : '\u00a0'}${unit.symbol}`

export const amount = (si: number, unit: Unit): string =>
  withSymbol(fixed(si * unit.perSi, unit.digits), unit)
export const change = (si: number, unit: Unit): string =>
  withSymbol(signed(si * unit.perSi, unit.digits), unit)
export const limit = (si: number, unit: Unit): string => withSymbol(`±${tidy(si * unit.perSi)}`, unit)

/** ± so many sigmas, with no more digits than it deserves. */
export function margin(sigma: number, unit: Unit, sigmas = 2): string {
  const size = sigmas * sigma * unit.perSi
  return withSymbol(`±${fixed(size, size < 10 ? unit.digits : size < 20 ? 1 : 0)}`, unit)
}

export const SHOWN_AXES = AXES.map((axis, index) => ({
  index,
  label: sentence(AXIS_NAMES[axis]),
  short: sentence(AXIS_NAMES[axis].replace('rotation ', '')),
  unit: index < 3 ? DEGREES : index < 6 ? CENTIMETRES : MILLISECONDS,
}))

const angle = { unit: '°', scale: 1, min: -360, max: 360, doubt: MOUNT_DOUBTS.deg }
const length = { unit: 'cm', scale: 100, min: -10_000, max: 10_000, doubt: MOUNT_DOUBTS.m }

/** The fields in which a mount is typed, by their keys in `GivenValues`. */
export const MOUNT_FIELDS = {
  rollDeg: { label: 'Roll', ...angle },
  pitchDeg: { label: 'Pitch', ...angle },
  yawDeg: { label: 'Yaw', ...angle },
  xM: { label: 'x', ...length },
  yM: { label: 'y', ...length },
  zM: { label: 'z', ...length },
  timeOffsetS: { label: 'Time offset', unit: 'ms', scale: 1000, doubt: MOUNT_DOUBTS.s },
} satisfies Record<keyof GivenValues, object>

export const MOUNT_KEYS = Object.keys(MOUNT_FIELDS) as (keyof GivenValues)[]

/** Such as "z 12 cm, roll 0°". */
export const valuesInWords = (values: GivenValues = {}): string =>
  MOUNT_KEYS.flatMap((key) => {
    const [{ label, unit, scale }, value] = [MOUNT_FIELDS[key], values[key]]
    return value === undefined
      ? []
      : `${label.toLowerCase()} ${Number((value * scale).toFixed(2))}${unit === '°' ? '' : ' '}${unit}`
          .replace('-', '−')
          .replaceAll(' ', '\u00a0')
  }).join(', ')

export const tolerancesInWords = ({ rotationDeg, translationM, timeOffsetS }: Tolerances): string =>
  [
    limit(radians(rotationDeg), DEGREES),
    limit(translationM, CENTIMETRES),
    limit(timeOffsetS, MILLISECONDS),
  ].join(', ')

export const limitsInWords = ({ rotationDeg, translationM }: Limits = {}): string =>
  [rotationDeg && limit(radians(rotationDeg), DEGREES), translationM && limit(translationM, CENTIMETRES)]
    .filter(Boolean)
    .join(', ')
