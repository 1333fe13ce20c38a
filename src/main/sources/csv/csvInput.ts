import { basename, dirname, join } from 'node:path'
import type { RecordingRequest, Sensor } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { attempt } from '../attempt.ts'
import { imuLayout } from '../fields/imuLayout.ts'
import { radarLayout } from '../fields/radarLayout.ts'
import { readTextFile } from '../files/text.ts'
import type { Input, Stream } from '../Input.ts'
import { listOf } from '../wording.ts'
import { imuTable } from './imuTable.ts'
import { joinedRows, joinedTopics } from './joinedTables.ts'
import { radarTable } from './radarTable.ts'
import { messagePrefix, scopesOf, type Scope } from './scopes.ts'
import { openTable, type Table } from './Table.ts'
import { spanOf, tableReader } from './tableReader.ts'
import type { TableSensor } from './TableSensor.ts'

/** Signs that a table is meant for a sensor, though its columns cannot be made out. */
const HINTS = {
  imu: { file: /imu|inertial/i, column: /gyr|acc/i },
  radar: { file: /radar|mmwave/i, column: /doppler|azimuth|snr|point_step|^intensity$|^rcs$/i },
}
const MAX_SENSORS = 16
/** With fewer samples or scans than this in a short sample, a long one is taken. */
const MIN_EVIDENCE = 5

/** A set of columns that makes a sensor. */
interface Match {
  sensor: Sensor
  scope: Scope
  settle: (table: Table) => TableSensor
}

/** The table's own columns if they make the sensor; else each topic's that do; else why not. */
function findMatches(
  scopes: Map<string, Scope>,
  whole: Scope,
  sensor: Sensor,
  request: RecordingRequest,
): Match[] | UserError {
  const match = (scope: Scope): Match => {
    if (sensor === 'imu') {
      const layout = imuLayout(scope.labels, request.imuFields)
      return { sensor, scope, settle: (table) => imuTable(table, layout, scope, whole, request) }
    }
    const layout = radarLayout(scope.labels, request.radarFields)
    return { sensor, scope, settle: (table) => radarTable(table, layout, scope, scopes, request) }
  }
  const plain = attempt(() => match(whole))
  if (!(plain instanceof UserError)) return [plain]
  // Columns are numbered across the whole table.
  if (Object.values(request[`${sensor}Fields`] ?? {}).some((name) => /^\d+$/.test(name))) return plain
  const matches = new Map<string, Match>()
  for (const scope of scopes.values()) {
    const message = messagePrefix(scope.prefix) ?? scope.prefix
    if (scope.labels.length < 3 || matches.has(message) || matches.size >= MAX_SENSORS) continue
    const prefixed = attempt(() => match(scope))
    if (!(prefixed instanceof UserError)) matches.set(message, prefixed)
  }
  return matches.size > 0 ? [...matches.values()] : plain
}

function whyUnrecognised({ headed, names }: Table, sensor: Sensor, error: UserError): UserError {
  if (names.includes('field.point_step')) {
    return new UserError('rostopic has left out the points of the cloud. Name the bag itself instead.')
  }
  if (headed) return error
  const example = sensor === 'imu' ? 't=1,wx=2,wy=3,wz=4,ax=5,ay=6,az=7' : 't=1,x=2,y=3,z=4,doppler=5'
  return new UserError(
    `no header names the columns. Add one, or give their numbers, as in --${sensor}-fields ${example}.`,
  )
}

/** The simulator leaves its truth beside its files. */
function isSimulated(path: string): boolean {
  const truth =
    /^(imu|radar)\.csv$/.test(basename(path)) &&
    attempt(() => readTextFile(join(dirname(path), 'truth.json')))
  return typeof truth === 'string' && /"simulated":\s*true/.test(truth)
}

function inputOf(table: Table, sensor: Sensor, scope: Scope, found: TableSensor | UserError): Input {
  const { path } = table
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
  return {
    format: 'csv',
    simulated: isSimulated(path),
    streams: [stream],
    contents: `The columns of ${basename(path)} are ${listOf(table.names)}.`,
    reader(_, notes) {
      if (found instanceof UserError) throw found
      return tableReader(table, stream, found, notes)
    },
  }
}

/**
 * One input for each sensor in a table, or else one that says what is amiss. `only` is the sensor that the
 * file was named for; a `stray` file merely lies in the folder that was named.
 */
export function csvInputs(path: string, request: RecordingRequest, only?: Sensor, stray = false): Input[] {
  const table = openTable(path, request.decimal)
  const scopes = scopesOf(table.names)
  const whole = scopes.get('') ?? { prefix: '', labels: [], indices: [] }
  const sensors = only ? [only] : (['imu', 'radar'] as const)
  const results = sensors.map((sensor) => ({ sensor, matches: findMatches(scopes, whole, sensor, request) }))

  const matched = results.flatMap(({ matches }) => (matches instanceof UserError ? [] : matches))
  const imuScopes = matched.flatMap(({ sensor, scope }) => (sensor === 'imu' ? [scope] : []))
  const pairs = joinedTopics(table, imuScopes, whole, request)
  let long: Table | undefined
  const inputs = matched
    .filter(({ scope }) => !pairs.some(({ from }) => from.includes(scope)))
    .map(({ sensor, scope, settle }) => {
      const joined = sensor === 'imu' && joinedRows(table, scope, whole, request)
      if (joined) return joined
      const found = attempt(() => settle(table))
      const thin = found instanceof UserError || (found.timing.evidence ?? Infinity) < MIN_EVIDENCE
      if (!thin || table.sampleShare === 1) return inputOf(table, sensor, scope, found)
      const more = (long ??= openTable(path, request.decimal, 'long'))
      return inputOf(
        more,
        sensor,
        scope,
        attempt(() => settle(more)),
      )
    })
    .concat(pairs.map(({ input }) => input))
  const hinted = (sensor: Sensor) =>
    HINTS[sensor].file.test(basename(path)) || table.names.some((name) => HINTS[sensor].column.test(name))
  const expected = (sensor: Sensor) =>
    inputs.length === 0 && (hinted(sensor) || (!stray && !sensors.some(hinted)))
  return inputs.concat(
    results.flatMap(({ sensor, matches }) =>
      matches instanceof UserError && expected(sensor)
        ? [inputOf(table, sensor, whole, whyUnrecognised(table, sensor, matches))]
        : [],
    ),
  )
}
