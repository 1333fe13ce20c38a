import { UserError } from '../../../shared/UserError.ts'
import { mappedColumn, statedFactor } from '../fields/columns.ts'
import { parseLabel } from '../fields/labels.ts'
import { clockFault, inferTimeUnit, TIME_EXPONENTS, typicalStep, unwrapper } from '../fields/timeUnits.ts'
import type { RecordingRequest, Sensor, TimeUnit } from '../RecordingRequest.ts'
import { listOf, printable, SENSOR_NAMES } from '../wording.ts'
import { numberText, parseClockTime, parseNumber } from './cells.ts'
import { columnIn, type Scope } from './scopes.ts'
import type { Table } from './Table.ts'

/** By `Label.key`, the best first: a sensor's own stamp before the time at which it was logged. */
const HEADER_STAMP = 'headerstamp'
const TIMES =
  't sampletimefine timefine sensortime devicetime timestamp stamp time ts times unixtime epoch datetime utc ' +
  'utctime elapsed elapsedtime secondselapsed timeelapsed reltime zeit zeitstempel temps tiempo ' +
  'seconds sec secs millis ms micros us ns nanos date'
const COUNTERS = 'packetcounter samplecounter counter count sample samplenumber sampleindex index idx n seq'

/** Names that state their unit. Xsens counts in ticks of 0.1 ms. */
const IMPLIED: Record<string, TimeUnit> = {
  ...{ sampletimefine: '0.1ms', timefine: '0.1ms', secondselapsed: 's', seconds: 's', sec: 's', secs: 's' },
  ...{ millis: 'ms', ms: 'ms', micros: 'us', us: 'us', ns: 'ns', nanos: 'ns' },
}

/** A column, or two, that may hold the time. */
export interface TimeColumn {
  name: string
  index: number
  /** In the column's own unit; NaN if the cell cannot be read. */
  raw: (cells: readonly string[]) => number
  unit?: TimeUnit
  /** Dates, times of day, or seconds and nanoseconds: `raw` gives seconds. */
  composite?: boolean
  counter?: boolean
}

export interface Timing {
  /** Undefined if the rows are simply counted. */
  column?: TimeColumn
  /** Makes a function to be called once for each sample or scan, in order. */
  clock: () => (cells: readonly string[]) => number
  description: string
  /** Set if the unit was inferred, and is not the second. */
  guessedUnit?: TimeUnit
  rateHz: number
  /** How many samples or scans it was judged by. */
  evidence?: number
}

