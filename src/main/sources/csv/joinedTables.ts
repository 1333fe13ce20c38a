import { basename } from 'node:path'
import type { RecordingRequest } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import type { SensorEvent } from '../../engine/samples.ts'
import { attempt } from '../attempt.ts'
import { ImuJoiner } from '../fields/ImuJoiner.ts'
import { halfLayout, halfNamedBy, pairHalves, type ImuHalf } from '../fields/imuLayout.ts'
import type { Input, Reader, Stream } from '../Input.ts'
import { interleave } from '../interleave.ts'
import { listOf } from '../wording.ts'
import { isMissing } from './cells.ts'
import { imuTable } from './imuTable.ts'
import { sampleRows } from './rows.ts'
import { scopesOf, type Scope } from './scopes.ts'
import { openTable, type Table } from './Table.ts'
import { spanOf, tableReader } from './tableReader.ts'
import type { TableSensor } from './TableSensor.ts'

/** A gyro or an accelerometer alone. Its reader gives the three values as `gyroRadS`. */
interface Half {
  name: string
  table: Table
  sensor: TableSensor
}

function halfOf(
  table: Table,
  half: ImuHalf,
  scope: Scope,
  whole: Scope,
  request: RecordingRequest,
  isNamed = false,
): Half[] {
  const sensor = attempt(() =>
    imuTable(table, halfLayout(scope.labels, half, request.imuFields, isNamed), scope, whole, request),
  )
  return sensor instanceof UserError ? [] : [{ name: basename(table.path), table, sensor }]
}

/** Each IMU whose gyro and accelerometer are in two of these files, as phones log them. */
export function joinedTables(paths: string[], request: RecordingRequest): Input[] {
  const halves = (half: ImuHalf): Half[] =>
    paths.flatMap((path) => {
      const table = halfNamedBy(basename(path)) === half && attempt(() => openTable(path, request.decimal))
      if (!table || table instanceof UserError) return []
      const scopes = [...scopesOf(table.names).values()]
      return scopes
        .flatMap((scope) => halfOf(table, half, scope, scopes[0] ?? scope, request, true))
        .slice(0, 1)
    })
  return pairHalves(halves('gyro'), halves('accel')).map(([gyro, accel]) => {
    const name = `${gyro.name}+${accel.name}`
    return joinedInput(gyro, accel, name, { imuTopic: name })
  })
}

/** For a table of several topics, of which two are named for a gyro and an accelerometer. `scopes` are its IMUs'. */
export function joinedTopics(
  table: Table,
  scopes: Scope[],
  whole: Scope,
  request: RecordingRequest,
): { input: Input; from: Scope[] }[] {
  const halves = (half: ImuHalf) =>
    scopes
      .filter(({ prefix }) => halfNamedBy(prefix) === half)
      .flatMap((scope) =>
        halfOf(table, half, scope, whole, request).map((one) => ({
          ...one,
          scope,
          name: scope.prefix.slice(0, -1),
        })),
      )
  return pairHalves(halves('gyro'), halves('accel')).map(([gyro, accel]) => {
    const name = `${gyro.name}+${accel.name}`
    return {
      input: joinedInput(gyro, accel, name, { imuFile: table.path, imuTopic: name }),
      from: [gyro.scope, accel.scope],
    }
  })
}

/** For a table in which the gyro and the accelerometer fill different rows. */
export function joinedRows(
  table: Table,
  scope: Scope,
  whole: Scope,
  request: RecordingRequest,
): Input | undefined {
  if (!table.sample.slice(0, 50).some((cells) => cells.some(isMissing))) return undefined
  const [gyro, accel] = (['gyro', 'accel'] as const).map(
    (half) => halfOf(table, half, scope, whole, request)[0],
  )
  if (!gyro?.sensor.timing.column || !accel) return undefined
  const [rates, forces] = [gyro, accel].map(
    ({ sensor }) => new Set(sampleRows(table, sensor.format).map(({ cells }) => cells)),
  )
  const both = [...(rates ?? [])].filter((cells) => forces?.has(cells)).length
  if (both > 0.8 * Math.max(rates?.size ?? 0, forces?.size ?? 0)) return undefined
  return joinedInput(gyro, accel, table.path, { imuFile: table.path })
}

function joinedInput(gyro: Half, accel: Half, name: string, select: RecordingRequest): Input {
  const stream: Stream = {
    sensor: 'imu',
    name,
    type: 'csv',
    fields: [...new Set([...gyro.table.names, ...accel.table.names])],
    mapping: { ...accel.sensor.mapping, ...gyro.sensor.mapping },
    select,
    span: spanOf(gyro.table, gyro.sensor),
  }
  return {
    format: 'csv',
    streams: [stream],
    contents: `The columns of ${name} are ${listOf(stream.fields)}.`,
    reader(_, notes) {
      const [rates, forces] = [
        tableReader(gyro.table, stream, gyro.sensor, notes),
        tableReader(accel.table, stream, accel.sensor, notes),
      ]
      const isForce = new WeakSet<SensorEvent>()
      async function* marked(batches: Reader['batches']) {
        for await (const batch of batches) {
          for (const event of batch.events) isForce.add(event)
          yield batch
        }
      }
      async function* batches() {
        const joined: SensorEvent[] = []
        const joiner = new ImuJoiner(name, notes, (sample) => joined.push(sample))
        for await (const { events, progress } of interleave([rates.batches, marked(forces.batches)])) {
          for (const event of events) {
            if (event.kind === 'imu')
              joiner[isForce.has(event) ? 'pushAccel' : 'pushGyro'](event.timeS, event.gyroRadS)
          }
          yield { events: joined.splice(0), progress }
        }
        joiner.flush()
        yield { events: joined, progress: 1 }
      }
      return { origins: () => rates.origins(), batches: batches() }
    },
  }
}
