import { fixed as plainFixed } from '../../shared/figures.ts'
import { readQuantity } from '../../shared/quantity.ts'

export { baseName } from '../../shared/paths.ts'

export const withTrueMinus = (figure: string): string => figure.replace('-', '−')

export const fixed = (value: number, digits: number): string => withTrueMinus(plainFixed(value, digits))

export const signed = (value: number, digits: number): string =>
  (Number(value.toFixed(digits)) > 0 ? '+' : '') + fixed(value, digits)

/** Without the digits that converting units leaves behind. */
export const tidy = (value: number): number => Number(value.toFixed(6))

/** Takes a decimal comma too. NaN if it is no number. */
export function parseNumber(text: string): number {
  try {
    return readQuantity(text)
  } catch {
    return NaN
  }
}

/** Minutes and seconds. */
export const clock = (seconds: number): string =>
  `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`

const DATE_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' })
const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' })
const DAY = new Intl.DateTimeFormat(undefined, { day: 'numeric', month: 'short' })
const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' })
export const timeOfDay = (iso: string): string => TIME.format(new Date(iso))
export const dateTime = (iso: string): string => DATE_TIME.format(new Date(iso))
export const date = (iso: string): string => DATE.format(new Date(iso))
export const day = (iso: string): string => DAY.format(new Date(iso))

export function byteSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3))
  return `${(bytes / 1000 ** power).toFixed(power ? 1 : 0)} ${['B', 'kB', 'MB', 'GB'][power] ?? ''}`
}

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1)
