import type { RecordingRequest, Sensor, TimeUnit } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import {
  clockFault,
  inferTimeUnit,
  isTooSlow,
  TIME_EXPONENTS,
  typicalStep,
  unwrapper,
} from '../fields/timeUnits.ts'
import { listOf, excerpt, SENSOR_NAMES } from '../wording.ts'
import { numberText } from './cells.ts'
import type { Table } from './Table.ts'
import type { TimeColumn } from './timeColumn.ts'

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

/** A column with its values for the sample's successive samples or scans. */
interface Trial {
  column: TimeColumn
  times: number[]
}

/** Whether it counts in ones. Unless it is `expected` to, it must also skip few numbers. */
const counts = ({ column, times }: Trial, expected = column.counter): boolean =>
  times.every(Number.isInteger) &&
  times.some((time, i) => time - 1 === times[i - 1]) &&
  (expected === true || (!column.unit && typicalStep(times) < 1.3))

/** The column as a clock, or why it cannot be one. */
function judge(
  table: Table,
  { column, times }: Trial,
  sensor: Sensor,
  flagged: TimeUnit | undefined,
): Timing | string {
  const name = `"${excerpt(column.name)}"`
  const [unitFlag, rateFlag] = [`--${sensor}-time-unit`, `--${sensor}-rate HZ`]
  if (column.counter) return `${name} only counts. State the rate with ${rateFlag}.`
  const step = typicalStep(times)
  // Xsens's ticks share their name with its DOT's microseconds.
  const than = column.customary && column.unit === '0.1ms' ? 'usual' : 'possible'
  const named = column.unit && isTooSlow(step, column.unit, sensor, than) ? undefined : column.unit
  const contradicted = column.unit && !named && !column.customary
  const unit = column.composite
    ? 's'
    : (flagged ?? named ?? (contradicted ? undefined : inferTimeUnit(times, sensor)))
  if (!unit) {
    return (
      `${name} advances by ${Number(step.toPrecision(3))} at a time, which does not ${contradicted ? 'fit' : 'show'} its unit. ` +
      `State that with ${unitFlag} (s, ms, 0.1ms, us or ns), or if it only counts, the rate with ${rateFlag}.`
    )
  }
  const seconds = times.map((time) => time * 10 ** TIME_EXPONENTS[unit])
  // Whole seconds would merge several scans into one.
  const whole = !flagged && unit === 's' && times.length > 1 && times.every(Number.isInteger)
  if (whole || clockFault(seconds, sensor)) {
    return (
      `the times in ${name} are too coarse or barely advance; a spreadsheet may have rounded them. ` +
      `Export them with all their digits, correct ${unitFlag}, or count the rows with ${rateFlag}.`
    )
  }
  const guessed = !flagged && !named && unit !== 's'
  return {
    ...stamped(table, column, unit, step),
    evidence: times.length,
    ...(guessed && { guessedUnit: unit }),
  }
}

function noTime(table: Table, first: TimeColumn | undefined, sensor: Sensor): string {
  const remedy = `Name the time column with --${sensor}-fields t=NAME, or state the ${SENSOR_NAMES[sensor]}'s rate with --${sensor}-rate HZ.`
  if (!first) return `no time column is among ${listOf(table.names)}. ${remedy}`
  const cells = table.sample[0] ?? []
  const fault = Number.isNaN(first.raw(cells))
    ? 'holds neither plain numbers nor ISO times'
    : 'does not advance; a spreadsheet may have rounded it'
  return `"${excerpt(first.name)}" (such as "${excerpt(cells[first.index] ?? '')}") ${fault}. ${remedy}`
}

/** Settles which column is the time and in what unit. Throws a `UserError` whose message continues "In FILE, ". */
export function findTiming(
  table: Table,
  columns: TimeColumn[],
  timesOf: (column: TimeColumn) => number[],
  sensor: Sensor,
  request: RecordingRequest,
): Timing {
  const trials = columns
    .map((column) => ({ column, times: timesOf(column) }))
    .filter(({ times }) => times.length === 1 || typicalStep(times) > 0)
  const flaggedHz = request[`${sensor}RateHz`]
  if (flaggedHz !== undefined) {
    const mapped = request[`${sensor}Fields`]?.t !== undefined
    return counting(trials.find((trial) => counts(trial, mapped || undefined))?.column, flaggedHz)
  }
  const flaggedUnit = request[`${sensor}TimeUnit`]
  const statedHz = sensor === 'imu' && !flaggedUnit ? statedRateHz(table) : undefined
  let doubt: string | undefined
  for (const trial of trials) {
    const timing =
      statedHz !== undefined && counts(trial)
        ? counting(trial.column, statedHz)
        : judge(table, trial, sensor, flaggedUnit)
    if (typeof timing !== 'string') return timing
    doubt ??= timing
  }
  if (columns.length === 0 && statedHz !== undefined) return counting(undefined, statedHz)
  throw new UserError(doubt ?? noTime(table, columns[0], sensor))
}
