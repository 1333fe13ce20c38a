import type { FieldMapping, Sensor } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import type { SensorEvent } from '../../engine/samples.ts'
import type { Notes } from '../Notes.ts'
import { SENSOR_NAMES } from '../wording.ts'
import { checkOneSensor } from './checkOneSensor.ts'
import { parseRow, sampleRows, type Row, type RowFormat } from './rows.ts'
import type { Scope } from './scopes.ts'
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
        : `no row can be read: the first ${reason}. Export it again with a name and a value in each column, and with ` +
            'semicolons between the cells if the numbers have decimal commas.',
    )
  }
  checkOneSensor(table, rows, scope, sensor)
  return rows
}
