import { UserError } from '../../../shared/UserError.ts'
import { noteCutOff, noteDamagedChunk } from '../files/damage.ts'
import { InputFile, readStart } from '../files/InputFile.ts'
import { checkLimit } from '../limits.ts'
import { Notes } from '../Notes.ts'
import type { Pace } from '../Pace.ts'
import type { LoggedMessage, MessageLog, Topic } from './MessageLog.ts'

// Foxglove's library parses the messages. Its own walk through a file keeps an index of every message, cannot be
// cancelled and ends at the first damage, so the records are stepped through here.

const HEADER_BYTES = 16
const PIECE_BYTES = 1 << 19
const KNOWN_TYPES = 'BFIMPQARDLCSO'
const SYNC = Buffer.from([8, 0, 0x53, 0x2f, 0x73, 0x13, 0x20, 0x25, 0x0c, 0xbb, 0x12])

interface Piece {
  records: { type: string; body: Buffer }[]
  progress: number
}

/** Where the log proper ends: a crash report may have been appended in the middle of a record. */
function endOf(path: string, name: string): number {
  const start = readStart(path, HEADER_BYTES + 3 + 40)
  if (start.length < HEADER_BYTES + 43 || start.toString('latin1', 18, 19) !== 'B') return Infinity
  const flags = start.readBigUInt64LE(HEADER_BYTES + 11)
  if (flags > 1n) throw new UserError(`${name} is a newer kind of ULog. Convert it with pyulog's ulog2csv.`)
  return (flags === 1n && Number(start.readBigUInt64LE(HEADER_BYTES + 19))) || Infinity
}

/** After damage, it goes on from the next sync record. */
function* walk(path: string, name: string, notes: Notes): Generator<Piece> {
  const logEnd = endOf(path, name)
  const file = new InputFile(path)
  try {
    const end = Math.min(file.size, logEnd)
    for (let position = HEADER_BYTES, isLost = false; position < end;) {
      const bytes = file.read(position, Math.min(PIECE_BYTES, end - position))
      const isLast = position + bytes.length >= end
      const records: Piece['records'] = []
      let at = 0
      while (at + 3 <= bytes.length) {
        const [type, next] = [String.fromCharCode(bytes[at + 2] ?? 0), at + 3 + bytes.readUInt16LE(at)]
        // Records of a later version are stepped over, if a known one follows.
        const follower = String.fromCharCode(bytes[next + 2] ?? 0x44)
        if (
          isLost ||
          !(KNOWN_TYPES.includes(type) || (/[A-Z]/.test(type) && KNOWN_TYPES.includes(follower)))
        ) {
          if (!isLost) noteDamagedChunk(notes, name)
          const sync = bytes.indexOf(SYNC, at)
          isLost = sync < 0
          at = isLost ? Math.max(at, bytes.length - SYNC.length) : sync
          if (isLost) break
        } else if (next > bytes.length) break
        else {
          records.push({ type, body: bytes.subarray(at + 3, next) })
          at = next
        }
      }
      if (isLast && at < bytes.length && !isLost && logEnd > file.size) noteCutOff(notes, name)
      position = isLast || at === 0 ? end : position + at
      yield { records, progress: position / end }
    }
  } finally {
    file.close()
  }
}

/** Of a subscription record. Further sensors of one kind are named like `sensor_gyro/1`. */
function subscriptionOf(body: Buffer): { id: number; format: string; name: string } {
  const format = body.toString('latin1', 3)
  return { id: body.readUInt16LE(1), format, name: body[0] ? `${format}/${body[0]}` : format }
}

/** A format, followed by those that it uses. */
function definitionOf(root: string, formats: Map<string, string>): string {
  const used = new Set([root])
  for (const name of used) {
    for (const [, type = ''] of formats.get(name)?.matchAll(/[:;]\s*(\w+)/g) ?? [])
      if (formats.has(type)) used.add(type)
  }
  return [...used].map((name) => formats.get(name) ?? '').join('\n')
}

/** PX4's flight log. Topics may be added anywhere in it, so opening takes a pass. */
export async function openUlog(path: string, name: string, pace: Pace): Promise<MessageLog> {
  const formats = new Map<string, string>()
  const subscriptions = new Map<number, ReturnType<typeof subscriptionOf>>()
  const used = new Set<number>()
  const damage = new Notes()
  for (const { records, progress } of walk(path, name, damage)) {
    for (const { type, body } of records) {
      if (body.length < 4) continue
      if (type === 'D') used.add(body.readUInt16LE(0))
      else if (type === 'F') formats.set(body.toString('latin1').split(':')[0] ?? '', body.toString('latin1'))
      else if (type === 'A' && !subscriptions.has(body.readUInt16LE(1)))
        subscriptions.set(body.readUInt16LE(1), subscriptionOf(body))
    }
    checkLimit('topics', Math.max(formats.size, subscriptions.size), `The number of topics in ${name}`)
    await pace(progress)
  }
  const topics = [...subscriptions.values()]
    .filter(({ id }) => used.has(id))
    .map(({ name: topic, format }): Topic => ({
      name: topic,
      type: `ulog ${format}`,
      encoding: 'ulog',
      definition: definitionOf(format, formats),
    }))

  function* read(wanted: ReadonlySet<string>, notes: Notes) {
    for (const { records, progress } of walk(path, name, notes)) {
      const messages: LoggedMessage[] = []
      for (const { type, body } of records) {
        const topic =
          type === 'D' && body.length >= 10 ? subscriptions.get(body.readUInt16LE(0))?.name : undefined
        // Every message begins with the time at which it was published.
        if (topic !== undefined && wanted.has(topic))
          messages.push({ topic, receiveS: Number(body.readBigUInt64LE(2)) / 1e6, bytes: body.subarray(2) })
      }
      yield { messages, progress }
    }
  }
  return { format: 'ulog', topics, cutOff: damage.findings.length > 0, read }
}
