import { UserError } from '../../../shared/UserError.ts'
import type { Vec3 } from '../../engine/math/vec3.ts'
import type { ImuSample } from '../../engine/samples.ts'
import type { Notes } from '../Notes.ts'
import type { FieldMapping, ImuRole } from '../RecordingRequest.ts'
import { listOf, printable } from '../wording.ts'
import {
  columnsNamed,
  mappedColumn,
  onlyColumn,
  sharedFactors,
  type Column,
  type Columns,
} from './columns.ts'
import type { Label } from './labels.ts'

const AXES = ['x', 'y', 'z'] as const

/** By `Label.key` without the axis, the most telling first. Gravity-free ones come last, for the engine to name. */
const SENSORS = [
  {
    role: 'w',
    quantity: 'gyro',
    names:
      'gyroscope gyro gyr angularvelocity angularrate angularvel angvel angrate rotationrate rateofturn ' +
      'turnrate drehrate omega wrss gyroraw rawgyro w rate as g',
  },
  {
    role: 'a',
    quantity: 'accel',
    names:
      'accelerometer accel acc acceleration accl linearacceleration linearaccel linearacc linaccel linacc ' +
      'specificforce beschleunigung arss accelraw accraw rawaccel a alpha freeacceleration freeaccel freeacc useracceleration',
  },
] as const

export interface ImuLayout {
  columns: Columns<ImuRole>
  /** Gyro x, y, z, then accelerometer x, y, z; the factors lead to SI units. */
  values: (Column & { factor: number })[]
}

/** Throws a `UserError` whose message continues a sentence such as "In FILE, ". */
export function imuLayout(labels: readonly Label[], mapping: FieldMapping<ImuRole> = {}): ImuLayout {
  const columns: Columns<ImuRole> = {}
  const values = SENSORS.flatMap(({ role, quantity, names }) => {
    const named = (stem: string, axis: string) =>
      columnsNamed(labels, [stem + axis, axis + stem, `${axis}axis${stem}`, `${stem}${axis}axis`])
    // One name serves all three axes, so that they cannot come from different sets of columns.
    const stem = names.split(' ').find((name) => AXES.some((axis) => named(name, axis).length > 0))
    const found = AXES.map((axis) => {
      const name = mapping[`${role}${axis}`]
      const column =
        name === undefined
          ? onlyColumn(stem ? named(stem, axis) : [], role + axis, 'imu')
          : mappedColumn(labels, name, 'imu')
      if (column) return (columns[`${role}${axis}`] = column)
      throw new UserError(
        `no ${quantity === 'gyro' ? 'gyroscope' : 'accelerometer'} ${axis} column is among ` +
          `${listOf(labels.map(({ text }) => text))}. Name the columns with ` +
          '--imu-fields t=NAME,wx=NAME,wy=NAME,wz=NAME,ax=NAME,ay=NAME,az=NAME.',
      )
    })
    const factors = sharedFactors(found, quantity)
    return found.map((column, i) => ({ ...column, factor: factors[i] ?? 1 }))
  })
  return { columns, values }
}

/** From the values of the layout's columns, in its order. */
export function imuSampleOf({ values }: ImuLayout, timeS: number, raw: readonly number[]): ImuSample {
  const at = (i: number) => (raw[i] ?? NaN) * (values[i]?.factor ?? 1)
  const vector = (i: number): Vec3 => [at(i), at(i + 1), at(i + 2)]
  return { kind: 'imu', timeS, gyroRadS: vector(0), accelMps2: vector(3) }
}

export function noteConversions({ values }: ImuLayout, source: string, notes: Notes): void {
  SENSORS.forEach(({ quantity }, i) => {
    const converted = values.slice(3 * i, 3 * i + 3).find(({ factor, label }) => factor !== 1 && label.unit)
    if (!converted) return
    const [what, si] = quantity === 'gyro' ? ['Turn rates', 'rad/s'] : ['Accelerations', 'm/s²']
    const unit = printable(converted.label.unit ?? '')
    notes.add(
      `${quantity}-units`,
      'info',
      `${what} in ${source} are in ${unit}, by its header, and were converted to ${si}.`,
    )
  })
}
