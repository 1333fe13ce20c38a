import { basename } from 'node:path'
import { differences, sum } from '../../../shared/math/statistics.ts'
import type { SensorEvent } from '../../engine/samples.ts'
import type { Reader, Stream } from '../Input.ts'
import type { Notes } from '../Notes.ts'
import { excerpt } from '../wording.ts'
import { isShuffled, sortRows } from './rowOrder.ts'
import { readRows, sampleRows } from './rows.ts'
import type { Table } from './Table.ts'
import type { TableSensor } from './TableSensor.ts'

export function tableReader(table: Table, stream: Stream, sensor: TableSensor, notes: Notes): Reader {
  const { format, timing } = sensor
  const { path } = table
  if (timing.guessedUnit) {
    notes.add(
      'time-units',
      'info',
      `Times in ${path} were read from ${excerpt(timing.description)}, which makes ` +
        `${Number(timing.rateHz.toPrecision(3))} Hz. If that is wrong, set --${stream.sensor}-time-unit.`,
    )
  }
  if (timing.column?.timeOfDay) {
    const remedy = "If the other sensor's file has dates, write these as 2024-03-14 too."
    notes.add('time-units', 'info', `Only the time of day was read from ${path}. ${remedy}`)
  }
  if (timing.column?.unpadded) {
    const remedy = 'Have the logger print all the digits after the point.'
    notes.add(
      'time-units',
      'info',
      `Times in ${path} lack the zeros after the point, which were put back. ${remedy}`,
    )
  }
  function* batches() {
    const events: SensorEvent[] = []
    const assembler = sensor.assembler((event) => events.push(event), notes)
    const asSaved = readRows(table, format, notes)
    for (const { rows, progress } of isShuffled(sampleRows(table, format))
      ? sortRows(asSaved, path, notes)
      : asSaved) {
      for (const row of rows) assembler.push(row)
      yield { events: events.splice(0), progress }
    }
    assembler.flush()
    yield { events, progress: 1 }
  }
  const origin = {
    name: stream.name,
    type: 'csv',
    clock: `${timing.description} of ${basename(path)}`,
    ...(stream.sensor === 'radar' && { fields: stream.fields }),
  }
  return { origins: () => ({ [stream.sensor]: origin }), batches: batches() }
}

const MAX_STEP_S = 5

/** Scaled up from the sample. */
export function spanOf(table: Table, { timing, format }: TableSensor): Stream['span'] {
  const rows = sampleRows(table, format)
  if (!timing.column || isShuffled(rows)) return undefined
  const seconds = rows.map(({ cells }) => cells).map(timing.clock())
  // A step of the clock is no time that has passed.
  const covered = sum(differences(Float64Array.from(seconds)).filter((stepS) => Math.abs(stepS) < MAX_STEP_S))
  return covered > 0 ? { seconds: covered / table.sampleShare, guessedUnit: timing.guessedUnit } : undefined
}
