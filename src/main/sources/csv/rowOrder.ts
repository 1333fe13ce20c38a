import { differences } from '../../../shared/math/statistics.ts'
import { checkLimit } from '../limits.ts'
import type { Notes } from '../Notes.ts'
import { sampleRows, type readRows, type Row, type RowFormat } from './rows.ts'
import type { Table } from './Table.ts'

/** Whether a spreadsheet has sorted the rows backwards or by another column. */
export function isShuffled(rows: readonly Row[]): boolean {
  const steps = differences(Float64Array.from(rows, ({ time }) => time))
  const backward = steps.filter((step) => step < 0).length
  return backward > 2 && backward > 0.25 * steps.filter((step) => step !== 0).length
}

const byTime = (a: Row, b: Row): number => a.time - b.time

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

/** The sample as it will be read with this time column: in order, and without repeated rows. */
export function timedRows(table: Table, format: RowFormat): Row[] {
  const rows = sampleRows(table, format)
  if (isShuffled(rows)) rows.sort(byTime)
  return rows.filter((row, i) => !repeats(row, rows[i - 1]))
}

export const repeats = (row: Row, previous: Row | undefined): boolean =>
  row.time === previous?.time && row.values.every((value, i) => value === previous.values[i])
