import type { RecordingRequest } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { mappedColumn, mappingOf } from '../fields/columns.ts'
import { readPoints, type RadarLayout } from '../fields/radarLayout.ts'
import { ScanFinisher } from '../fields/ScanFinisher.ts'
import { checkLimit } from '../limits.ts'
import { parseNumber } from './cells.ts'
import { timedRows } from './rowOrder.ts'
import type { Row } from './rows.ts'
import { changes, scanBoundary, spansScans, type StartsScan } from './scanBoundary.ts'
import { columnIn, messagePrefix, type Scope } from './scopes.ts'
import type { Table } from './Table.ts'
import { ownRows, type TableSensor } from './TableSensor.ts'
import { timeColumns, type TimeColumn } from './timeColumn.ts'
import { findTiming } from './timing.ts'

const FRAMES =
  'radarframeidx frame frameid framenumber framenum frameno frameidx frameindex scan scanid scannumber'
const POINT_IDS = 'pointid pointidx pointindex targetid detobj'

const MAX_LONE_SCAN = 100

type PointsOf = (rows: Row[]) => Float32Array

/** Where a row is a whole message, with a set of columns for each point: those of `scope` for the first. */
function pointsAcross(table: Table, layout: RadarLayout, scope: Scope, siblings: Scope[]): PointsOf {
  const width = scope.indices.length
  const columns = siblings.map(({ labels, indices }) =>
    scope.labels.map(({ text }) => indices[labels.findIndex((label) => label.text === text)]),
  )
  // rostopic's header describes the first message only; longer ones go on in the same pattern.
  const columnOf = scope.prefix.startsWith('field.')
    ? (point: number, field: number) => (scope.indices[field] ?? NaN) + point * width
    : (point: number, field: number) => columns[point]?.[field]
  return ([row]) => {
    const cells = row?.cells ?? []
    return readPoints(layout, Math.max(siblings.length, Math.floor(cells.length / width)), (point, field) =>
      parseNumber(cells[columnOf(point, field) ?? -1] ?? '', table.mark),
    )
  }
}

/** Where a row is a point. The values of `parsed` columns are in the rows already. */
function pointsDown(table: Table, layout: RadarLayout, scope: Scope, parsed: number[]): PointsOf {
  const places = scope.indices.map((index) => parsed.indexOf(index))
  return (rows) =>
    readPoints(layout, rows.length, (point, field) => {
      const place = places[field] ?? -1
      if (place >= 0) return rows[point]?.values[place] ?? NaN
      return parseNumber(rows[point]?.cells[scope.indices[field] ?? -1] ?? '', table.mark)
    })
}

export function radarTable(
  table: Table,
  layout: RadarLayout,
  scope: Scope,
  scopes: Map<string, Scope>,
  request: RecordingRequest,
): TableSensor {
  const parent = messagePrefix(scope.prefix)
  const wide = parent !== undefined
  const siblings = [...scopes.values()].filter(({ prefix }) => wide && messagePrefix(prefix) === parent)
  const columns = layout.values
    .slice(0, 4)
    .flatMap((value) => (value ? [scope.indices[value.index] ?? 0] : []))
  const untimed = ownRows(table, { columns, ragged: wide }, scope, 'radar')

  const mappedFrame = request.radarFields?.frame
  const named =
    mappedFrame === undefined
      ? columnIn(scope, FRAMES)
      : mappedColumn(scopes.get('')?.labels ?? [], mappedFrame, 'radar').index
  // A `frame_id` that never changes names the axes, and one that always does counts the rows.
  const frameChanges = changes(
    untimed,
    (row, previous) => row.cells[named ?? -1] !== previous.cells[named ?? -1],
  )
  const frame = !wide && frameChanges > 0 && frameChanges < untimed.length - 1 ? named : undefined
  const boundaryOf = (rows: Row[]): StartsScan => {
    if (wide) return () => true
    const misleads = frame !== undefined && mappedFrame === undefined && spansScans(rows, frame)
    return scanBoundary(rows, misleads ? undefined : frame, columnIn(scope, POINT_IDS))
  }
  const timesOf = (time: TimeColumn) => {
    const rows = timedRows(table, { columns, time, ragged: wide })
    const starts = boundaryOf(rows)
    const times = rows.filter((row, i) => i === 0 || starts(row, rows[i - 1] ?? row)).map((row) => row.time)
    // One time throughout is a clock that stands still, unless the file is a single small scan.
    return times.length === 1 && rows.length > MAX_LONE_SCAN ? [] : times
  }
  const around = [...new Set([scopes.get(parent ?? scope.prefix), scopes.get('')])].filter(
    (one) => one !== undefined,
  )
  const candidates = timeColumns(
    table,
    around,
    untimed.map(({ cells }) => cells),
    'radar',
    request,
  )
  if (frame !== undefined) {
    candidates.push({
      name: table.names[frame] ?? '',
      index: frame,
      counter: true,
      raw: (cells) => parseNumber(cells[frame] ?? '', table.mark),
    })
  }
  const timing = findTiming(table, candidates, timesOf, 'radar', request)
  const format = { columns, time: timing.column ?? candidates[0], ragged: wide }
  if (!format.time && !wide) {
    throw new UserError(
      'nothing shows which rows make one scan. Name the column with --radar-fields t=NAME or frame=NAME.',
    )
  }
  const startsScan = boundaryOf(timedRows(table, format))
  const pointsOf = wide
    ? pointsAcross(table, layout, scope, siblings)
    : pointsDown(table, layout, scope, columns)

  return {
    mapping: { t: timing.column?.name, ...mappingOf(layout.columns) },
    format,
    timing,
    assembler(emit, notes) {
      const finisher = new ScanFinisher(table.path, request.angleUnit, notes, emit)
      const clock = timing.clock()
      const rows: Row[] = []
      const endScan = () => {
        const [first] = rows
        if (first)
          finisher.push({ kind: 'scan', timeS: clock(first.cells), points: pointsOf(rows.splice(0)) }, layout)
      }
      return {
        push(row) {
          const previous = rows.at(-1)
          if (previous && startsScan(row, previous)) endScan()
          checkLimit('pointsPerScan', rows.push(row), 'The number of points in a scan')
        },
        flush() {
          endScan()
          finisher.flush()
        },
      }
    },
  }
}
