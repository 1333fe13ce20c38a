import { noteCutOff, noteDamagedChunk } from '../files/damage.ts'
import { crc32, decompress } from '../files/decompress.ts'
import { InputFile } from '../files/InputFile.ts'
import { checkLimit } from '../limits.ts'
import type { Notes } from '../Notes.ts'
import type { Pace } from '../Pace.ts'
import type { LoggedMessage, MessageLog, Topic } from './MessageLog.ts'

const RECORDS_PER_PACE = 1000

/** A run of records in the file. */
export interface Chunk {
  start: number
  end: number
  /** Empty for none. */
  compression: string
  /** Unpacked. */
  size: number
  crc?: number
  /** The ids of the topics that have messages in it; empty if that is not known. */
  channels: number[]
  cut?: boolean
}

export type VisitMessage = (channel: number, receiveS: number, start: number, end: number) => void

/** What ROS 1 bags and MCAP have in common: chunks of messages, among which the topics are described. */
interface ChunkedFormat {
  name: string
  /** The user's file, of which the one that is read may be a working copy. */
  fileName: string
  /** Grows as `walk` and `scan` meet descriptions. */
  topics: Map<number, Topic>
  /** Steps from record to record, yielding each one's place: an interrupted file lacks the index at the end. */
  walk(file: InputFile, chunks: Chunk[]): Generator<number, 'whole' | 'cut'>
  /** False if the records do not fill the chunk. */
  scan(bytes: Buffer, visit: VisitMessage): boolean
}

async function chunkBytes(file: InputFile, chunk: Chunk, name: string): Promise<Buffer | undefined> {
  checkLimit('recordBytes', chunk.end - chunk.start, `The size of a chunk of ${name}`)
  if (chunk.cut && chunk.compression) return undefined
  const stored = file.read(chunk.start, chunk.end - chunk.start)
  const bytes = chunk.compression ? await decompress(chunk.compression, stored, chunk.size, name) : stored
  return bytes && chunk.crc && !chunk.cut && (crc32(bytes) ?? chunk.crc) !== chunk.crc ? undefined : bytes
}

async function* readMessages(
  path: string,
  format: ChunkedFormat,
  chunks: Chunk[],
  wanted: ReadonlySet<string>,
  notes: Notes,
) {
  const wantedTopic = (channel: number) => {
    const name = format.topics.get(channel)?.name
    return name !== undefined && wanted.has(name) ? name : undefined
  }
  const file = new InputFile(path)
  try {
    for (const chunk of chunks) {
      if (chunk.channels.length > 0 && chunk.channels.every((id) => wantedTopic(id) === undefined)) continue
      const bytes = await chunkBytes(file, chunk, format.fileName)
      const messages: LoggedMessage[] = []
      const whole =
        bytes &&
        format.scan(bytes, (channel, receiveS, start, end) => {
          const topic = wantedTopic(channel)
          if (topic !== undefined)
            messages.push({
              topic,
              receiveS,
              bytes: new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start),
            })
        })
      if (!whole && !chunk.cut) noteDamagedChunk(notes, format.fileName)
      yield { messages, progress: chunk.end / file.size }
    }
  } finally {
    file.close()
  }
}

export async function openChunkedLog(path: string, format: ChunkedFormat, pace: Pace): Promise<MessageLog> {
  const file = new InputFile(path)
  try {
    const chunks: Chunk[] = []
    const records = format.walk(file, chunks)
    let step = records.next()
    for (let count = 1; !step.done; count++, step = records.next()) {
      if (count % RECORDS_PER_PACE === 0) await pace(step.value / file.size / 2)
    }
    const cutOff = step.value === 'cut'
    // The index records after the last chunk may be only some of them.
    const last = chunks.at(-1)
    if (cutOff && last) last.channels = []
    // Each topic is described in the first chunk that has a message of it.
    for (const chunk of chunks) {
      if (chunk.channels.length > 0 && chunk.channels.every((id) => format.topics.has(id))) continue
      const bytes = await chunkBytes(file, chunk, format.fileName)
      const found = new Set(chunk.channels)
      if (bytes) format.scan(bytes, (channel) => found.add(channel))
      chunk.channels = [...found]
      await pace((1 + chunk.end / file.size) / 2)
    }
    const used = new Set(chunks.flatMap(({ channels }) => channels))
    return {
      format: format.name,
      topics: [...format.topics].flatMap(([id, topic]) => (used.has(id) ? [topic] : [])),
      cutOff,
      read(wanted, notes) {
        if (cutOff) noteCutOff(notes, format.fileName)
        return readMessages(path, format, chunks, wanted, notes)
      },
    }
  } finally {
    file.close()
  }
}
