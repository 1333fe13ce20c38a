import { noteCutOff, noteDamagedChunk } from '../files/damage.ts'
import { decompress } from '../files/decompress.ts'
import { InputFile } from '../files/InputFile.ts'
import { checkLimit, LIMITS } from '../limits.ts'
import type { Notes } from '../Notes.ts'
import type { LoggedMessage, MessageLog, Topic } from './MessageLog.ts'
import { Fields, OP, recordAt, recordIn, type BagRecord } from './ros1Records.ts'

const MAGIC_BYTES = 13

interface Chunk {
  start: number
  end: number
  compression: string
  size: number
  /** Those with messages in it. Empty if no index follows the chunk. */
  connections: number[]
  cut: boolean
}

interface Contents {
  chunks: Chunk[]
  topics: Map<number, Topic>
  cutOff: boolean
}

async function chunkBytes(file: InputFile, chunk: Chunk): Promise<Buffer | undefined> {
  checkLimit('recordBytes', chunk.end - chunk.start, `The size of a chunk of ${file.path}`)
  if (chunk.cut && chunk.compression !== 'none') return undefined
  const bytes = file.read(chunk.start, chunk.end - chunk.start)
  return chunk.compression === 'none' ? bytes : decompress(chunk.compression, bytes, chunk.size, file.path)
}

/** False if the records do not fill the chunk. */
function forEachRecord(bytes: Buffer, visit: (record: BagRecord) => void): boolean {
  for (let offset = 0; offset < bytes.length;) {
    const record = recordIn(bytes, offset)
    if (!record || record.end > bytes.length || (record.op !== OP.message && record.op !== OP.connection))
      return false
    visit(record)
    offset = record.end
  }
  return true
}

function addTopic(topics: Map<number, Topic>, { fields }: BagRecord, data: Buffer, path: string): void {
  const id = fields.uint('conn', 4)
  if (topics.has(id)) return
  const details = new Fields(data)
  const definition = details.text('message_definition')
  topics.set(id, { name: fields.text('topic'), type: details.text('type'), encoding: 'ros1', definition })
  checkLimit('topics', topics.size, `The number of topics in ${path}`)
}

/** Steps from record to record instead of trusting the index at the end, which an interrupted bag lacks. */
function walk(file: InputFile): Contents {
  const contents: Contents = { chunks: [], topics: new Map(), cutOff: true }
  let position = MAGIC_BYTES
  let expected = NaN
  let chunkInfos = 0
  while (position < file.size) {
    const record = recordAt(file, position)
    if (!record || !Object.values(OP).includes(record.op)) return contents
    const { op, fields, start, end } = record
    if (op === OP.chunk) {
      const size = fields.uint('size', 4)
      // The recorder fills in both sizes when it closes the chunk.
      const unfinished =
        end === start && recordAt(file, end)?.op !== OP.chunk && chunkInfos === 0 && !(expected > 0)
      const cut = unfinished || end > file.size
      const last = cut ? Math.min(file.size, start + LIMITS.recordBytes) : end
      contents.chunks.push({
        start,
        end: last,
        compression: fields.text('compression'),
        size,
        connections: [],
        cut,
      })
      if (cut) return contents
    } else if (end > file.size) return contents
    else if (op === OP.bagHeader)
      expected =
        fields.uint('index_pos', 4) + fields.uint('index_pos', 4, 4) > 0 ? fields.uint('chunk_count', 4) : NaN
    else if (op === OP.index) contents.chunks.at(-1)?.connections.push(fields.uint('conn', 4))
    else if (op === OP.chunkInfo) chunkInfos++
    else if (op === OP.connection) {
      checkLimit('sensorMessageBytes', end - start, `The size of a topic's description in ${file.path}`)
      addTopic(contents.topics, record, file.read(start, end - start), file.path)
    }
    position = end
  }
  return { ...contents, cutOff: !(chunkInfos >= expected) }
}

/** Each topic is also described in the first chunk that has a message of it. */
async function completeFromChunks(file: InputFile, { chunks, topics, cutOff }: Contents): Promise<void> {
  // The index records after the last chunk may be only some of them.
  const last = chunks.at(-1)
  if (cutOff && last) last.connections = []
  for (const chunk of chunks) {
    if (chunk.connections.length > 0 && chunk.connections.every((id) => topics.has(id))) continue
    const bytes = await chunkBytes(file, chunk)
    if (!bytes) continue
    const found = new Set(chunk.connections)
    forEachRecord(bytes, (record) => {
      if (record.op === OP.message) found.add(record.fields.uint('conn', 4))
      else addTopic(topics, record, bytes.subarray(record.start, record.end), file.path)
    })
    chunk.connections = [...found]
  }
}

async function* readMessages(path: string, contents: Contents, wanted: ReadonlySet<string>, notes: Notes) {
  const wantedTopic = (id: number) => {
    const name = contents.topics.get(id)?.name
    return name !== undefined && wanted.has(name) ? name : undefined
  }
  if (contents.cutOff) noteCutOff(notes, path)
  const file = new InputFile(path)
  try {
    for (const chunk of contents.chunks) {
      if (chunk.connections.length > 0 && chunk.connections.every((id) => wantedTopic(id) === undefined))
        continue
      const bytes = await chunkBytes(file, chunk)
      const messages: LoggedMessage[] = []
      const whole =
        bytes &&
        forEachRecord(bytes, ({ op, fields, start, end }) => {
          const topic = op === OP.message ? wantedTopic(fields.uint('conn', 4)) : undefined
          if (topic === undefined) return
          const receiveS = fields.uint('time', 4) + fields.uint('time', 4, 4) / 1e9
          if (Number.isNaN(receiveS)) noteDamagedChunk(notes, path)
          else messages.push({ topic, receiveS, bytes: bytes.subarray(start, end) })
        })
      if (!whole && !chunk.cut) noteDamagedChunk(notes, path)
      yield { messages, progress: chunk.end / file.size }
    }
  } finally {
    file.close()
  }
}

export async function openRos1Bag(path: string): Promise<MessageLog> {
  const file = new InputFile(path)
  try {
    const contents = walk(file)
    await completeFromChunks(file, contents)
    const used = new Set(contents.chunks.flatMap(({ connections }) => connections))
    return {
      format: 'ros1-bag',
      topics: [...contents.topics].flatMap(([id, topic]) => (used.has(id) ? [topic] : [])),
      cutOff: contents.cutOff,
      read: (wanted, notes) => readMessages(path, contents, wanted, notes),
    }
  } finally {
    file.close()
  }
}
