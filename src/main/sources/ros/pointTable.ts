import { checkLimit } from '../limits.ts'
import { isMessage, MalformedMessage, member, numberOf, type Message } from './values.ts'

/** The points of one radar message, whatever its type. */
export interface PointTable {
  /** Empty if the message has no points and its type does not name them. */
  fields: string[]
  count: number
  valueAt: (point: number, field: number) => number
  /** Set when the message is a single point of a scan. */
  single?: { id: number; frame: number }
}

type Getter = (view: DataView, offset: number, littleEndian: boolean) => number

const INT16 = 3
/** By `sensor_msgs/PointField` datatype. */
const DATATYPES = new Map<unknown, [size: number, get: Getter]>([
  [1, [1, (view, at) => view.getInt8(at)]],
  [2, [1, (view, at) => view.getUint8(at)]],
  [INT16, [2, (view, at, little) => view.getInt16(at, little)]],
  [4, [2, (view, at, little) => view.getUint16(at, little)]],
  [5, [4, (view, at, little) => view.getInt32(at, little)]],
  [6, [4, (view, at, little) => view.getUint32(at, little)]],
  [7, [4, (view, at, little) => view.getFloat32(at, little)]],
  [8, [8, (view, at, little) => view.getFloat64(at, little)]],
])

/** rosbridge sends bytes as base64 in JSON. */
function bytesOf(data: unknown): Uint8Array {
  if (data instanceof Uint8Array) return data
  if (typeof data === 'string') return Buffer.from(data, 'base64')
  if (Array.isArray(data) && data.at(-1) === '...')
    throw new MalformedMessage('ros2 topic echo has shortened it; add --full-length')
  if (Array.isArray(data)) return Uint8Array.from(data, numberOf)
  throw new MalformedMessage('the cloud has no data')
}

function wholeNumber(value: unknown): number {
  const number = numberOf(value)
  if (Number.isInteger(number) && number >= 0) return number
  throw new MalformedMessage("the cloud's sizes are not whole numbers")
}

const nameOf = (field: unknown): string => {
  const name = member(field, 'name')
  return typeof name === 'string' ? name : ''
}

function packedCloud(cloud: Message, fields: unknown[]): PointTable {
  const data = bytesOf(cloud.data)
  const view = new DataView(data.buffer, data.byteOffset, data.length)
  const [width, height, step] = [
    wholeNumber(cloud.width),
    wholeNumber(cloud.height),
    wholeNumber(cloud.point_step),
  ]
  // Some drivers leave row_step unset.
  const rowStep = Math.max(wholeNumber(cloud.row_step), width * step)
  const count = width * height
  if (count > 0 && (height - 1) * rowStep + width * step > data.length) {
    throw new MalformedMessage('the cloud has fewer bytes than points')
  }
  const littleEndian = !cloud.is_bigendian
  const readers = fields.map((field) => {
    const datatype = member(field, 'datatype')
    const offset = wholeNumber(member(field, 'offset'))
    const [size, get] = DATATYPES.get(datatype) ?? []
    // As a 16-bit integer, SNR is TI's own: tenths of a decibel.
    const factor = datatype === INT16 && nameOf(field) === 'snr' ? 0.1 : 1
    return (start: number) => {
      if (!size || !get || offset + size > step) throw new MalformedMessage('a field does not fit its point')
      return get(view, start + offset, littleEndian) * factor
    }
  })
  return {
    fields: fields.map(nameOf),
    count,
    valueAt: (point, field) =>
      readers[field]?.(Math.floor(point / width) * rowStep + (point % width) * step) ?? NaN,
  }
}

const itemOf = (list: unknown, index: number): unknown =>
  Array.isArray(list) || ArrayBuffer.isView(list) ? (list as ArrayLike<unknown>)[index] : undefined

/** `sensor_msgs/PointCloud`: positions, and a channel for each further value. */
function channelCloud(points: unknown[], channels: unknown[]): PointTable {
  const axes = ['x', 'y', 'z']
  return {
    fields: [...axes, ...channels.map((channel, i) => nameOf(channel) || `channel${i}`)],
    count: points.length,
    valueAt: (point, field) =>
      numberOf(
        field < 3
          ? member(points[point], axes[field] ?? '')
          : itemOf(member(channels[field - 3], 'values'), point),
      ),
  }
}

/** The numbers in a point, with those one level down as `position.x`. */
function numericPaths(point: Message): string[][] {
  const isNumber = (value: unknown) =>
    value === null || typeof value === 'number' || typeof value === 'bigint'
  return Object.entries(point).flatMap(([name, value]) => {
    if (isNumber(value)) return [[name]]
    if (name === 'header' || !isMessage(value)) return []
    return Object.keys(value).flatMap((inner) => (isNumber(value[inner]) ? [[name, inner]] : []))
  })
}

function pointList(points: unknown[], count = points.length): PointTable {
  const paths = isMessage(points[0]) ? numericPaths(points[0]) : []
  return {
    fields: paths.map((path) => path.join('.')),
    count,
    valueAt: (point, field) => numberOf(paths[field]?.reduce(member, points[point])),
  }
}

/** Finds the points by the message's shape, so that vendors' own types need no list. */
export function pointTable(message: unknown): PointTable {
  if (!isMessage(message)) throw new MalformedMessage('it has no fields')
  const { fields, points, channels } = message
  if (Array.isArray(fields) && 'point_step' in message) {
    checkLimit('fieldsPerPoint', fields.length, 'The number of fields in a point')
    return packedCloud(message, fields)
  }
  if (Array.isArray(points) && Array.isArray(channels)) return channelCloud(points, channels)
  if ('point_id' in message) {
    const single = { id: numberOf(message.point_id), frame: numberOf(message.radar_frame_idx ?? 0) }
    return { ...pointList([message]), single }
  }
  const lists = Object.values(message).filter((value): value is unknown[] => Array.isArray(value))
  const list = lists.find((value) => isMessage(value[0])) ?? lists.find((value) => value.length === 0)
  if (!list) throw new MalformedMessage('it holds no list of points')
  // The ARS548 always sends 800 slots, and says how many are in use.
  const used = numberOf(message.list_numofdetections)
  return pointList(list, Number.isInteger(used) && used >= 0 ? Math.min(used, list.length) : list.length)
}
