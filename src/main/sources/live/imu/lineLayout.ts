import { differences, median, range } from '../../../../shared/math/statistics.ts'
import { GRAVITY_MPS2 } from '../../../../shared/math/units.ts'
import type { FieldMapping, ImuRole } from '../../../../shared/RecordingRequest.ts'
import { UserError } from '../../../../shared/UserError.ts'
import { mappedColumn } from '../../fields/columns.ts'
import { imuLayout, type ImuLayout } from '../../fields/imuLayout.ts'
import { parseLabel, type Label } from '../../fields/labels.ts'
import { unwrapper } from '../../fields/timeUnits.ts'

const NAME_THEM =
  'Print a header line at the start, or name the columns with --imu-fields t=1,wx=2,wy=3,wz=4,ax=5,ay=6,az=7'

export interface LineLayout {
  imu: ImuLayout
  /** The time or counter, if there is one. */
  time?: { index: number; label: Label }
  /** Whether the columns were told apart by their values alone. */
  isGuessed: boolean
}

type Rows = readonly (readonly number[])[]

function risesSteadily(rows: Rows, index: number): boolean {
  const unwrap = unwrapper()
  const values = rows.map((row) => row[index] ?? NaN).map((value) => value + unwrap(value))
  const steps = differences(Float64Array.from(values))
  const share = (test: (step: number) => boolean) => steps.filter(test).length / steps.length
  return share((step) => step >= 0) > 0.95 && share((step) => step > 0) > 0.4
}

/** An angle or a temperature may rise for a while too, so a clock must also be whole, first, or named as one. */
function timeColumn(labels: Label[], rows: Rows, taken: number[]): LineLayout['time'] {
  const span = (index: number) => Math.abs((rows.at(-1)?.[index] ?? 0) - (rows[0]?.[index] ?? 0))
  const [finest] = labels
    .map((label, index) => ({ index, label }))
    .filter(({ index }) => !taken.includes(index) && risesSteadily(rows, index))
    .filter(
      ({ index, label }) =>
        index === 0 || /^t$|time/.test(label.key) || rows.every((row) => Number.isInteger(row[index])),
    )
    .sort((a, b) => span(b.index) - span(a.index))
  return finest
}

/** Which three of six unnamed columns are the accelerometer's: those whose length stays near gravity. */
function byGravity(rows: Rows, columns: number[]): FieldMapping<ImuRole> {
  if (columns.length !== 6) {
    throw new UserError(
      `its lines have ${columns.length} unnamed values, where six are expected. ${NAME_THEM}.`,
    )
  }
  const miss = (triple: number[]) => {
    const lengths = rows.map((row) => Math.hypot(...triple.map((index) => row[index] ?? NaN)))
    return Math.min(
      ...[GRAVITY_MPS2, 1].map((g) => median(lengths.map((length) => Math.abs(length / g - 1)))),
    )
  }
  const [first, second] = [columns.slice(0, 3), columns.slice(3)]
  const [accel, gyro] = miss(first) < miss(second) ? [first, second] : [second, first]
  if (!(miss(accel) < 0.25 && miss(gyro) > 2 * miss(accel) + 0.02)) {
    throw new UserError(
      `its values do not show which are the accelerometer's. Send m/s² or g, not raw counts, and hold the rig still. ${NAME_THEM}.`,
    )
  }
  const roles = ['wx', 'wy', 'wz', 'ax', 'ay', 'az']
  return Object.fromEntries([...gyro, ...accel].map((index, i) => [roles[i] ?? '', String(index + 1)]))
}

/** From the column names, if there are any, and some rows. Throws a `UserError` that continues "…, but ". */
export function lineLayout(
  names: string[] | undefined,
  rows: Rows,
  mapping: FieldMapping<ImuRole>,
): LineLayout {
  const columns = range(rows[0]?.length ?? 0)
  const labels = (names ?? columns.map((index) => `column ${index + 1}`)).map(parseLabel)
  const timeAmong = (taken: number[]) =>
    mapping.t === undefined ? timeColumn(labels, rows, taken) : mappedColumn(labels, mapping.t, 'imu')
  if (names || Object.keys(mapping).some((role) => role !== 't')) {
    const imu = imuLayout(labels, mapping)
    return { imu, time: timeAmong(imu.values.map(({ index }) => index)), isGuessed: false }
  }
  const numeric = columns.filter((index) => rows.some((row) => !Number.isNaN(row[index])))
  const time = timeAmong(numeric.length === 6 ? numeric : [])
  const values = numeric.filter((index) => index !== time?.index)
  return { imu: imuLayout(labels, byGravity(rows, values)), time, isGuessed: true }
}
