import { quantityInWords } from './quantity.ts'

/** Why a typed value (in degrees, metres or seconds) is probably not what was meant. */
export type Doubt = (value: number) => string | undefined

const above =
  (most: number, unit: 'deg' | 'm' | 's', remark: string): Doubt =>
  (value) =>
    Math.abs(value) > most ? `${quantityInWords(value, unit)} ${remark}.` : undefined

const below =
  (least: number, unit: 'deg' | 'm' | 's'): Doubt =>
  (value) =>
    value < least ? `${quantityInWords(value, unit)} is finer than a radar can measure.` : undefined

const WIDE = 'is so wide that almost any mount meets it'
const band =
  (least: number, most: number, unit: 'deg' | 'm' | 's'): Doubt =>
  (value) =>
    above(most, unit, WIDE)(value) ?? below(least, unit)(value)

/** Of tolerances and of limits. */
export const BAND_DOUBTS = {
  rotationDeg: band(0.05, 10, 'deg'),
  translationM: band(0.0005, 0.25, 'm'),
  timeOffsetS: band(0.0001, 0.1, 's'),
} satisfies Record<string, Doubt>

const looksLikeRadians = (value: number): boolean =>
  [0.25, 0.5, 1].some(
    (turns) => !Number.isInteger(10 * value) && Math.abs(Math.abs(value) - turns * Math.PI) < 0.005,
  )

/** Of the values of a mount. */
export const MOUNT_DOUBTS = {
  deg: (value) =>
    looksLikeRadians(value)
      ? `${quantityInWords(value, 'deg')} looks like an angle in radians.`
      : above(360, 'deg', 'is more than a full turn')(value),
  m: above(5, 'm', 'is a long way from the IMU, except on a truck'),
  s: above(1, 's', 'is a long delay, unless the sensors have separate clocks'),
} satisfies Record<string, Doubt>
