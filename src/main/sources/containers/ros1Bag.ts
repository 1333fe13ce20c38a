import type { InputFile } from '../files/InputFile.ts'
import { checkLimit, LIMITS } from '../limits.ts'
import type { Pace } from '../Pace.ts'
import { openChunkedLog, type Chunk, type VisitMessage } from './chunkedLog.ts'
import type { MessageLog, Topic } from './MessageLog.ts'
import { Fields, OP, recordAt, recordIn, type BagRecord } from './ros1Records.ts'

const MAGIC_BYTES = 13
const OPS = new Set(Object.values(OP))

export function openRos1Bag(path: string, fileName: string, pace: Pace): Promise<MessageLog> {
  const topics = new Map<number, Topic>()

  function addTopic(
    { fields, start, end }: BagRecord,
    read: (start: number, length: number) => Buffer,
  ): void {
    const id = fields.uint('conn', 4)
    if (topics.has(id)) return
    checkLimit('sensorMessageBytes', end - start, `The size of a topic's description in ${fileName}`)
    const details = new Fields(read(start, end - start))
    const definition = details.text('message_definition')
    topics.set(id, { name: fields.text('topic'), type: details.text('type'), encoding: 'ros1', definition })
    checkLimit('topics', topics.size, `The number of topics in ${fileName}`)
  }

  function* walk(file: InputFile, chunks: Chunk[]): Generator<number, 'whole' | 'cut'> {
    // The recorder fills in the index's place and the number of chunks when it closes the bag.
    let closed = false
    let chunkInfosDue = 0
    for (let position = MAGIC_BYTES; position < file.size;) {
      yield position
      const record = recordAt(file, position)
      if (!record || !OPS.has(record.op)) return 'cut'
      const { op, fields, start, end } = record
      if (op === OP.chunk) {
        // Likewise a chunk's sizes: the last of an interrupted bag has 0, with its data following.
        const cut = end > file.size || (end === start && !closed)
        const compression = fields.text('compression').replace(/^none$/, '')
        const last = cut ? Math.min(file.size, start + LIMITS.recordBytes) : end
        chunks.push({ start, end: last, compression, size: fields.uint('size', 4), channels: [], cut })
        if (cut) return 'cut'
      }
      if (end > file.size) return 'cut'
      if (op === OP.bagHeader) {
        closed = fields.uint('index_pos', 4) + fields.uint('index_pos', 4, 4) > 0
        chunkInfosDue = fields.uint('chunk_count', 4)
      }
      if (op === OP.index) chunks.at(-1)?.channels.push(fields.uint('conn', 4))
      if (op === OP.chunkInfo) chunkInfosDue--
      if (op === OP.connection) addTopic(record, (from, length) => file.read(from, length))
      position = end
    }
    return closed && chunkInfosDue <= 0 ? 'whole' : 'cut'
  }

  function scan(bytes: Buffer, visit: VisitMessage): boolean {
    for (let offset = 0; offset < bytes.length;) {
      const record = recordIn(bytes, offset)
      if (!record || record.end > bytes.length) return false
      const { op, fields, start, end } = record
      if (op === OP.connection) addTopic(record, () => bytes.subarray(start, end))
      else {
        const receiveS = fields.uint('time', 4) + fields.uint('time', 4, 4) / 1e9
        if (op !== OP.message || Number.isNaN(receiveS)) return false
        visit(fields.uint('conn', 4), receiveS, start, end)
      }
      offset = end
    }
    return true
  }

  return openChunkedLog(path, { name: 'ros1-bag', fileName, topics, walk, scan }, pace)
}
