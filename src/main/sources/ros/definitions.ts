import { UserError } from '../../../shared/UserError.ts'
import { checkLimit } from '../limits.ts'
import { excerpt } from '../wording.ts'
import { plainType } from './values.ts'
import { VENDOR_DEFINITIONS } from './vendorDefinitions.ts'

/** How a topic's messages are serialised. */
export interface Schema {
  type: string
  /** `ros1`, `cdr`, `json` or `ulog`. */
  encoding: string
  /** `.msg` or IDL text. Standard types and common radars' types may be left out, or the whole of it. */
  definition?: string
  /** `ros2idl` for IDL; anything else is taken as `.msg` text. */
  definitionEncoding?: string
}

export interface Field {
  name: string
  type: string
  isArray?: boolean
  /** For an array of fixed length. */
  arrayLength?: number
}

/** By full name, such as `sensor_msgs/Imu`. */
export type Types = Map<string, Field[]>

const FIELD = /^([\w/]+)(?:<=\d+)?(\[(?:(\d+)|<=\d+)?\])?\s+(\w+)\s*(=)?/
const TIMES = new Map([
  ['builtin_interfaces/Time', 'time'],
  ['builtin_interfaces/Duration', 'duration'],
])

/** Built-in types are in lower case; a message type without a package is in that of the type that uses it. */
function fullName(type: string, user: string): string {
  const plain = plainType(type)
  if (plain === 'Header') return 'std_msgs/Header'
  return TIMES.get(plain) ?? (/^[A-Z]\w*$/.test(plain) ? user.replace(/\w*$/, plain) : plain)
}

/** Read here, in place of a grammar library, because every bag needs it and start-up time counts. */
function parseMsg(text: string, root: string): Types {
  let [name, fields]: [string, Field[]] = [root, []]
  const types: Types = new Map([[name, fields]])
  for (const raw of text.split('\n')) {
    const line = raw.trim()
    if (line === '' || line.startsWith('#') || line.startsWith('==')) continue
    if (line.startsWith('MSG:')) {
      ;[name, fields] = [fullName(line.slice(4).trim(), root), []]
      types.set(name, fields)
      continue
    }
    const [, type, array, length, field, constant] = FIELD.exec(line) ?? []
    if (!type || !field) throw new Error(`"${line}" is not a field`)
    const arrayLength = length === undefined ? undefined : Number(length)
    if (!constant)
      fields.push({ name: field, type: fullName(type, name), isArray: Boolean(array), arrayLength })
  }
  return types
}

const typesOf = (
  definitions: { name?: string; definitions: (Field & { isConstant?: boolean })[] }[],
): Types =>
  new Map(
    definitions.map(({ name = '', definitions: fields }) => [
      plainType(name),
      fields
        .filter(({ isConstant }) => !isConstant)
        .map((field) => ({ ...field, type: fullName(field.type, name) })),
    ]),
  )

async function ownTypes({ definition, definitionEncoding }: Schema, root: string): Promise<Types> {
  if (!definition?.trim()) {
    const text = VENDOR_DEFINITIONS.get(root)
    return text === undefined ? new Map() : parseMsg(text.replaceAll(';', '\n'), root)
  }
  checkLimit('definitionBytes', definition.length, `The definition of ${excerpt(root)}`)
  if (definitionEncoding !== 'ros2idl') return parseMsg(definition, root)
  return typesOf((await import('@foxglove/ros2idl-parser')).parseRos2idl(definition))
}

export async function loadTypes(schema: Schema): Promise<Types> {
  const root = plainType(schema.type)
  const own = await ownTypes(schema, root)
  const lacks = ({ type }: Field) => type.includes('/') && !own.has(type)
  if (own.has(root) && ![...own.values()].flat().some(lacks)) return own
  const standard = (await import('@foxglove/rosmsg-msgs-common')).default
  const types = new Map([
    ...typesOf(Object.values(standard[schema.encoding === 'cdr' ? 'ros2humble' : 'ros1'])),
    ...own,
  ])
  if (types.has(root)) return types
  throw new UserError(
    `The recording does not define ${excerpt(root)}. Give that type's definition with --message-definition FILE.msg.`,
  )
}
