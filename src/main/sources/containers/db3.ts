import { messageOf, UserError } from '../../../shared/UserError.ts'
import { openSqlite, sqliteCodeOf, type SqliteDatabase } from '../../sqlite.ts'
import { noteCutOff } from '../files/damage.ts'
import { statPath } from '../files/InputFile.ts'
import { checkLimit, LIMITS } from '../limits.ts'
import type { Notes } from '../Notes.ts'
import type { LoggedMessage, MessageBatch, MessageLog, Topic } from './MessageLog.ts'

const BATCH = { rows: 2000, bytes: 1 << 23 }

type Value = string | number | Buffer | null

function explain(error: unknown, name: string): unknown {
  const code = sqliteCodeOf(error)
  if (code === undefined) return error
  const reason =
    code === 'SQLITE_BUSY'
      ? 'is still being written. Stop the recorder first'
      : `is damaged, cut off or not from rosbag2 (${messageOf(error)}). Copy it again if you can`
  return new UserError(`${name} ${reason}.`, { cause: error })
}

function open(path: string, copy: boolean): SqliteDatabase {
  const database = openSqlite(path, { readonly: !copy, fileMustExist: true, timeout: 500 })
  try {
    // With this, SQLite reads a file that is shorter than its header says, as far as it goes.
    database.unsafeMode(true).pragma('writable_schema = ON')
    database.pragma('trusted_schema = OFF')
    return database
  } catch (error) {
    database.close()
    throw error
  }
}

/** Ends early, after calling `onDamage`, where the file is cut off or damaged. */
function* rowsOf(database: SqliteDatabase, sql: string, onDamage: () => void): Generator<Value[]> {
  try {
    yield* database.prepare<[], Value[]>(sql).raw().iterate()
  } catch (error) {
    if (sqliteCodeOf(error) !== 'SQLITE_CORRUPT') throw error
    onDamage()
  }
}

function readTopics(database: SqliteDatabase, name: string): { topics: Map<number, Topic>; cutOff: boolean } {
  let cutOff = false
  const rows = (sql: string) => rowsOf(database, sql, () => (cutOff = true))
  // Only plain tables are read: a view or a computed column is a program.
  const tables = new Set(
    [...rows("SELECT name, sql FROM sqlite_master WHERE type = 'table'")]
      .filter(([, sql]) => /^create table/i.test(String(sql)) && !/\bas\b/i.test(String(sql)))
      .map(([table]) => table),
  )
  if (!tables.has('topics') || !tables.has('messages')) {
    throw new UserError(
      `${name} is a database, but no rosbag2 recording, or a damaged one. Name a recording.`,
    )
  }
  const definitions = new Map<Value | undefined, Partial<Topic>>()
  if (tables.has('message_definitions')) {
    for (const [type, encoding, text] of rows(
      'SELECT topic_type, encoding, encoded_message_definition FROM message_definitions',
    )) {
      definitions.set(type, { definitionEncoding: String(encoding), definition: String(text ?? '') })
    }
  }
  const used = new Set<Value | undefined>()
  for (const [id] of rows('SELECT DISTINCT topic_id FROM messages')) used.add(id)
  checkLimit('topics', used.size, `The number of topics in ${name}`)
  const topics = new Map<number, Topic>()
  for (const [id, topic, type, encoding] of rows('SELECT id, name, type, serialization_format FROM topics')) {
    if (typeof id !== 'number' || !used.has(id)) continue
    topics.set(id, {
      ...definitions.get(type),
      name: String(topic),
      type: String(type),
      encoding: String(encoding),
    })
  }
  return { topics, cutOff }
}

/** `name` is the user's file. If `path` is another, it is a copy, in which SQLite may replay a journal. */
export function openDb3(path: string, name: string): MessageLog {
  let database: SqliteDatabase | undefined
  let contents: ReturnType<typeof readTopics>
  try {
    database = open(path, path !== name)
    contents = readTopics(database, name)
  } catch (error) {
    throw explain(error, name)
  } finally {
    database?.close()
  }
  const { topics, cutOff } = contents

  function* read(wanted: ReadonlySet<string>, notes: Notes): Generator<MessageBatch> {
    const ids = [...topics].flatMap(([id, topic]) => (wanted.has(topic.name) ? [id] : []))
    // The data of other topics, such as images, are never fetched.
    const sql = `SELECT topic_id, timestamp / 1000000000, timestamp % 1000000000, length(data),
      CASE WHEN topic_id IN (${ids.join()}) AND length(data) <= ${LIMITS.sensorMessageBytes} THEN data END
      FROM messages ORDER BY rowid`
    const { size } = statPath(path)
    const passed = { rows: 0, bytes: 0, bytesAtYield: 0 }
    const messages: LoggedMessage[] = []
    let database: SqliteDatabase | undefined
    try {
      database = open(path, path !== name)
      for (const [id, seconds, nanoseconds, length, bytes] of rowsOf(database, sql, () =>
        noteCutOff(notes, name),
      )) {
        const topic = topics.get(Number(id))?.name
        if (topic !== undefined && wanted.has(topic)) {
          checkLimit('sensorMessageBytes', Number(length), `The size of a message in ${name}`)
          const receiveS = Number(seconds) + Number(nanoseconds) / 1e9
          if (bytes instanceof Buffer) messages.push({ topic, receiveS, bytes })
        }
        passed.bytes += Number(length)
        if (++passed.rows % BATCH.rows > 0 && passed.bytes - passed.bytesAtYield < BATCH.bytes) continue
        passed.bytesAtYield = passed.bytes
        yield { messages: messages.splice(0), progress: Math.min(1, passed.bytes / size) }
      }
      yield { messages, progress: 1 }
    } catch (error) {
      throw explain(error, name)
    } finally {
      database?.close()
    }
  }
  return { format: 'rosbag2', topics: [...topics.values()], cutOff, read }
}