export function timeColumn(table: Table, index: number, rows: string[][], counter = false): TimeColumn {
  const name = table.names[index] ?? ''
  if (rows.slice(0, 5).some((cells) => !Number.isNaN(parseClockTime(cells[index] ?? '')))) {
    return { name, index, raw: (cells) => parseClockTime(cells[index] ?? ''), unit: 's', composite: true }
  }
  const label = parseLabel(name)
  const vague = counter || /^(ticks?|counts?|utc|unix|epoch|-|#)?$/.test(label.unit ?? '')
  const factor = vague ? undefined : statedFactor({ index, label }, 'time')
  const stated = Object.entries(TIME_EXPONENTS).find(([, exponent]) => Number(`1e${exponent}`) === factor)
  const unit =
    (stated?.[0] as TimeUnit | undefined) ??
    (Object.hasOwn(IMPLIED, label.key) ? IMPLIED[label.key] : undefined)
  return { name, index, raw: (cells) => parseNumber(cells[index] ?? '', table.mark), unit, counter }
}

/** Whole seconds in one column and nanoseconds in another, as ROS keeps them. */
function splitStamp(table: Table, scope: Scope, rows: string[][], stem: string): TimeColumn[] {
  const find = (ending: string) =>
    scope.indices[
      scope.labels.findIndex(({ text }) =>
        new RegExp(`^${stem}(${ending})$`).test(text.toLowerCase().replace(/[^a-z]/g, '')),
      )
    ]
  const [index, nanos] = [find('secs?|seconds'), find('nsecs?|nanosec(onds)?|ns')]
  if (index === undefined || nanos === undefined) return []
  const at = (cells: readonly string[], column: number) => parseNumber(cells[column] ?? '', table.mark)
  // Otherwise each column is the whole time, in its own unit.
  if (rows.some((cells) => at(cells, index) % 1 > 0 || at(cells, nanos) > 1e9)) return []
  const raw = (cells: readonly string[]) => at(cells, index) + at(cells, nanos) / 1e9
  return [{ name: `${table.names[index]} + ${table.names[nanos]}`, index, raw, unit: 's', composite: true }]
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
  const counter =
    sensor === 'imu'
      ? scopes.map((scope) => columnIn(scope, COUNTERS)).find((index) => index !== undefined)
      : undefined
  return [
    ...(request.stamps === 'receive' ? [] : stamps),
    ...times,
    ...(counter === undefined ? [] : [timeColumn(table, counter, rows, true)]),
  ]
}

function statedRateHz({ preamble }: Table): number | undefined {
  const pattern =
    /(?:rate|frequency|\bfs|\bodr)\W{0,8}(\d+(?:[.,]\d+)?)\W{0,3}(k?)hz|(?:rate|frequency)\W{1,3}(k?)hz\W{1,8}(\d+(?:[.,]\d+)?)/i
  const match = pattern.exec(preamble.join('\n'))
  const rate = match && Number((match[1] ?? match[4])?.replace(',', '.')) * (match[2] || match[3] ? 1000 : 1)
  return rate && rate > 0 ? rate : undefined
}

function counting(column: TimeColumn | undefined, rateHz: number): Timing {
  const clock = () => {
    const unwrap = unwrapper()
    let count = 0
    return (cells: readonly string[]) => {
      const value = column ? column.raw(cells) : count++
      return (value + unwrap(value)) / rateHz
    }
  }
  return {
    column,
    clock,
    rateHz,
    description: `${column ? `column "${column.name}"` : 'the order of the rows'} at ${rateHz} Hz`,
  }
}

export function stamped(table: Table, column: TimeColumn, unit: TimeUnit, step: number): Timing {
  const exponent = TIME_EXPONENTS[unit]
  const perSecond = Number(`1e${-exponent}`)
  const clock = () => {
    const unwrap = unwrapper()
    return (cells: readonly string[]) => {
      const value = column.raw(cells)
      const added = unwrap(value)
      if (exponent === 0 || added > 0 || Number.isNaN(value)) return (value + added) / perSecond
      // Moving the decimal point in the text rounds only once, even for nanoseconds beyond 2⁵³.
      const [digits, power = 0] = (numberText(cells[column.index] ?? '', table.mark) ?? '').split(/e/i)
      return Number(`${digits}e${Number(power) + exponent}`)
    }
  }
  return {
    column,
    clock,
    rateHz: perSecond / step,
    description: `column "${column.name}"${column.composite ? '' : ` in ${unit}`}`,
  }
}

/**
 * Settles which column is the time and in what unit. `timesOf` gives a column's values for the sample's
 * successive samples or scans. Throws a `UserError` whose message continues "In FILE, ".
 */
export function findTiming(
  table: Table,
  columns: TimeColumn[],
  timesOf: (column: TimeColumn) => number[],
  sensor: Sensor,
  request: RecordingRequest,
): Timing {
  const flaggedHz = request[`${sensor}RateHz`]
  const flaggedUnit = request[`${sensor}TimeUnit`]
  const rateHz = flaggedHz ?? (sensor === 'imu' ? statedRateHz(table) : undefined)
  const rateFlag = `--${sensor}-rate HZ`
  const working = columns
    .map((column) => ({ column, times: timesOf(column) }))
    .filter(({ times }) => times.length > 0 && (times.length < 2 || typicalStep(times) > 0))
  const counts = ({ column, times }: (typeof working)[number]) =>
    column.counter === true ||
    (!column.unit && times.every(Number.isInteger) && Math.abs(typicalStep(times) - 1) < 0.3)
  if (flaggedHz !== undefined) return counting(working.find(counts)?.column, flaggedHz)

  let doubt: string | undefined
  for (const candidate of working) {
    const { column, times } = candidate
    const name = `"${printable(column.name)}"`
    if (counts(candidate) && rateHz !== undefined && !flaggedUnit) return counting(column, rateHz)
    const step = typicalStep(times)
    const unit = column.composite ? 's' : (flaggedUnit ?? column.unit ?? inferTimeUnit(times, sensor))
    if (column.counter) doubt ??= `${name} only counts. State the rate with ${rateFlag}.`
    else if (!unit) {
      doubt ??=
        `${name} advances by ${Number(step.toPrecision(3))} at a time, which does not show its unit. State it with ` +
        `--${sensor}-time-unit (s, ms, 0.1ms, us or ns), or if it only counts, the rate with ${rateFlag}.`
    } else if (
      clockFault(
        times.map((time) => time * 10 ** TIME_EXPONENTS[unit]),
        sensor,
      )
    ) {
      doubt ??=
        `the times in ${name} are too coarse or barely advance; a spreadsheet may have rounded them. Export them ` +
        `with all their digits, correct --${sensor}-time-unit, or count the rows with ${rateFlag}.`
    } else {
      const guessed = !flaggedUnit && !column.unit && unit !== 's'
      return {
        ...stamped(table, column, unit, step),
        evidence: times.length,
        ...(guessed && { guessedUnit: unit }),
      }
    }
  }
  if (columns.length === 0 && rateHz !== undefined) return counting(undefined, rateHz)
  const remedy = `Name the time column with --${sensor}-fields t=NAME, or state the ${SENSOR_NAMES[sensor]}'s rate with ${rateFlag}.`
  const [first] = columns
  if (!first) throw new UserError(`no time column is among ${listOf(table.names)}. ${remedy}`)
  const cells = table.sample[0] ?? []
  const fault = Number.isNaN(first.raw(cells))
    ? 'holds neither plain numbers nor ISO times'
    : 'does not advance; a spreadsheet may have rounded it'
  const example = printable(cells[first.index] ?? '')
  throw new UserError(doubt ?? `"${printable(first.name)}" (such as "${example}") ${fault}. ${remedy}`)
}
