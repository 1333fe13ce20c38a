import { messageOf, UserError } from '../../../shared/UserError.ts'
import { unpackMessage } from '../files/decompress.ts'
import { checkLimit } from '../limits.ts'
import { excerpt } from '../wording.ts'
import { Cursor } from './Cursor.ts'
import { loadTypes, type Field, type Schema, type Types } from './definitions.ts'
import { MalformedMessage, plainType, type Message } from './values.ts'

/** Throws `MalformedMessage`. Byte arrays in the result are views of `bytes`. */
export type MessageDecoder = (bytes: Uint8Array) => unknown

type Read = (cursor: Cursor) => unknown

const utf8 = new TextDecoder()
const uint8: Read = (c) => c.view.getUint8(c.take(1))
const uint32: Read = (c) => c.view.getUint32(c.take(4), c.littleEndian)
const int32: Read = (c) => c.view.getInt32(c.take(4), c.littleEndian)

const PRIMITIVES = new Map<string, Read>([
  ['bool', uint8],
  ['uint8', uint8],
  ['char', uint8],
  ['byte', uint8],
  ['int8', (c) => c.view.getInt8(c.take(1))],
  ['int16', (c) => c.view.getInt16(c.take(2), c.littleEndian)],
  ['uint16', (c) => c.view.getUint16(c.take(2), c.littleEndian)],
  ['int32', int32],
  ['uint32', uint32],
  ['int64', (c) => Number(c.view.getBigInt64(c.take(8), c.littleEndian))],
  ['uint64', (c) => Number(c.view.getBigUint64(c.take(8), c.littleEndian))],
  ['float32', (c) => c.view.getFloat32(c.take(4), c.littleEndian)],
  ['float64', (c) => c.view.getFloat64(c.take(8), c.littleEndian)],
  ['time', (c) => ({ sec: uint32(c), nanosec: uint32(c) })],
  ['duration', (c) => ({ sec: int32(c), nanosec: int32(c) })],
  ['string', readString],
])

function readString(cursor: Cursor): string {
  const bytes = cursor.bytes(cursor.length())
  return utf8.decode(bytes[bytes.length - 1] === 0 ? bytes.subarray(0, -1) : bytes)
}

function arrayReader({ name, type, arrayLength }: Field, element: Read): Read {
  // Nothing reads covariances, and they are most of an IMU's message: they are stepped over.
  if (type === 'float64' && arrayLength && name.endsWith('covariance'))
    return (cursor) => void cursor.take(8, arrayLength)
  if (element === uint8) return (cursor) => cursor.bytes(arrayLength ?? cursor.length())
  return (cursor) => {
    const length = arrayLength ?? cursor.length()
    cursor.spend(length)
    const values: unknown[] = []
    for (let i = 0; i < length; i++) values.push(element(cursor))
    return values
  }
}

/** Composes readers from the functions above: a definition picks among them, and never becomes code. */
function composeReader(root: string, types: Types, cdr: boolean): Read {
  const composed = new Map<string, { read: Read; height: number }>()
  const compose = (type: string, depth: number): { read: Read; height: number } => {
    const known = composed.get(type)
    checkLimit('nesting', depth + (known?.height ?? 0), `The nesting of ${excerpt(root)}`)
    if (known) return known
    const primitive = PRIMITIVES.get(type)
    if (primitive) return { read: primitive, height: 0 }
    const fields = types.get(type)
    if (!fields) throw new Error(`it lacks the type ${type}`)
    let height = 1
    const members = fields.map((field) => {
      const element = compose(field.type, depth + 1)
      height = Math.max(height, element.height + 1)
      const name = field.name === '__proto__' ? '_proto' : field.name
      return { name, read: field.isArray ? arrayReader(field, element.read) : element.read }
    })
    const read: Read = (cursor) => {
      cursor.spend(members.length)
      // ROS 2 gives an empty type one byte.
      if (cdr && members.length === 0) cursor.take(1)
      const message: Message = {}
      for (const field of members) message[field.name] = field.read(cursor)
      return message
    }
    composed.set(type, { read, height })
    return { read, height }
  }
  return compose(root, 0).read
}

function decodeJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(utf8.decode(bytes))
  } catch {
    throw new MalformedMessage('it is not JSON')
  }
}

/** Throws `UserError` if messages of this schema cannot be read at all. */
export async function messageDecoder(schema: Schema): Promise<MessageDecoder> {
  const { encoding } = schema
  const type = excerpt(schema.type)
  const limited = (decode: MessageDecoder) => (bytes: Uint8Array) => {
    checkLimit('sensorMessageBytes', bytes.length, `The size of a ${type} message`)
    return decode(bytes)
  }
  if (encoding === 'json') return limited(decodeJson)
  if (encoding === 'ulog') return (await import('./ulogDecoder.ts')).ulogDecoder(schema)
  if (encoding !== 'ros1' && encoding !== 'cdr') {
    throw new UserError(`${type} is encoded as "${excerpt(encoding)}". Record it as ROS 1, CDR or JSON.`)
  }
  try {
    const read = composeReader(plainType(schema.type), await loadTypes(schema), encoding === 'cdr')
    return limited((bytes) => {
      const cursor = new Cursor(encoding === 'cdr' ? unpackMessage(bytes, type) : bytes, encoding)
      const message = read(cursor)
      // More than padding left over means that the values came from the wrong places.
      if (cursor.remaining > (encoding === 'cdr' ? 7 : 0)) {
        throw new MalformedMessage('it is longer than its definition')
      }
      return message
    })
  } catch (cause) {
    if (cause instanceof UserError) throw cause
    const reason = excerpt(messageOf(cause).split('\n')[0] ?? '')
    throw new UserError(
      `The definition of ${type} cannot be understood (${reason}). Supply a sound one with --message-definition FILE.msg.`,
      { cause },
    )
  }
}
