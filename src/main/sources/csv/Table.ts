import { quantile, range, sum } from '../../../shared/math/statistics.ts'
import type { RecordingRequest } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { checkLimit } from '../limits.ts'
import { excerpt } from '../wording.ts'
import {
  DELIMITERS,
  isComment,
  isMissing,
  numberText,
  isSummary,
  isValue,
  splitCells,
  widthOf,
  type DecimalMark,
} from './cells.ts'
import { columnUnits, namesWithUnits, splitUnit, withoutUnits } from './cellUnits.ts'
import { findHeader, impliedHeader } from './header.ts'
import { readLines } from './lines.ts'

/** The long sample is for dense radars, and for a sensor that starts late in a shared table. */
const SAMPLES = { short: { lines: 2000, characters: 1 << 21 }, long: { lines: 200_000, characters: 1 << 23 } }
const MAX_PREAMBLE_LINES = 500

/** How a text table is laid out, and its first rows. */
export interface Table {
  path: string
  delimiter: string
  /** Without the units that a column may have in every cell; those are in its name. */
  cellsOf: (line: string) => string[]
  mark: DecimalMark
  /** The columns' names, or their numbers if the file has no header. */
  names: string[]
  headed: boolean
  /** What stands above the data. */
  preamble: string[]
  sample: string[][]
  /** The share of the file that the sample covers. */
  sampleShare: number
  /** A row with fewer cells has lost some. */
  minCells: number
}

function isDataRow(cells: string[]): boolean {
  const filled = cells.filter((cell) => !isMissing(cell))
  const values = filled.filter(isValue).length
  return cells.length >= 3 && values >= 2 && values > filled.length / 2
}

/** The one that leaves the largest share of cells readable as values. */
function findDelimiter(rows: string[]): string {
  const score = (delimiter: string) =>
    sum(
      rows.map((line) => {
        const cells = splitCells(line, delimiter).filter((cell) => !isMissing(cell))
        return cells.length < 2
          ? 0
          : cells.filter((cell) => isValue(cell) || splitUnit(cell)).length / cells.length
      }),
    )
  const scores = DELIMITERS.map(score)
  return DELIMITERS[scores.indexOf(Math.max(...scores))] ?? ','
}

function findMark(path: string, sample: string[][]): DecimalMark {
  const votes = { '.': 0, ',': 0 }
  let doubtful: string | undefined
  for (const cell of sample.slice(0, 300).flat()) {
    if (!/[.,]/.test(cell)) continue
    const [point, comma] = [numberText(cell, '.'), numberText(cell, ',')]
    if (point !== undefined && comma === undefined) votes['.']++
    else if (point === undefined && comma !== undefined) votes[',']++
    else if (point !== undefined && cell.includes(',')) doubtful ??= cell
  }
  if (votes['.'] + votes[','] > 0 || doubtful === undefined) return votes[','] > votes['.'] ? ',' : '.'
  throw new UserError(
    `In ${path}, the comma in "${excerpt(doubtful)}" may be a decimal mark or may group thousands. ` +
      'Settle it with --decimal comma or --decimal point.',
  )
}

function firstLines(path: string, size: keyof typeof SAMPLES): { lines: string[]; share: number } {
  const sample = { lines: [] as string[], share: 1 }
  let characters = 0
  for (const { lines, progress } of readLines(path)) {
    sample.lines = sample.lines.concat(lines)
    sample.share = progress
    characters += sum(lines.map((line) => line.length))
    if (sample.lines.length >= SAMPLES[size].lines || characters >= SAMPLES[size].characters) break
  }
  return sample
}

export function openTable(
  path: string,
  decimal?: RecordingRequest['decimal'],
  size: keyof typeof SAMPLES = 'short',
): Table {
  const { lines, share } = firstLines(path, size)
  const lastRows = lines.filter((line) => /\d/.test(line) && !isComment(line)).slice(-30)
  const delimiter = findDelimiter(lastRows)
  const units = columnUnits(lastRows.map((line) => splitCells(line, delimiter)))
  const cellsOf = (line: string) => withoutUnits(splitCells(line, delimiter), units)
  const start = lines
    .slice(0, MAX_PREAMBLE_LINES)
    .findIndex((line) => !isComment(line) && isDataRow(cellsOf(line)))
  if (start < 0) {
    const first = lines.find((line) => line.trim() !== '')
    throw new UserError(
      first === undefined
        ? `${path} is empty. Record again, or check that it was copied whole.`
        : `${path} has no rows of numbers; it begins "${excerpt(first)}". ` +
            'Name a ROS bag, an MCAP file, a rosbag2 folder or CSV files with data in them.',
    )
  }
  const sample = lines
    .slice(start)
    .filter((line) => line.trim() !== '' && !isComment(line) && !isSummary(line))
    .map(cellsOf)
  const width = sample
    .slice(0, 300)
    .reduce((widest, cells) => (isDataRow(cells) ? Math.max(widest, widthOf(cells)) : widest), 0)
  checkLimit('columns', width, `The number of columns in ${path}`)
  const preamble = lines.slice(0, start)
  const header = findHeader(preamble, delimiter, width) ?? impliedHeader(sample[0] ?? [])
  checkLimit('columns', header?.length ?? 0, `The number of columns in ${path}`)
  const names = namesWithUnits(header ?? range(width).map((i) => String(i + 1)), units, path)
  // Some writers drop empty cells from the ends of rows; but if no row is as long as the header, it does not fit.
  const lengths = sample.map((cells) => cells.length).filter((length) => length >= 3)
  const usual = quantile(lengths, 1) < names.length ? Infinity : Math.ceil(quantile(lengths, 0.25))
  return {
    path,
    delimiter,
    cellsOf,
    mark: decimal ? (decimal === 'comma' ? ',' : '.') : findMark(path, sample),
    names,
    headed: header !== undefined,
    preamble,
    sample,
    sampleShare: share,
    minCells: Math.min(names.length, usual),
  }
}
