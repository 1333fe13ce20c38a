import { differences } from '../../../shared/math/statistics.ts'
import type { RecordingRequest, Sensor, TimeUnit } from '../../../shared/RecordingRequest.ts'
import { mappedColumn, statedFactor } from '../fields/columns.ts'
import { parseLabel } from '../fields/labels.ts'
import { TIME_EXPONENTS } from '../fields/timeUnits.ts'
import { parseNumber } from './cells.ts'
import { parseClockTime } from './clockTime.ts'
import { columnIn, type Scope } from './scopes.ts'
import type { Table } from './Table.ts'

/** By `Label.key`, the best first: a sensor's own stamp before the time at which it was logged. */
const HEADER_STAMP = 'headerstamp'
const TIMES =
  't sampletimefine timefine sensortime devicetime timestamp stamp time ts times utime unixtime epoch datetime utc ' +
  'utctime elapsed elapsedtime secondselapsed timeelapsed reltime zeit zeitstempel temps tiempo ' +
  'seconds sec secs millis ms micros us ns nanos date'
const COUNTERS = 'packetcounter samplecounter counter count sample samplenumber sampleindex index idx n seq'

/** Names that state their unit. Xsens counts in ticks of 0.1 ms, but its DOT in microseconds. */
const IMPLIED: Record<string, TimeUnit> = {
  ...{ sampletimefine: '0.1ms', timefine: '0.1ms', secondselapsed: 's', seconds: 's', sec: 's', secs: 's' },
  ...{ millis: 'ms', ms: 'ms', micros: 'us', utime: 'us', us: 'us', ns: 'ns', nanos: 'ns' },
}

/** A column, or two, that may hold the time. */
export interface TimeColumn {
  name: string
  index: number
  /** In the column's own unit; NaN if the cell cannot be read. */
  raw: (cells: readonly string[]) => number
  unit?: TimeUnit
  /** The unit follows from the column's name by custom only. */
  customary?: boolean
  /** Dates, times of day, or seconds and nanoseconds: `raw` gives seconds. */
  composite?: boolean
  timeOfDay?: boolean
  /** The zeros after the point are missing, and are put back. */
  unpadded?: boolean
  counter?: boolean
}

const stepsOf = (rows: string[][], raw: TimeColumn['raw']) => differences(Float64Array.from(rows, raw))
const fallsIn = (rows: string[][], raw: TimeColumn['raw']) =>
  stepsOf(rows, raw).filter((step) => step < 0).length

/** Printing seconds, a point and nanoseconds drops the zeros after the point: 5 ms comes out as .5000000. */
function unpaddedStamp(index: number, rows: string[][]): TimeColumn['raw'] | undefined {
  const partsOf = (cells: readonly string[]) => /^\s*(\d+)\.(0|[1-9]\d{0,8})\s*$/.exec(cells[index] ?? '')
  if (!rows.every(partsOf)) return undefined
  const digits = rows.reduce((most, cells) => Math.max(most, partsOf(cells)?.[2]?.length ?? 0), 0)
  const raw = (cells: readonly string[]) => {
    const [, seconds, fraction = ''] = partsOf(cells) ?? []
    return Number(`${seconds}.${fraction.padStart(digits, '0')}`)
  }
  const mends = fallsIn(rows, raw) === 0 && fallsIn(rows, (cells) => Number(cells[index])) > 0
  return digits % 3 === 0 && mends ? raw : undefined
}

