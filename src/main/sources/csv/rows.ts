import { UserError } from '../../../shared/UserError.ts'
import { noteCutOff } from '../files/damage.ts'
import { checkLimit } from '../limits.ts'
import type { Notes } from '../Notes.ts'
import { counted, printable } from '../wording.ts'
import { isComment, isMissing, isSummary, parseNumber, splitCells, widthOf } from './cells.ts'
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
  return `has "${printable(cells[index] ?? '')}" for "${printable(names[index] ?? '')}"`
}

export const sampleRows = (table: Table, format: RowFormat): Row[] =>
  table.sample.map((cells) => parseRow(table, format, cells)).filter((row) => typeof row === 'object')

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
  const { path, delimiter, preamble } = table
  // Files joined end to end repeat what stands above the data.
  const headings = new Set(preamble)
  const bad = { count: 0, first: '' }
  let good = 0
  let previous = ''
  for (const { lines, first, progress, unterminated } of readLines(path)) {
    const rows: Row[] = []
    lines.forEach((line, i) => {
      if (first + i <= preamble.length || isSummary(line)) return
      const row = parseRow(table, format, splitCells(line, delimiter))
      if (typeof row === 'object') {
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
      else if (unterminated && i === lines.length - 1) noteCutOff(notes, path)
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

/** Whether a spreadsheet has sorted the rows backwards or by another column. */
export function isShuffled(rows: readonly Row[]): boolean {
  const steps = rows.slice(1).map(({ time }, i) => time - (rows[i]?.time ?? NaN))
  const backward = steps.filter((step) => step < 0).length
  return backward > 2 && backward > 0.25 * steps.filter((step) => step !== 0).length
}

export const byTime = (a: Row, b: Row): number => a.time - b.time

/** Holds the whole file, so it is used only for one that needs it. */
export function* sortRows(
  batches: ReturnType<typeof readRows>,
  path: string,
  notes: Notes,
): ReturnType<typeof readRows> {
  notes.add('unsorted-rows', 'info', `The rows of ${path} were not in order of time, and were sorted.`)
  const all: Row[] = []
  let cells = 0
  for (const { rows, progress } of batches) {
    for (const row of rows) {
      all.push(row)
      cells += row.cells.length
    }
    checkLimit('unsortedCells', cells, `The number of cells in ${path}, which is not sorted by time,`)
    yield { rows: [], progress: progress / 2 }
  }
  all.sort(byTime)
  const batch = 2000
  for (let i = 0; i < all.length; i += batch) {
    yield { rows: all.slice(i, i + batch), progress: (1 + Math.min(1, (i + batch) / all.length)) / 2 }
  }
}
