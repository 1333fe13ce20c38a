import type { RecordingRequest } from '../../../shared/RecordingRequest.ts'
import { mappingOf } from '../fields/columns.ts'
import { imuSampleOf, noteConversions, type ImuLayout } from '../fields/imuLayout.ts'
import { repeats, timedRows } from './rowOrder.ts'
import { noteRepeatedRow, type Row } from './rows.ts'
import type { Scope } from './scopes.ts'
import type { Table } from './Table.ts'
import { ownRows, type TableSensor } from './TableSensor.ts'
import { timeColumns, type TimeColumn } from './timeColumn.ts'
import { findTiming } from './timing.ts'

export function imuTable(
  table: Table,
  layout: ImuLayout,
  scope: Scope,
  whole: Scope,
  request: RecordingRequest,
): TableSensor {
  const columns = layout.values.map(({ index }) => scope.indices[index] ?? 0)
  const cells = ownRows(table, { columns }, scope, 'imu').map((row) => row.cells)
  const timesOf = (time: TimeColumn) => timedRows(table, { columns, time }).map((row) => row.time)
  const candidates = timeColumns(table, [...new Set([scope, whole])], cells, 'imu', request)
  const timing = findTiming(table, candidates, timesOf, 'imu', request)
  return {
    mapping: { t: timing.column?.name, ...mappingOf(layout.columns) },
    format: { columns, time: timing.column },
    timing,
    assembler(emit, notes) {
      noteConversions(layout, table.path, notes)
      const clock = timing.clock()
      let previous: Row | undefined
      return {
        push(row) {
          if (timing.column && repeats(row, previous)) noteRepeatedRow(notes, table.path)
          else emit(imuSampleOf(layout, clock(row.cells), row.values))
          previous = row
        },
        flush: () => undefined,
      }
    },
  }
}
