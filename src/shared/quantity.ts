import { usageError } from './UserError.ts'

const DEGREE = 1
const RADIAN = 180 / Math.PI

/** For each kind of quantity, the size of each unit. Whole numbers where possible, so that 42 cm is 0.42 m exactly. */
const KINDS = {
  length: { m: 1e6, cm: 1e4, mm: 1e3, um: 1, in: 25_400, ft: 304_800 },
  angle: { deg: DEGREE, rad: RADIAN, mrad: RADIAN / 1000 },
  time: { s: 1e9, ms: 1e6, us: 1e3, ns: 1, min: 60e9, h: 3600e9 },
  rate: { Hz: 1, kHz: 1000 },
  speed: { 'm/s': 3600, 'cm/s': 36, 'km/h': 1000 },
  acceleration: { 'm/s2': 1, g: 9.80665 },
} as const

export type UnitName = { [Kind in keyof typeof KINDS]: keyof (typeof KINDS)[Kind] }[keyof typeof KINDS]

const SPELLINGS: [RegExp, UnitName][] = [
  [/^(°|degs?|degrees?)$/, 'deg'],
  [/^radians?$/, 'rad'],
  [/^met(re|er)s?$/, 'm'],
  [/^("|inch(es)?)$/, 'in'],
  [/^(secs?|seconds?)$/, 's'],
  [/^msecs?$/, 'ms'],
]
/** In these, 1,200 is as likely to be twelve hundred as one and a fifth. */
const SMALL_UNITS = ['mm', 'um', 'ms', 'us', 'ns', 'Hz']
const QUANTITY = /^([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(\D.*)?$/i

/** Full-width digits, typeset minus signs and the look-alikes of ° and µ become their plain forms. */
const plain = (text: string): string =>
  text
    .replace(/[º˚]/g, '°')
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replaceAll('μ', 'u')
    .trim()

const unitNamed = (symbol: string): string =>
  SPELLINGS.find(([spelling]) => spelling.test(symbol.toLowerCase()))?.[1] ?? symbol

/** The unit that a symbol such as ° stands for. */
export const knownUnit = (symbol = ''): UnitName | undefined =>
  Object.values(KINDS).some((kind) => Object.hasOwn(kind, unitNamed(symbol)))
    ? (unitNamed(symbol) as UnitName)
    : undefined

/** A typed value in `unit`, which is also what a bare number means. It may have a decimal comma, and another unit. */
export function readQuantity(text: string, unit?: UnitName): number {
  const [, digits = '', symbol] = QUANTITY.exec(plain(text)) ?? []
  const value = digits ? Number(digits.replace(',', '.')) : NaN
  if (!Number.isFinite(value) || (symbol && (!unit || /^[.,]/.test(symbol))))
    throw usageError(`Expected a number, such as 0.25${unit ? ` or 0,25 ${unit}` : ''}.`)
  if (!unit) return value
  const sizes = Object.entries<number>(Object.values(KINDS).find((kind) => unit in kind) ?? {})
  const find = (name: string) => sizes.find(([known]) => known.toLowerCase() === name.toLowerCase())
  const [from, to] = [find(unitNamed(symbol ?? unit)), find(unit)]
  if (!from || !to)
    throw usageError(
      `"${symbol ?? ''}" is no unit for this value. Use ${sizes.map(([name]) => name).join(', ')}.`,
    )
  if (SMALL_UNITS.includes(from[0]) && /^[-+]?[1-9]\d{0,2},\d{3}$/.test(digits)) {
    throw usageError(`${digits} can be read in two ways. Write ${digits.replace(',', '')} or ${value}.`)
  }
  return from[0] === to[0] ? value : Number(((value * from[1]) / to[1]).toPrecision(15))
}

/** One value for each of `units`. A comma is a decimal mark only where just one reading gives that many values. */
export function readQuantities(text: string, units: readonly (UnitName | undefined)[]): number[] {
  const typed = plain(text)
  const spaced = typed.split(/,?\s+(?=[-+.\d])/)
  const readings = typed.includes(';')
    ? [typed.split(';')]
    : spaced.length === units.length
      ? [spaced]
      : groupings(typed.split(','), units.length, !typed.includes('.'))
  const [parts, another] = readings.filter(({ length }) => length === units.length)
  if (parts && !another) return parts.map((part, i) => readQuantity(part, units[i]))
  throw usageError(
    `Expected ${units.length} numbers with commas between them. With decimal commas, put ; between the numbers.`,
  )
}

/** Each way to make `count` values of these pieces, by joining a whole number to the digits after it. */
function groupings(pieces: string[], count: number, mayJoin: boolean): string[][] {
  const [first = '', second = ''] = pieces
  if (pieces.length === count) return [pieces]
  if (!mayJoin || pieces.length < count || pieces.length > 2 * count) return []
  const startingWith = (value: string, used: number) =>
    groupings(pieces.slice(used), count - 1, true).map((rest) => [value, ...rest])
  const joins = /^\s*[-+]?\d+$/.test(first) && /^\d/.test(second)
  return [...startingWith(first, 1), ...(joins ? startingWith(`${first},${second}`, 2) : [])]
}

/** In the unit that results are printed in: centimetres, degrees and milliseconds, unless the value is large. */
export function quantityInWords(value: number, unit: UnitName): string {
  const short = (amount: number) => Number(amount.toPrecision(Math.abs(amount) < 1e6 ? 6 : 15))
  if (unit === 'deg') return `${short(value)}°`
  if (unit === 'rad') return `${short(value * RADIAN)}°`
  if (unit === 'm' && Math.abs(value) < 1) return `${short(100 * value)} cm`
  if (unit === 's' && Math.abs(value) < 1) return `${short(1000 * value)} ms`
  return `${short(value)} ${unit}`
}
