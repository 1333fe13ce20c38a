import { zstdCompressSync } from 'node:zlib'
import { McapWriter, TempBuffer } from '@mcap/core'
import { openSqlite } from '../../../src/main/sqlite.ts'
import { stamp } from './messages.ts'

export const inOrder = (topics) =>
  topics
    .flatMap(({ messages }, id) => messages.map((message) => ({ ...message, id })))
    .sort((a, b) => a.receiveS - b.receiveS)

const nanoseconds = (timeS) => BigInt(stamp(timeS).sec) * 1_000_000_000n + BigInt(stamp(timeS).nsec)

export const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer)
const sized = (bytes) => Buffer.concat([u32(bytes.length), bytes])
const fields = (values) =>
  Buffer.concat(
    Object.entries(values).map(([name, value]) =>
      sized(Buffer.concat([Buffer.from(`${name}=`), Buffer.from(value)])),
    ),
  )
export const record = (op, values, data) =>
  Buffer.concat([sized(fields({ op: [op], ...values })), sized(data)])
const time = (timeS) => u32(stamp(timeS).sec, stamp(timeS).nsec)

/** An LZ4 frame whose blocks are literals only. */
function lz4Frame(bytes) {
  const parts = [Buffer.from([0x04, 0x22, 0x4d, 0x18, 0x60, 0x70, 0x73])]
  const extra = bytes.length - 15
  parts.push(
    sized(
      Buffer.concat([
        Buffer.from([0xf0]),
        Buffer.alloc(Math.floor(extra / 255), 255),
        Buffer.from([extra % 255]),
        bytes,
      ]),
    ),
  )
  return Buffer.concat([...parts, u32(0)])
}

const PACKERS = { none: (bytes) => bytes, lz4: lz4Frame, zstd: zstdCompressSync }

/**
 * A ROS 1 bag piece by piece. The first piece, the header, is only right once the rest is known: the generator
 * returns it. An `active` bag is left as a killed recorder leaves it.
 */
export function* bagPieces(topics, chunks, { compression = 'none', active = false } = {}) {
  const head = (indexAt, count) =>
    Buffer.concat([
      Buffer.from('#ROSBAG V2.0\n'),
      record(
        3,
        {
          index_pos: u32(indexAt % 2 ** 32, indexAt / 2 ** 32),
          conn_count: u32(topics.length),
          chunk_count: u32(count),
        },
        Buffer.alloc(4027, ' '),
      ),
    ])
  const connections = topics.map(({ name, type, definition }, id) =>
    record(
      7,
      { conn: u32(id), topic: name },
      fields({ topic: name, type, md5sum: '*', message_definition: definition }),
    ),
  )
  const described = new Set()
  const infos = []
  let position = head(0, 0).length
  yield head(0, 0)
  for (const { messages, last } of chunks) {
    const index = new Map()
    let offset = 0
    const records = messages.flatMap(({ id, receiveS, bytes }) => {
      const own = [
        ...(described.has(id) ? [] : [connections[id]]),
        record(2, { conn: u32(id), time: time(receiveS) }, bytes),
      ]
      described.add(id)
      for (const { length } of own) offset += length
      index.set(id, [
        ...(index.get(id) ?? []),
        Buffer.concat([time(receiveS), u32(offset - own.at(-1).length)]),
      ])
      return own
    })
    const packed = PACKERS[compression](Buffer.concat(records))
    if (active && last) {
      yield Buffer.concat([record(5, { compression, size: u32(0) }, Buffer.alloc(0)), packed])
      return head(0, 0)
    }
    const piece = Buffer.concat([
      record(5, { compression, size: u32(offset) }, packed),
      ...[...index].map(([id, items]) =>
        record(4, { ver: u32(1), conn: u32(id), count: u32(items.length) }, Buffer.concat(items)),
      ),
    ])
    const span = { start_time: time(messages[0].receiveS), end_time: time(messages.at(-1).receiveS) }
    const counts = Buffer.concat([...index].map(([id, items]) => u32(id, items.length)))
    infos.push(
      record(
        6,
        {
          ver: u32(1),
          chunk_pos: u32(position % 2 ** 32, position / 2 ** 32),
          ...span,
          count: u32(index.size),
        },
        counts,
      ),
    )
    position += piece.length
    yield piece
  }
  yield Buffer.concat([...connections, ...infos])
  return head(position, infos.length)
}

