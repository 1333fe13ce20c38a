import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import {
  TIME_UNITS,
  type FieldMapping,
  type ImuRole,
  type TimeUnit,
} from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { attempt } from '../attempt.ts'
import { scopesOf } from '../csv/scopes.ts'
import { mappedColumn, mappingOf } from '../fields/columns.ts'
import { halfLayout, halfNamedBy, imuLayout, type ImuHalf } from '../fields/imuLayout.ts'
import { parseLabel, unitFactor } from '../fields/labels.ts'
import { TIME_EXPONENTS } from '../fields/timeUnits.ts'
import { LIMITS } from '../limits.ts'
import { isStandardImu, type TopicInfo } from './topics.ts'
import { headerOf, isMessage, member, numberOf, vectorOf } from './values.ts'

type Read<T> = (message: unknown) => T

/** Where a topic's messages keep their values, as one of them shows. */
export interface ImuMessage {
  fields: string[]
  mapping: FieldMapping<string>
  gyro?: Read<Vec3>
  accel?: Read<Vec3>
  /** Unless the message's own header has it. The `unit` may be unknown. */
  time?: { field: string; raw: Read<number>; unit?: TimeUnit }
  /** It holds turns and changes of velocity over an interval, rather than rates. */
  isIntegrated?: boolean
  /** Why it has not both vectors. It continues a sentence such as "On TOPIC, ". */
  lack?: string
}

const MAX_DEPTH = 4
/** By `Label.key`, the time of the measurement before that of sending it. */
const TIMES = ['timestampsample', 'timestamp', 'utime', 'time', 'stamp', 't']
/** PX4's `accelerometer_timestamp_relative` when there is no acceleration. */
const PX4_INVALID = 0x7fffffff

/** The numbers in a message by their paths, with those of a list of three as `gyro[0]`. */
function numbersIn(
  value: unknown,
  path: string,
  read: Read<unknown>,
  into: Map<string, Read<number>>,
  depth = 0,
) {
  const isList = Array.isArray(value) || ArrayBuffer.isView(value)
  if (value === null || typeof value === 'number' || typeof value === 'bigint')
    into.set(path, (m) => numberOf(read(m)))
  else if (isList && (value as ArrayLike<unknown>).length === 3) {
    for (const i of [0, 1, 2])
      into.set(`${path}[${i}]`, (m) => numberOf((read(m) as ArrayLike<unknown> | undefined)?.[i]))
  } else if (isMessage(value) && depth < MAX_DEPTH) {
    for (const [name, inner] of Object.entries(value)) {
      if (into.size < LIMITS.fieldsPerPoint)
        numbersIn(inner, path ? `${path}.${name}` : name, (m) => member(read(m), name), into, depth + 1)
    }
  }
  return into
}

/** Finds gyro and accelerometer by their fields, so that vendors' own types need no list. */
export function imuMessage(
  message: unknown,
  topic: TopicInfo,
  mapping: FieldMapping<ImuRole> = {},
): ImuMessage {
  const numbers = numbersIn(message, '', (m) => m, new Map<string, Read<number>>())
  const fields = [...numbers.keys()]
  const readers = [...numbers.values()]
  const found: ImuMessage = { fields, mapping: {}, time: timeIn(message, numbers, topic, mapping.t) }
  const scopes = [...scopesOf(fields).values()]
  const take = (half: ImuHalf, among: typeof scopes, isNamed = false): boolean =>
    among.some(({ labels, indices }) => {
      const layout = attempt(() => halfLayout(labels, half, mapping, isNamed))
      if (layout instanceof UserError) return false
      const axes = layout.values.map(({ index, factor }) => ({ read: readers[indices[index] ?? -1], factor }))
      found[half] = (m) => vec3.at(axes.map(({ read, factor }) => (read?.(m) ?? NaN) * factor))
      Object.assign(found.mapping, mappingOf(layout.columns))
      return true
    })
  const whole = scopes.find(({ labels }) => !(attempt(() => imuLayout(labels, mapping)) instanceof UserError))
  if (whole) for (const half of ['gyro', 'accel'] as const) take(half, [whole])
  else if (
    ['delta_angle[2]', 'delta_velocity[2]', 'delta_angle_dt', 'delta_velocity_dt'].every((name) =>
      numbers.has(name),
    )
  ) {
    const rateOf =
      (name: string): Read<Vec3> =>
      (m) =>
        vec3.scale(
          vec3.at([0, 1, 2].map((i) => numbers.get(`${name}[${i}]`)?.(m) ?? NaN)),
          1e6 / numberOf(member(m, `${name}_dt`)),
        )
    return { ...found, gyro: rateOf('delta_angle'), accel: rateOf('delta_velocity'), isIntegrated: true }
  } else {
    const named = halfNamedBy(topic.type) ?? halfNamedBy(topic.name)
    if (named) take(named, scopes.slice(0, 1), true)
    const error = attempt(() => imuLayout(fields.map(parseLabel), mapping))
    if (error instanceof UserError) found.lack = error.message.replaceAll('column', 'field')
  }
  const { accel } = found
  if (accel && numbers.has('accelerometer_timestamp_relative'))
    found.accel = (m) =>
      numberOf(member(m, 'accelerometer_timestamp_relative')) === PX4_INVALID ? vectorOf(null) : accel(m)
  return found
}

function timeIn(
  message: unknown,
  numbers: Map<string, Read<number>>,
  { type }: TopicInfo,
  mapped?: string,
): ImuMessage['time'] {
  const fields = [...numbers.keys()]
  if (mapped === undefined) {
    if (fields.some((name) => /^(header\.)?stamp\.secs?$/.test(name))) return undefined
    const inner = Object.keys(isMessage(message) ? message : {}).find(
      (name) => headerOf(member(message, name)).stampS > 0,
    )
    if (inner) return { field: `${inner}.header`, raw: (m) => headerOf(member(m, inner)).stampS, unit: 's' }
  }
  const labels = fields.map(parseLabel)
  const isSet = (field: string) => Boolean(numbers.get(field)?.(message))
  const candidates = TIMES.flatMap((key) => labels.filter((label) => label.key === key))
  const label =
    mapped === undefined
      ? (candidates.find(({ text }) => isSet(text)) ?? candidates[0])
      : mappedColumn(labels, mapped, 'imu').label
  const raw = label && numbers.get(label.text)
  if (!raw) return undefined
  const factor =
    /^(px4_msgs\/|ulog )/.test(type) || label.key === 'utime' ? 1e-6 : unitFactor('time', label.unit ?? '')
  return {
    field: label.text,
    raw,
    unit: TIME_UNITS.find((unit) => Number(`1e${TIME_EXPONENTS[unit]}`) === factor),
  }
}

/** A rig may remember the columns of a table, which say nothing about the standard message. */
export const mappingFor = (type: string, mapping: FieldMapping<ImuRole> | undefined) =>
  isStandardImu(type) ? undefined : mapping
