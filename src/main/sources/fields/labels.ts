import { GRAVITY_MPS2, radians } from '../../../shared/math/units.ts'

export type Quantity = 'time' | 'length' | 'speed' | 'angle' | 'gyro' | 'accel'

/** A field's or column's name, taken apart. */
export interface Label {
  text: string
  /** The words of the name in lower case, without the unit. */
  words: string[]
  /** The words run together, so that `Accel X`, `accel_x` and `AccelX` are the same. */
  key: string
  unit?: string
}

const table = (...rows: [factor: number, spellings: string][]) =>
  new Map(rows.flatMap(([factor, spellings]) => spellings.split(' ').map((unit) => [unit, factor] as const)))

/** Factors to SI, by spelling as `normalizeUnit` leaves it. */
const UNITS: Record<Quantity, Map<string, number>> = {
  time: table(
    [1, 's sec secs second seconds'],
    [1e-3, 'ms msec millis millisecond milliseconds'],
    [1e-4, '0.1ms'],
    [1e-6, 'us usec micros microsecond microseconds'],
    [1e-9, 'ns nsec nsecs nanos nanosec nanosecond nanoseconds'],
  ),
  length: table([1, 'm meter meters metre metres'], [0.01, 'cm'], [0.001, 'mm'], [0.3048, 'ft']),
  speed: table(
    [1, 'm/s mps ms ms-1'],
    [0.01, 'cm/s'],
    [0.001, 'mm/s'],
    [1 / 3.6, 'km/h kmh kph'],
    [0.44704, 'mph'],
  ),
  angle: table([1, 'rad radian radians'], [radians(1), 'deg degree degrees']),
  gyro: table(
    [1, 'rad/s rads rads-1 radps rad'],
    [0.001, 'mrad/s'],
    [radians(1), 'deg/s degs degs-1 dps degps deg'],
    [radians(0.001), 'mdps mdeg/s'],
  ),
  accel: table([1, 'm/s2 m/s/s ms-2 ms2 mps2 mss'], [GRAVITY_MPS2, 'g'], [GRAVITY_MPS2 / 1000, 'mg']),
}

export const unitFactor = (quantity: Quantity, unit: string): number | undefined => UNITS[quantity].get(unit)

const isUnit = (unit: string) => Object.values(UNITS).some((units) => units.has(unit))

/** NFKC turns ² into 2 and the micro sign into mu. */
const normalizeUnit = (unit: string) =>
  unit
    .replace(/[°º˚]/g, 'deg')
    .normalize('NFKC')
    .toLowerCase()
    .replace(/^(in|unix|epoch|utc)[\s,]+|[\s,]+(since\s.*|unix|epoch|utc)$/g, '')
    .replace(/[\s^*·_{}]/g, '')
    .replaceAll('μ', 'u')
    .replaceAll('−', '-')
    .replace(/\/sec(ond)?/g, '/s')
    .replace(/^(deg|rad)(rees?|ians?)\//, '$1/')

/** Whether a cell, in brackets or not, is a unit and nothing else. */
export const isUnitText = (text: string): boolean => isUnit(normalizeUnit(text.replace(/[()[\]]/g, '')))

export function isSameUnit(a: string, b: string): boolean {
  const [first, second] = [normalizeUnit(a), normalizeUnit(b)]
  const agree = (units: Map<string, number>) => units.has(first) && units.get(first) === units.get(second)
  return first === second || Object.values(UNITS).some(agree)
}

const wordsOf = (name: string) =>
  name
    .replaceAll('µ', 'u')
    .replaceAll('ω', 'w')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean)

/** Reads the unit from `x (m)`, `x [m]`, `x in m`, `x_m`, `gyro_x_deg_s` and the like. `acc[x]` has none. */
export function parseLabel(text: string): Label {
  const label = (words: string[], unit?: string) => ({ text, words, key: words.join(''), unit })
  // An element of a vector, as in PX4's `gyro_rad[0]`.
  const [, vector, element] = /^([\w.]*[a-z]\w*)\[([012])\]$/i.exec(text.slice(0, 300)) ?? []
  if (vector) {
    const { words, unit } = parseLabel(vector)
    return label([...words, 'xyz'.charAt(Number(element))], unit)
  }
  const bracketed = /^(.*?)[([]([^()[\]]*[^\d()[\]][^()[\]]*)[)\]]\s*$/.exec(text.slice(0, 300))
  if (bracketed && !/^[xyz]$/i.test(bracketed[2] ?? ''))
    return label(wordsOf(bracketed[1] ?? ''), normalizeUnit(bracketed[2] ?? ''))
  const words = wordsOf(
    text
      .replace(/[°º˚]/g, ' deg')
      .normalize('NFKC')
      .replaceAll('μ', 'u'),
  )
  for (let length = Math.min(3, words.length - 1); length > 0; length--) {
    const tail = words.slice(-length).filter((word) => word !== 'per')
    const unit = [tail.join('/'), tail.join('')].map(normalizeUnit).find(isUnit)
    if (unit) return label(words.slice(0, words.at(-length - 1) === 'in' ? -length - 1 : -length), unit)
  }
  return label(words)
}

/** The field that a user's mapping names: by its text, by its name alone, or by its number from 1. */
export function findLabel(labels: readonly Label[], name: string): number {
  const exact = labels.findIndex((label) => label.text === name)
  if (exact >= 0) return exact
  if (/^\d+$/.test(name)) return Number(name) <= labels.length ? Number(name) - 1 : -1
  const { key } = parseLabel(name)
  return labels.findIndex((label) => label.key === key)
}
