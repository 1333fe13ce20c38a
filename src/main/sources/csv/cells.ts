import Papa from 'papaparse'
import { parseClockTime } from './clockTime.ts'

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

/** The rows that spreadsheets add below a table. */
export const isSummary = (line: string): boolean =>
  /^[\s",;]*(totals?|sum|summe|average|mean|min|max)\b/i.test(line)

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

export const isValue = (cell: string): boolean =>
  (numberText(cell, '.') ?? numberText(cell, ',')) !== undefined || !Number.isNaN(parseClockTime(cell))
