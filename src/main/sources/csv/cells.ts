import Papa from 'papaparse'

export type DecimalMark = '.' | ','

/** A space stands for any run of white space. */
export const DELIMITERS = ['\t', ';', ',', '|', ' '] as const

export function splitCells(line: string, delimiter: string): string[] {
  if (delimiter === ' ') return line.match(/"[^"]*"|\S+/g)?.map((cell) => cell.replaceAll('"', '')) ?? []
  if (!line.includes('"')) return line.split(delimiter)
  const tidy = line.replaceAll(`${delimiter} "`, `${delimiter}"`)
  return Papa.parse<string[]>(tidy, { delimiter, newline: '\n' }).data[0] ?? []
}

/** The number of cells up to the last that holds something. */
export const widthOf = (cells: readonly string[]): number =>
  cells.findLastIndex((cell) => cell.trim() !== '') + 1

/** A spreadsheet's error values, such as #DIV/0!, start no comment. */
export const isComment = (line: string): boolean => /^\s*"?(#(?![A-Z/0]+[!?]|N\/A)|%|\/\/)/.test(line)

/** How programs and people write "no value". */
export const isMissing = (cell: string): boolean =>
  cell.length < 40 && /^\s*(|[+-]?(nan|inf|infinity)|-nan\(ind\)|#?n\/?a|null|none|-)\s*$/i.test(cell)

const MAX_NUMBER_LENGTH = 400
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}((,\d{2})*,\d{3}|([,\s'’]\d{3})+)(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.\s'’]\d{3})+(,\d*)?$/,
}

/** A number as JavaScript writes it, from a cell with that decimal mark; undefined if it is not one. */
export function numberText(cell: string, mark: DecimalMark): string | undefined {
  if (cell.length > MAX_NUMBER_LENGTH) return undefined
  if (mark === '.' && PLAIN.test(cell)) return cell
  // Spreadsheets guard long numbers as ="…" or '…, and have several ways with the minus sign.
  const text = cell
    .normalize('NFKC')
    .trim()
    .replace(/^="(.*)"$|^'(.*)$/, '$1$2')
    .replace(/[−–]/g, '-')
    .replace(/^\((\d.*)\)$|^(\d.*)-$/, '-$1$2')
  if (GROUPED[mark].test(text))
    return text.replace(mark === '.' ? /[^\d.+-]/g : /[^\d,+-]/g, '').replace(',', '.')
  if (mark === ',' && text.includes('.')) return undefined
  const plain = mark === ',' ? text.replace(',', '.') : text
  return PLAIN.test(plain) ? plain : undefined
}

/** NaN if the cell is not a number. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  if (mark === '.') {
    const value = Number(cell)
    if (value !== 0 && Number.isFinite(value)) return value
  }
  return Number(numberText(cell, mark))
}

const CLOCK_TIME =
  /^(?:(\d{4})[-/.](\d\d?)[-/.](\d\d?)[T _]+|\d\d?[-/.]\d\d?[-/.]\d{2,4},?[T ]+)?(\d\d?):(\d\d):(\d\d)(?:[.,:](\d+))?\s*(?:([AP])M)?\s*(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)?$/i

/**
 * Seconds since 1970 of an ISO time, UTC unless it says otherwise. With no date, or one whose day and month
 * could be either way round, seconds since midnight. NaN if it is neither.
 */
export function parseClockTime(cell: string): number {
  const match = cell.length < 60 ? CLOCK_TIME.exec(cell.trim()) : null
  if (!match) return NaN
  const [
    ,
    year,
    month,
    day,
    hour,
    minute,
    second,
    fraction = '0',
    half,
    sign,
    zoneHours = 0,
    zoneMinutes = 0,
  ] = match
  const hours = half ? (Number(hour) % 12) + (half.toUpperCase() === 'P' ? 12 : 0) : Number(hour)
  const zoneS = (sign === '-' ? -60 : 60) * (Number(zoneHours) * 60 + Number(zoneMinutes))
  const midnightS = year ? Date.UTC(Number(year), Number(month) - 1, Number(day)) / 1000 : 0
  const whole = midnightS + hours * 3600 + Number(minute) * 60 + Number(second) - zoneS
  return whole < 0 ? whole + Number(`0.${fraction}`) : Number(`${whole}.${fraction}`)
}

export const isValue = (cell: string): boolean =>
  (numberText(cell, '.') ?? numberText(cell, ',')) !== undefined || !Number.isNaN(parseClockTime(cell))
