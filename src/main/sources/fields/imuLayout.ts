import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { FieldMapping, ImuRole } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import type { ImuSample } from '../../engine/samples.ts'
import type { Notes } from '../Notes.ts'
import { listOf, excerpt } from '../wording.ts'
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
      'rotrate rotvel angvelocity angularspeed gyrorate turnrate drehrate omega wrss gyroraw rawgyro w rate as g',
  },
  {
    role: 'a',
    quantity: 'accel',
    names:
      'accelerometer accel acc acceleration accl linearacceleration linearaccel linearacc linaccel linacc ' +
      'specificforce beschleunigung arss accelraw accraw rawaccel a alpha freeacceleration freeaccel freeacc useracceleration',
  },
] as const

const GYRO_WORD = /gyr(o(scope)?)?|angular_?(vel(ocity)?|rate)/i
const ACCEL_WORD = /(linear_?)?acc(el(eration|erometer)?|(?![a-z]))/i
/** As in `Vector3Stamped`, `TwistStamped`, `AccelStamped` and PX4's messages. */
const PLAIN_STEMS = {
  gyro: ['vector', 'twistangular', 'xyz', ''],
  accel: ['vector', 'accellinear', 'xyz', ''],
}

export interface ImuLayout {
  columns: Columns<ImuRole>
  /** Gyro x, y, z, then accelerometer x, y, z; the factors lead to SI units. */
  values: (Column & { factor: number })[]
}

export type ImuHalf = 'gyro' | 'accel'

/** Throws a `UserError` whose message continues a sentence such as "In FILE, ". */
export function imuLayout(labels: readonly Label[], mapping: FieldMapping<ImuRole> = {}): ImuLayout {
  const [gyro, accel] = [halfLayout(labels, 'gyro', mapping), halfLayout(labels, 'accel', mapping)]
  return { columns: { ...gyro.columns, ...accel.columns }, values: [...gyro.values, ...accel.values] }
}

/** What the name of a topic, type or file says it holds, if only one of the two. */
export function halfNamedBy(name: string): ImuHalf | undefined {
  const [gyro, accel] = [GYRO_WORD.test(name), ACCEL_WORD.test(name)]
  return gyro === accel ? undefined : gyro ? 'gyro' : 'accel'
}

/** The three values of one sensor. Where the source `isNamed` for it, plain x, y and z will do. Throws like `imuLayout`. */
export function halfLayout(
  labels: readonly Label[],
  half: ImuHalf,
  mapping: FieldMapping<ImuRole> = {},
  isNamed = false,
): ImuLayout {
  const { role, quantity, names } = SENSORS[half === 'gyro' ? 0 : 1]
  const columns: Columns<ImuRole> = {}
  const named = (stem: string, axis: string) =>
    columnsNamed(labels, [stem + axis, axis + stem, `${axis}axis${stem}`, `${stem}${axis}axis`])
  // One name serves all three axes, so that they cannot come from different sets of columns.
  const stem = [...names.split(' '), ...(isNamed ? PLAIN_STEMS[half] : [])].find((name) =>
    AXES.some((axis) => named(name, axis).length > 0),
  )
  const found = AXES.map((axis) => {
    const name = mapping[`${role}${axis}`]
    const column =
      name === undefined
        ? onlyColumn(stem === undefined ? [] : named(stem, axis), role + axis, 'imu')
        : mappedColumn(labels, name, 'imu')
    if (column) return (columns[`${role}${axis}`] = column)
    throw new UserError(
      `no ${quantity === 'gyro' ? 'gyroscope' : 'accelerometer'} ${axis} column is among ` +
        `${listOf(labels.map(({ text }) => text))}. Name the columns with ` +
        '--imu-fields t=NAME,wx=NAME,wy=NAME,wz=NAME,ax=NAME,ay=NAME,az=NAME.',
    )
  })
  const factors = sharedFactors(found, quantity)
  return { columns, values: found.map((column, i) => ({ ...column, factor: factors[i] ?? 1 })) }
}

/** Gyros and accelerometers whose names are otherwise the same; or the only one of each. */
export function pairHalves<T extends { name: string }>(gyros: T[], accels: T[]): [gyro: T, accel: T][] {
  const rest = ({ name }: T) =>
    [GYRO_WORD, ACCEL_WORD]
      .reduce((text, word) => text.replace(new RegExp(word, 'gi'), ''), name)
      .toLowerCase()
  return gyros.flatMap((gyro) => {
    const accel =
      gyros.length * accels.length === 1 ? accels[0] : accels.find((one) => rest(one) === rest(gyro))
    return accel ? [[gyro, accel] as [T, T]] : []
  })
}

/** From the values of the layout's columns, in its order. */
export function imuSampleOf({ values }: ImuLayout, timeS: number, raw: readonly number[]): ImuSample {
  const at = (i: number) => (raw[i] ?? NaN) * (values[i]?.factor ?? 1)
  const vector = (i: number): Vec3 => [at(i), at(i + 1), at(i + 2)]
  return { kind: 'imu', timeS, gyroRadS: vector(0), accelMps2: vector(3) }
}

export function noteConversions({ columns, values }: ImuLayout, source: string, notes: Notes): void {
  SENSORS.filter(({ role }) => columns[`${role}x`]).forEach(({ quantity }, i) => {
    const converted = values.slice(3 * i, 3 * i + 3).find(({ factor, label }) => factor !== 1 && label.unit)
    if (!converted) return
    const [what, si] = quantity === 'gyro' ? ['Turn rates', 'rad/s'] : ['Accelerations', 'm/s²']
    const unit = excerpt(converted.label.unit ?? '')
    notes.add(
      `${quantity}-units`,
      'info',
      `${what} in ${source} are in ${unit}, by its header, and were converted to ${si}.`,
    )
  })
}
