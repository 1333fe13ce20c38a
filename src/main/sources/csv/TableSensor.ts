import { UserError } from '../../../shared/UserError.ts'
import type { SensorEvent } from '../../engine/samples.ts'
import type { Notes } from '../Notes.ts'
import type { FieldMapping, Sensor } from '../RecordingRequest.ts'
import { listOf, printable, SENSOR_NAMES } from '../wording.ts'
import { byTime, isShuffled, parseRow, sampleRows, type Row, type RowFormat } from './rows.ts'
import { columnIn, type Scope } from './scopes.ts'
import type { Table } from './Table.ts'
import type { Timing } from './timing.ts'

/** How one sensor is read from a table. */
export interface TableSensor {
  mapping: FieldMapping<string>
  format: RowFormat
  timing: Timing
  /** Makes what turns rows, in order, into events. */
  assembler(emit: (event: SensorEvent) => void, notes: Notes): { push(row: Row): void; flush(): void }
}

/** The sample's rows for this sensor. Throws a `UserError` whose message continues "In FILE, ". */
export function ownRows(table: Table, format: RowFormat, scope: Scope, sensor: Sensor): Row[] {
  const rows = sampleRows(table, format)
  if (rows.length === 0) {
    const reason = table.sample
      .map((cells) => parseRow(table, format, cells))
      .find((row) => typeof row === 'string')
    throw new UserError(
      reason === undefined
        ? `the ${SENSOR_NAMES[sensor]}'s columns are empty. Export it again with their values.`
        : `no row can be read: the first ${reason}. Export it again with one name for each column, and with ` +
            'semicolons between the cells if the numbers have decimal commas.',
    )
  }
  const device = columnIn(scope, `${sensor}id sensorid deviceid ${sensor} sensor device`)
  const devices =
    device === undefined ? [] : [...new Set(rows.map(({ cells }) => cells[device]?.trim() ?? ''))]
  if (devices.length > 1) {
    throw new UserError(
      `"${printable(table.names[device ?? 0] ?? '')}" shows rows of several sensors (${listOf(devices)}). ` +
        `Save each one's rows as a file of its own, and name that with --${sensor} FILE.`,
    )
  }
  return rows
}

/** The sample as it will be read with this time column: in order, and without repeated rows. */
export function timedRows(table: Table, format: RowFormat): Row[] {
  const rows = sampleRows(table, format)
  if (isShuffled(rows)) rows.sort(byTime)
  return rows.filter((row, i) => !repeats(row, rows[i - 1]))
}

export const repeats = (row: Row, previous: Row | undefined): boolean =>
  row.time === previous?.time && row.values.every((value, i) => value === previous.values[i])