export function bagBytes(topics, { perChunk = 40, ...options } = {}) {
  const all = inOrder(topics)
  const count = Math.ceil(all.length / perChunk)
  const chunks = Array.from({ length: count }, (_, i) => ({
    messages: all.slice(i * perChunk, (i + 1) * perChunk),
    last: i === count - 1,
  }))
  const generator = bagPieces(topics, chunks, options)
  const pieces = []
  let step = generator.next()
  for (; !step.done; step = generator.next()) pieces.push(step.value)
  return Buffer.concat([step.value, ...pieces.slice(1)])
}

export async function mcapBytes(topics, { compression = undefined, ...options } = {}) {
  const writable = new TempBuffer()
  const compressChunk =
    compression && ((bytes) => ({ compression, compressedData: PACKERS[compression](Buffer.from(bytes)) }))
  const writer = new McapWriter({ writable, chunkSize: 12_000, compressChunk, ...options })
  await writer.start({ profile: 'ros2', library: 'test' })
  const channels = []
  for (const {
    name,
    type,
    definition,
    encoding,
    definitionEncoding = encoding === 'cdr' ? 'ros2msg' : 'ros1msg',
  } of topics) {
    const schemaId = await writer.registerSchema({
      name: type,
      encoding: definitionEncoding,
      data: Buffer.from(definition),
    })
    channels.push(
      await writer.registerChannel({ topic: name, schemaId, messageEncoding: encoding, metadata: new Map() }),
    )
  }
  for (const { id, receiveS, bytes } of inOrder(topics)) {
    const logTime = nanoseconds(receiveS)
    await writer.addMessage({
      channelId: channels[id],
      sequence: 0,
      logTime,
      publishTime: logTime,
      data: bytes,
    })
  }
  await writer.end()
  return Buffer.from(writable.get())
}

/** Fills a rosbag2 database and leaves it open. `definitions` are stored from Iron on. */
export function fillDb3(database, topics, { definitions = false, packMessages = false } = {}) {
  database.exec(`
    CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT NOT NULL, type TEXT NOT NULL, serialization_format TEXT NOT NULL);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER NOT NULL, timestamp INTEGER NOT NULL, data BLOB NOT NULL);
    CREATE INDEX timestamp_idx ON messages (timestamp ASC);`)
  if (definitions)
    database.exec(
      'CREATE TABLE message_definitions(topic_type TEXT, encoding TEXT, encoded_message_definition TEXT)',
    )
  database.transaction(() => {
    topics.forEach(({ name, type, definition }, id) => {
      database.prepare("INSERT INTO topics VALUES (?, ?, ?, 'cdr')").run(id + 1, name, type)
      if (definitions)
        database.prepare("INSERT INTO message_definitions VALUES (?, 'ros2msg', ?)").run(type, definition)
    })
    const insert = database.prepare('INSERT INTO messages VALUES (NULL, ?, ?, ?)')
    for (const { id, receiveS, bytes } of inOrder(topics)) {
      insert.run(id + 1, nanoseconds(receiveS), packMessages ? zstdCompressSync(bytes) : Buffer.from(bytes))
    }
  })()
  return database
}

export function db3Bytes(topics, options = {}) {
  const database = fillDb3(openSqlite(':memory:'), topics, options)
  const bytes = database.serialize()
  database.close()
  return bytes
}

export const metadataYaml = (...files) =>
  `rosbag2_bagfile_information:\n  version: 5\n  relative_file_paths:\n${files.map((file) => `    - ${file}\n`).join('')}`