export function timeColumn(table: Table, index: number, rows: string[][], counter = false): TimeColumn {
  const name = table.names[index] ?? ''
  const raw = (cells: readonly string[]) => parseClockTime(cells[index] ?? '')
  const clockS = rows.slice(0, 5).map(raw).find(Number.isFinite)
  if (clockS !== undefined)
    return { name, index, raw, unit: 's', composite: true, timeOfDay: clockS < 2 * 86_400 }
  const mended = unpaddedStamp(index, rows)
  if (mended) return { name, index, raw: mended, unit: 's', composite: true, unpadded: true }
  const label = parseLabel(name)
  const vague = counter || /^(ticks?|counts?|utc|unix|epoch|-|#)?$/.test(label.unit ?? '')
  const factor = vague ? undefined : statedFactor({ index, label }, 'time')
  const stated = Object.entries(TIME_EXPONENTS).find(([, exponent]) => Number(`1e${exponent}`) === factor)
  const unit =
    (stated?.[0] as TimeUnit | undefined) ??
    (Object.hasOwn(IMPLIED, label.key) ? IMPLIED[label.key] : undefined)
  return {
    name,
    index,
    raw: (cells) => parseNumber(cells[index] ?? '', table.mark),
    unit,
    customary: !stated,
    counter,
  }
}

/** Whole seconds in one column and nanoseconds in another, as ROS keeps them; or microseconds. */
function splitStamp(table: Table, scope: Scope, rows: string[][], stem: string): TimeColumn[] {
  const find = (ending: string) =>
    scope.indices[
      scope.labels.findIndex(({ text }) =>
        new RegExp(`^${stem}(${ending})$`).test(text.toLowerCase().replace(/[^a-z]/g, '')),
      )
    ]
  const [index, nanos] = [find('secs?|seconds'), find('nsecs?|nanosec(onds)?|ns')]
  const [part, perSecond] = nanos === undefined ? [find('usecs?|microsec(onds)?|us'), 1e6] : [nanos, 1e9]
  if (index === undefined || part === undefined) return []
  const at = (cells: readonly string[], column: number) => parseNumber(cells[column] ?? '', table.mark)
  // Otherwise each column is the whole time, in its own unit.
  if (rows.some((cells) => at(cells, index) % 1 > 0 || at(cells, part) > perSecond)) return []
  const raw = (cells: readonly string[]) => at(cells, index) + at(cells, part) / perSecond
  return [{ name: `${table.names[index]} + ${table.names[part]}`, index, raw, unit: 's', composite: true }]
}

/** The columns that may hold the time, the best first. `scopes` run from the sensor's own to the whole table. */
export function timeColumns(
  table: Table,
  scopes: Scope[],
  rows: string[][],
  sensor: Sensor,
  request: RecordingRequest,
): TimeColumn[] {
  const mapped = request[`${sensor}Fields`]?.t
  if (mapped !== undefined)
    return [timeColumn(table, mappedColumn(table.names.map(parseLabel), mapped, sensor).index, rows)]
  const named = (scope: Scope, keys: string, counter = false) =>
    keys
      .split(' ')
      .flatMap((key) =>
        scope.labels.flatMap((label, i) =>
          label.key === key ? [timeColumn(table, scope.indices[i] ?? 0, rows, counter)] : [],
        ),
      )
  const stamps = scopes.flatMap((scope) => [
    ...splitStamp(table, scope, rows, HEADER_STAMP),
    ...named(scope, HEADER_STAMP),
  ])
  const times = scopes.flatMap((scope) => [
    ...splitStamp(table, scope, rows, '(time|stamp|timestamp|t)?'),
    ...named(scope, TIMES),
  ])
  // Failing those, a column such as host_time or time_unix will do, if it keeps rising.
  const others = (times.length > 0 ? [] : scopes).flatMap(({ labels, indices }) =>
    labels
      .flatMap(({ words }, i) =>
        words.some((word) => /^(time|stamp|timestamp)$/.test(word)) ? [indices[i] ?? 0] : [],
      )
      .map((index) => timeColumn(table, index, rows))
      .filter(({ raw }) => fallsIn(rows, raw) < 0.05 * stepsOf(rows, raw).filter((step) => step > 0).length),
  )
  const counter =
    sensor === 'imu'
      ? scopes.map((scope) => columnIn(scope, COUNTERS)).find((index) => index !== undefined)
      : undefined
  return [
    ...(request.stamps === 'receive' ? [] : stamps),
    ...times,
    ...others,
    ...(counter === undefined ? [] : [timeColumn(table, counter, rows, true)]),
  ]
}
