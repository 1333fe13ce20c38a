import type { InputFile } from '../files/InputFile.ts'

export const OP = { message: 2, bagHeader: 3, index: 4, chunk: 5, chunkInfo: 6, connection: 7 }

/** Real record headers hold a few short fields. */
const MAX_HEADER_BYTES = 1 << 16

/** Length-prefixed `name=value` pairs. Looked up in place, as there is one set for every message. */
export class Fields {
  readonly #bytes: Buffer
  readonly #start: number
  readonly #end: number
  #valueEnd = 0

  constructor(bytes: Buffer, start = 0, end = bytes.length) {
    this.#bytes = bytes
    this.#start = start
    this.#end = end
  }

  /** NaN if the field is missing or too short. */
  uint(name: string, size: 1 | 4, skip = 0): number {
    const at = this.#find(name)
    return at >= 0 && at + skip + size <= this.#valueEnd ? this.#bytes.readUIntLE(at + skip, size) : NaN
  }

  text(name: string): string {
    const at = this.#find(name)
    return at < 0 ? '' : this.#bytes.toString('utf8', at, this.#valueEnd)
  }

  #find(name: string): number {
    const bytes = this.#bytes
    for (let at = this.#start; at + 4 <= this.#end; at = this.#valueEnd) {
      this.#valueEnd = at + 4 + bytes.readUInt32LE(at)
      if (this.#valueEnd > this.#end) break
      let i = 0
      while (i < name.length && bytes[at + 4 + i] === name.charCodeAt(i)) i++
      if (i === name.length && bytes[at + 4 + i] === 0x3d && at + 5 + i <= this.#valueEnd) return at + 5 + i
    }
    return -1
  }
}

export interface BagRecord {
  op: number
  fields: Fields
  /** Where its data lie. */
  start: number
  end: number
}

/** The record at `offset`, whose data may run past the end of `bytes`; undefined if its header does. */
export function recordIn(bytes: Buffer, offset: number): BagRecord | undefined {
  if (offset + 4 > bytes.length) return undefined
  const start = offset + 8 + bytes.readUInt32LE(offset)
  if (start > bytes.length) return undefined
  const fields = new Fields(bytes, offset + 4, start - 4)
  return { op: fields.uint('op', 1), fields, start, end: start + bytes.readUInt32LE(start - 4) }
}

export function recordAt(file: InputFile, position: number): BagRecord | undefined {
  const record = recordIn(file.read(position, 256), 0) ?? recordIn(file.read(position, MAX_HEADER_BYTES), 0)
  return record && { ...record, start: position + record.start, end: position + record.end }
}
