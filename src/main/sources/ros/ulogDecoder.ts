import ulog, { type MessageDefinition } from '@foxglove/ulog'
import { UserError } from '../../../shared/UserError.ts'
import { checkLimit } from '../limits.ts'
import { excerpt } from '../wording.ts'
import type { Schema } from './definitions.ts'
import { MalformedMessage } from './values.ts'

/** A record's length has 16 bits. */
const MAX_BYTES = 0xffff

/** The schema's `definition` has one format a line, the message's own first. */
export function ulogDecoder({ type, definition = '' }: Schema): (bytes: Uint8Array) => unknown {
  const formats = definition.split('\n').flatMap((line) => ulog.parseMessageDefinition(line) ?? [])
  const byName = new Map(formats.map((format) => [format.name, format]))
  const [root] = formats
  const unsound = new UserError(`The log's format of ${excerpt(type)} is damaged. Copy the log again.`)
  const checked = new Set<MessageDefinition>()
  // The library would follow a circle of formats for ever.
  const check = (format: MessageDefinition | undefined, depth: number): void => {
    if (!format?.fields.length) throw unsound
    checkLimit('nesting', depth, `The nesting of ${excerpt(type)}`)
    if (checked.has(format)) return
    for (const field of format.fields) if (field.isComplex) check(byName.get(field.type), depth + 1)
    checked.add(format)
  }
  check(root, 0)
  if (!root || !(ulog.messageSize(root, byName) <= MAX_BYTES)) throw unsound
  return (bytes) => {
    try {
      return ulog.parseMessage(root, byName, new DataView(bytes.buffer, bytes.byteOffset, bytes.length))
    } catch {
      throw new MalformedMessage('it does not fit its format')
    }
  }
}
