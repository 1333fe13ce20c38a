import { counted } from '../../../shared/figures.ts'
import { UserError } from '../../../shared/UserError.ts'
import { noteCutOff } from '../files/damage.ts'
import type { Notes } from '../Notes.ts'
import { excerpt } from '../wording.ts'
import { isComment, isMissing, isSummary, parseNumber, widthOf } from './cells.ts'
import { readLines } from './lines.ts'
import type { Table } from './Table.ts'

/** With more unreadable rows than both of these, the file is not what it was taken for. */
const TOLERATED = { rows: 10, share: 0.05 }

export interface Row {
  cells: string[]
  /** Those of `RowFormat.columns`. */
  values: number[]
  /** In the time column's own unit. */
  time: number
}

export interface RowFormat {
  /** A row counts only if it has a number in each of these. */
  columns: number[]
  time?: { index: number; raw: (cells: readonly string[]) => number }
  /** Rows may be longer or shorter than the header. */
  ragged?: boolean
}

/** The row; or why it cannot be read; or undefined if it holds nothing of this sensor. */
export function parseRow(
  table: Table,
  { columns, time, ragged }: RowFormat,
  cells: string[],
): Row | string | undefined {
  const { names, mark, minCells } = table
  if (
    !ragged &&
    (cells.length < minCells || (cells.length > names.length && widthOf(cells) > names.length))
  ) {
    return widthOf(cells) === 0
      ? undefined
      : `has ${counted(cells.length, 'cell')} where the header has ${names.length}`
  }
  const values = columns.map((index) => parseNumber(cells[index] ?? '', mark))
  const row = { cells, values, time: time ? time.raw(cells) : 0 }
  const unread = values.findIndex((value) => !Number.isFinite(value))
  if (unread < 0 && Number.isFinite(row.time)) return row
  if (unread >= 0 && columns.every((index) => isMissing(cells[index] ?? ''))) return undefined
  const index = columns[unread] ?? time?.index ?? 0
  return `has "${excerpt(cells[index] ?? '')}" for "${excerpt(names[index] ?? '')}"`
}

export const sampleRows = (table: Table, format: RowFormat): Row[] =>
  table.sample.map((cells) => parseRow(table, format, cells)).filter((row) => typeof row === 'object')

/** A number that lost its end is still a number. It shows only where all others in its column are as long. */
function endsShort(table: Table, format: RowFormat, { cells }: Row): boolean {
  const last = cells.length - 1
  if (!format.columns.includes(last) && last !== format.time?.index) return false
  const digits = (cell = '') => cell.trim().replace(/^.*[.,]|^[+-]/, '').length
  const others = sampleRows(table, format).slice(0, -1)
  const lengths = new Set(others.map((row) => digits(row.cells[last])))
  return others.length >= 10 && lengths.size === 1 && digits(cells[last]) < Math.min(...lengths)
}

export function noteRepeatedRow(notes: Notes, path: string): void {
  const describe = (count: number) =>
    `Left out ${counted(count, 'row')} of ${path} that repeated the row before.`
  notes.tally('repeated-rows', 'info', path, describe)
}

/** The readable rows. A few others are noted and left out; many are an error. */
export function* readRows(
  table: Table,
  format: RowFormat,
  notes: Notes,
): Generator<{ rows: Row[]; progress: number }> {
  const { path, preamble } = table
  // Files joined end to end repeat what stands above the data.
  const headings = new Set(preamble)
  const bad = { count: 0, first: '' }
  let good = 0
  let previous = ''
  for (const { lines, first, progress, unterminated } of readLines(path)) {
    const rows: Row[] = []
    lines.forEach((line, i) => {
      if (first + i <= preamble.length || isSummary(line)) return
      const row = parseRow(table, format, table.cellsOf(line))
      const isLast = unterminated && i === lines.length - 1
      if (typeof row === 'object' && isLast && endsShort(table, format, row)) noteCutOff(notes, path)
      else if (typeof row === 'object') {
        good++
        if (line === previous && format.time) noteRepeatedRow(notes, path)
        else rows.push(row)
        previous = line
      } else if (
        row === undefined ||
        !/\d/.test(line) ||
        isComment(line) ||
        headings.has(line.replace('\ufeff', ''))
      )
        return
      else if (isLast) noteCutOff(notes, path)
      else {
        bad.count++
        bad.first ||= `line ${first + i} ${row}`
        notes.tally(
          'unreadable-rows',
          'warning',
          path,
          (count) =>
            `Left out ${counted(count, 'row')} of ${path} that could not be read (${bad.first}). Correct them if they matter.`,
        )
      }
    })
    if (bad.count > TOLERATED.rows && bad.count > (progress < 1 ? 1 : TOLERATED.share) * good) {
      throw new UserError(
        `${bad.count} rows of ${path} cannot be read: ${bad.first}. Export it again with one delimiter, ` +
          'one decimal mark (see --decimal) and a value in every column.',
      )
    }
    yield { rows, progress }
  }
}
