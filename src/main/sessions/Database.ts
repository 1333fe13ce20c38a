import { mkdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { messageOf, UserError } from '../../shared/UserError.ts'
import { fileError } from '../files.ts'
import { openSqlite, sqliteCodeOf, type SqliteDatabase } from '../sqlite.ts'
import { APPLICATION_ID, MIGRATIONS } from './schema.ts'

/** For another process's transaction; those of Boresight take milliseconds. */
const WAIT_MS = 2000
const ELSEWHERE = 'set BORESIGHT_HOME to another folder'

/** The sessions' SQLite file. Whatever goes wrong with it comes out as a `UserError`, and it is never replaced. */
export class Database {
  readonly home: string
  readonly path: string
  readonly #db: SqliteDatabase

  constructor(home: string, migrations = MIGRATIONS) {
    this.home = home
    this.path = join(home, 'sessions.db')
    try {
      mkdirSync(home, { recursive: true, mode: 0o700 })
    } catch (error) {
      throw fileError("make the sessions' folder", home, error)
    }
    this.#db = this.guard(() => openSqlite(this.path, { timeout: WAIT_MS }))
    try {
      this.guard(() => this.#prepare(migrations))
    } catch (error) {
      this.#db.close()
      throw error
    }
  }

  all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.guard(() => this.#db.prepare<unknown[], Row>(sql).all(...values))
  }

  /** Returns the id of the row that was inserted, if any. */
  run(sql: string, ...values: unknown[]): number {
    return this.guard(() => Number(this.#db.prepare(sql).run(...values).lastInsertRowid))
  }

  /** All of `work` or none. */
  transaction<T>(work: () => T, waitMs = WAIT_MS): T {
    return this.guard(() => {
      this.#db.pragma(`busy_timeout = ${waitMs}`)
      try {
        return this.#db.transaction(work).immediate()
      } finally {
        this.#db.pragma(`busy_timeout = ${WAIT_MS}`)
      }
    })
  }

  /** Gives the space of deleted rows back to the disk. */
  shrink(): void {
    this.guard(() => this.#db.exec('PRAGMA incremental_vacuum; PRAGMA wal_checkpoint(TRUNCATE)'))
  }

  /** A JSON column. */
  parse(json: string | null): unknown {
    try {
      return JSON.parse(json ?? 'null')
    } catch {
      throw this.damaged('a stored value cannot be read')
    }
  }

  damaged(detail: string): UserError {
    return new UserError(
      `The sessions in ${this.path} are damaged (${detail}). The file has been left as it is. ` +
        `Restore it from a backup, move it aside to start afresh, or ${ELSEWHERE}.`,
    )
  }

  guard<T>(work: () => T): T {
    try {
      return work()
    } catch (error) {
      throw this.#explain(error)
    }
  }

  close(): void {
    this.#db.close()
  }

  #explain(error: unknown): unknown {
    switch (sqliteCodeOf(error)) {
      case undefined:
        return error
      case 'SQLITE_BUSY':
      case 'SQLITE_LOCKED':
        return new UserError(`${this.path} is locked by another program. Close that program and try again.`)
      case 'SQLITE_FULL':
      case 'SQLITE_IOERR':
        return new UserError(
          `The disk that holds ${this.path} is full, or cannot be written. What was stored before is safe. ` +
            `Free some space, or ${ELSEWHERE}.`,
        )
      case 'SQLITE_CANTOPEN':
      case 'SQLITE_READONLY':
      case 'SQLITE_PERM':
        return new UserError(
          `Cannot write to ${this.path}. Check its permissions and its folder's, or ${ELSEWHERE}.`,
        )
      default:
        return this.damaged(messageOf(error))
    }
  }

  /** Reads only, so that a file which is not ours to change stays byte for byte as it was. */
  #checkedVersion(latest: number): number {
    // One statement, so one view of a file that another process may be creating just now.
    const [{ version, owner, tables } = { version: 0, owner: 0, tables: 0 }] = this.all<
      Record<'version' | 'owner' | 'tables', number>
    >(
      `SELECT user_version AS version, application_id AS owner, (SELECT count(*) FROM sqlite_schema) AS tables
       FROM pragma_user_version, pragma_application_id`,
    )
    if (version > latest) {
      throw new UserError(
        `${this.path} was written by a newer Boresight (its version is ${version}; this one reads up to ${latest}). ` +
          `It has been left as it is. Upgrade Boresight, or ${ELSEWHERE}.`,
      )
    }
    if (owner !== APPLICATION_ID && (tables > 0 || version !== 0)) {
      throw new UserError(`${this.path} is another program's database. Move it aside, or ${ELSEWHERE}.`)
    }
    return version
  }

  #prepare(migrations: readonly string[]): void {
    const latest = migrations.length
    const version = this.#checkedVersion(latest)
    if (version === 0) this.#db.pragma('auto_vacuum = INCREMENTAL')
    // What is committed to the log outlives a killed process, with no wait for the disk on each commit.
    this.#db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON')
    if (version === latest) return
    if (version > 0) {
      const backup = `${this.path}.version-${version}`
      rmSync(backup, { force: true })
      this.run('VACUUM INTO ?', backup)
    }
    this.transaction(() => {
      for (const step of migrations.slice(this.#checkedVersion(latest))) this.#db.exec(step)
      this.#db.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${latest}`)
    })
  }
}
