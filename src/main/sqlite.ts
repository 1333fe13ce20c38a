import { createRequire } from 'node:module'
import type Database from 'better-sqlite3'
import { UserError } from '../shared/UserError.ts'

/** With an older Node-API, better-sqlite3 loads without complaint and then kills the process on opening. */
const REQUIRED_NODE_API = 10

export type SqliteDatabase = Database.Database

/** The only way in to better-sqlite3. It is loaded on first use, since most commands never need it. */
export function openSqlite(path: string, options?: Database.Options): SqliteDatabase {
  if (!(Number(process.versions.napi) >= REQUIRED_NODE_API)) {
    throw new UserError(
      `Sessions and .db3 recordings need Node 22.14 or later, and this is Node ${process.versions.node}. ` +
        'Upgrade Node, or install Boresight again with install scripts and optional packages allowed, ' +
        'so that it can fetch its own.',
    )
  }
  const Sqlite = createRequire(import.meta.url)('better-sqlite3') as typeof Database
  return new Sqlite(path, options)
}

/** The primary result code of a SQLite error, such as `SQLITE_BUSY`; undefined for any other error. */
export function sqliteCodeOf(error: unknown): string | undefined {
  const code = error instanceof Error && 'code' in error ? String(error.code) : ''
  return /^SQLITE_[A-Z]+/.exec(code)?.[0]
}
