import type { InputFile } from '../files/InputFile.ts'
import { checkLimit } from '../limits.ts'
import type { Pace } from '../Pace.ts'
import type { Schema } from '../ros/definitions.ts'
import { openChunkedLog, type Chunk, type VisitMessage } from './chunkedLog.ts'
import type { MessageLog, Topic } from './MessageLog.ts'

const MAGIC_BYTES = 8
const OP = { footer: 2, schema: 3, channel: 4, message: 5, chunk: 6, messageIndex: 7 }
/** An opcode and a length. */
const PREFIX_BYTES = 9
const MESSAGE_HEADER_BYTES = 22
/** Messages outside chunks are read in runs of about this size. */
const RUN_BYTES = 1 << 20

const uint64 = (bytes: Buffer, at: number) => bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32

/** Length-prefixed strings one after another; undefined if they run past the end. */
function strings(bytes: Buffer, at: number, count: number): string[] | undefined {
  if (count === 0) return []
  const end = at + 4 <= bytes.length ? at + 4 + bytes.readUInt32LE(at) : Infinity
  const rest = end <= bytes.length ? strings(bytes, end, count - 1) : undefined
  return rest && [bytes.toString('utf8', at + 4, end), ...rest]
}

/** From the first bytes of a chunk record's body, which starts at `start`. */
function chunkOf(body: Buffer, start: number, end: number): Chunk | undefined {
  const [compression] = strings(body, 28, 1) ?? []
  if (compression === undefined) return undefined
  const records = start + 32 + body.readUInt32LE(28)
  if (records - start + 8 > body.length) return undefined
  const last = Math.min(end, records + 8 + uint64(body, records - start))
  return {
    start: records + 8,
    end: last,
    compression,
    size: uint64(body, 16),
    crc: body.readUInt32LE(24),
    channels: [],
  }
}

export function openMcap(path: string, fileName: string, pace: Pace): Promise<MessageLog> {
  const schemas = new Map<number, Omit<Schema, 'encoding'>>()
  const topics = new Map<number, Topic>()

  function describe(op: number, body: Buffer): void {
    const texts = op === OP.schema ? strings(body, 2, 3) : strings(body, 4, 2)
    if (!texts) return
    const [name = '', encoding = '', definition] = texts
    const id = body.readUInt16LE(0)
    const schemaId = body.readUInt16LE(2)
    const schema = schemaId === 0 ? { type: '' } : schemas.get(schemaId)
    if (op === OP.schema) schemas.set(id, { type: name, definitionEncoding: encoding, definition })
    else if (schema && !topics.has(id)) topics.set(id, { ...schema, name, encoding })
    checkLimit('topics', Math.max(topics.size, schemas.size), `The number of topics in ${fileName}`)
  }

  function* walk(file: InputFile, chunks: Chunk[]): Generator<number, 'whole' | 'cut'> {
    let run: Chunk | undefined
    for (let position = MAGIC_BYTES; ;) {
      yield position
      const head = file.read(position, 128)
      const op = head[0]
      if (!op || head.length < PREFIX_BYTES + 2) return 'cut'
      const start = position + PREFIX_BYTES
      const end = start + uint64(head, 1)
      const cut = end > file.size
      if (op === OP.chunk) {
        const chunk = chunkOf(head.subarray(PREFIX_BYTES), start, Math.min(end, file.size))
        if (!chunk) return 'cut'
        chunks.push({ ...chunk, cut })
      }
      if (cut) return 'cut'
      if (op === OP.footer) return end + MAGIC_BYTES >= file.size ? 'whole' : 'cut'
      const channel = head.readUInt16LE(PREFIX_BYTES)
      if (op === OP.message) {
        if (run?.end !== position || end - run.start > RUN_BYTES) {
          run = { start: position, end, compression: '', size: 0, channels: [] }
          chunks.push(run)
        }
        run.end = end
        if (!run.channels.includes(channel)) run.channels.push(channel)
      } else if (op === OP.messageIndex) {
        // Some writers index every channel, also those with no message in the chunk.
        if (end - start > 6) chunks.at(-1)?.channels.push(channel)
      } else if (op === OP.schema || op === OP.channel) {
        checkLimit('sensorMessageBytes', end - start, `The size of a topic's description in ${fileName}`)
        describe(op, file.read(start, end - start))
      }
      position = end
    }
  }

  function scan(bytes: Buffer, visit: VisitMessage): boolean {
    for (let offset = 0; offset < bytes.length;) {
      const op = bytes[offset]
      const start = offset + PREFIX_BYTES
      const end = start <= bytes.length ? start + uint64(bytes, offset + 1) : Infinity
      if (!op || end > bytes.length) return false
      if (op === OP.message) {
        if (end - start < MESSAGE_HEADER_BYTES) return false
        const logTime = bytes.readBigUInt64LE(start + 6)
        const receiveS = Number(logTime / 1_000_000_000n) + Number(logTime % 1_000_000_000n) / 1e9
        visit(bytes.readUInt16LE(start), receiveS, start + MESSAGE_HEADER_BYTES, end)
      } else if (op === OP.schema || op === OP.channel) describe(op, bytes.subarray(start, end))
      offset = end
    }
    return true
  }

  return openChunkedLog(path, { name: 'mcap', fileName, topics, walk, scan }, pace)
}
