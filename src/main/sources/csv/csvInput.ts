import { basename, dirname, join } from 'node:path'
import { UserError } from '../../../shared/UserError.ts'
import type { SensorEvent } from '../../engine/samples.ts'
import { imuLayout } from '../fields/imuLayout.ts'
import { radarLayout } from '../fields/radarLayout.ts'
import { readTextFile } from '../files/text.ts'
import type { Input, Reader, Stream } from '../Input.ts'
import type { Notes } from '../Notes.ts'
import type { RecordingRequest, Sensor } from '../RecordingRequest.ts'
import { listOf, printable } from '../wording.ts'
import { imuTable } from './imuTable.ts'
import { radarTable } from './radarTable.ts'
import { isShuffled, readRows, sampleRows, sortRows } from './rows.ts'
import { messagePrefix, scopesOf, type Scope } from './scopes.ts'
import { openTable, type Table } from './Table.ts'
import { timedRows, type TableSensor } from './TableSensor.ts'

/** Signs that a table is meant for a sensor, though its columns cannot be made out. */
const HINTS = {
  imu: { file: /imu|inertial/i, column: /gyr|acc/i },
  radar: { file: /radar|mmwave/i, column: /doppler|azimuth|snr|point_step|^intensity$|^rcs$/i },
}

function attempt<T>(work: () => T): T | UserError {
  try {
    return work()
  } catch (error) {
    if (error instanceof UserError) return error
    throw error
  }
}

function tableReader(table: Table, stream: Stream, sensor: TableSensor, notes: Notes): Reader {
  const { format, timing } = sensor
  const clock = `${timing.description} of ${basename(table.path)}`
  if (timing.guessedUnit) {
    notes.add(
      'time-units',
      'info',
      `Times in ${table.path} were read from ${printable(timing.description)}, which makes ` +
        `${Number(timing.rateHz.toPrecision(3))} Hz. If that is wrong, set --${stream.sensor}-time-unit.`,
    )
  }
  function* batches() {
    const events: SensorEvent[] = []
    const assembler = sensor.assembler((event) => events.push(event), notes)
    const read = readRows(table, format, notes)
    for (const { rows, progress } of isShuffled(sampleRows(table, format))
      ? sortRows(read, table.path, notes)
      : read) {
      for (const row of rows) assembler.push(row)
      yield { events: events.splice(0), progress }
    }
    assembler.flush()
    yield { events, progress: 1 }
  }
  const origin = {
    name: stream.name,
    type: 'csv',
    clock,
    ...(stream.sensor === 'radar' && { fields: stream.fields }),
  }
  return { origins: () => ({ [stream.sensor]: origin }), batches: batches() }
}

function spanOf(table: Table, { timing, format }: TableSensor): Stream['span'] {
  if (isShuffled(sampleRows(table, format)) || !timing.column) return undefined
  const rows = timedRows(table, format)
  const seconds = rows.map(({ cells }) => cells).map(timing.clock())
  const covered = (seconds.at(-1) ?? 0) - (seconds[0] ?? 0)
  return covered > 0 ? { seconds: covered / table.sampleShare, guessedUnit: timing.guessedUnit } : undefined
}

/** One input for each set of columns that makes this sensor; or, if one is `expected`, one that says what is amiss. */
function sensorInputs(
  table: Table,
  scopes: Map<string, Scope>,
  sensor: Sensor,
  expected: boolean,
  request: RecordingRequest,
): Input[] {
  const { path } = table
  const whole = scopes.get('') ?? { prefix: '', labels: [], indices: [] }
  const recognise = (scope: Scope): (() => TableSensor) => {
    if (sensor === 'imu') {
      const layout = imuLayout(scope.labels, request.imuFields)
      return () => imuTable(table, layout, scope, whole, request)
    }
    const layout = radarLayout(scope.labels, request.radarFields)
    return () => radarTable(table, layout, scope, scopes, request)
  }
  const input = (scope: Scope, found: TableSensor | UserError): Input => {
    const topic = (messagePrefix(scope.prefix) ?? scope.prefix).replace(/^field\.$|[/._ ]$/, '')
    const stream: Stream = {
      sensor,
      name: topic || path,
      type: 'csv',
      fields: scope.labels.map(({ text }) => text),
      select: { [`${sensor}File`]: path, ...(topic && { [`${sensor}Topic`]: topic }) },
      ...(found instanceof UserError
        ? { mapping: {}, problem: `In ${path}, ${found.message}` }
        : { mapping: found.mapping, span: spanOf(table, found) }),
    }
    const reader: Input['reader'] = (_, notes) => {
      if (found instanceof UserError) throw found
      return tableReader(table, stream, found, notes)
    }
    return { format: 'csv', streams: [stream], contents: '', reader }
  }

  const plain = attempt(() => recognise(whole))
  if (!(plain instanceof UserError)) return [input(whole, attempt(plain))]
  const byNumber = Object.values(request[`${sensor}Fields`] ?? {}).some((name) => /^\d+$/.test(name))
  const messages = new Set<string>()
  const inputs = [...scopes.values()].flatMap((scope) => {
    const message = messagePrefix(scope.prefix) ?? scope.prefix
    if (byNumber || scope === whole || scope.labels.length < 3 || messages.has(message)) return []
    const prefixed = attempt(() => recognise(scope))
    if (prefixed instanceof UserError) return []
    messages.add(message)
    return [input(scope, attempt(prefixed))]
  })
  return inputs.length > 0 || !expected ? inputs : [input(whole, unrecognised(table, sensor) ?? plain)]
}

function unrecognised({ headed, names }: Table, sensor: Sensor): UserError | undefined {
  if (names.includes('field.point_step')) {
    return new UserError('rostopic has left out the points of the cloud. Name the bag itself instead.')
  }
  if (headed) return undefined
  const example = sensor === 'imu' ? 't=1,wx=2,wy=3,wz=4,ax=5,ay=6,az=7' : 't=1,x=2,y=3,z=4,doppler=5'
  return new UserError(
    `no header names the columns. Add one, or give their numbers, as in --${sensor}-fields ${example}.`,
  )
}

/** `only` is the sensor that the file was named for. */
export function csvInputs(path: string, request: RecordingRequest, only?: Sensor, stray = false): Input[] {
  const table = openTable(path, request.decimal)
  const scopes = scopesOf(table.names)
  const sensors = only ? [only] : (['imu', 'radar'] as const)
  const find = (expected: (sensor: Sensor) => boolean) =>
    sensors.flatMap((sensor) => sensorInputs(table, scopes, sensor, expected(sensor), request))
  const hinted = (sensor: Sensor) =>
    HINTS[sensor].file.test(basename(path)) || table.names.some((name) => HINTS[sensor].column.test(name))
  let inputs = find(() => false)
  if (inputs.length === 0) inputs = find((sensor) => hinted(sensor) || (!stray && !sensors.some(hinted)))
  const contents = `The columns of ${basename(path)} are ${listOf(table.names)}.`
  return inputs.map((input) => ({ ...input, contents, simulated: isSimulated(path) }))
}

/** The simulator leaves its truth beside its files. */
function isSimulated(path: string): boolean {
  const truth = attempt(() => readTextFile(join(dirname(path), 'truth.json')))
  return (
    /^(imu|radar)\.csv$/.test(basename(path)) &&
    typeof truth === 'string' &&
    /"simulated":\s*true/.test(truth)
  )
}
