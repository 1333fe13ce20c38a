import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { openSqlite, sqliteCodeOf } from '../sqlite.ts'

/*
 * Whoever records a session holds a lock on an empty file. The system drops it the moment that process dies, so
 * an interrupted run is told from a running one at once, with no heartbeat and no trust in process ids.
 */
const lockPath = (home: string, id: number): string => join(home, `recording-${id}.lock`)

/** Returns the function that releases it. */
export function holdLock(home: string, id: number): () => void {
  const lock = openSqlite(lockPath(home, id))
  lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE')
  return () => {
    lock.close()
    removeLock(home, id)
  }
}

export function isLockHeld(home: string, id: number): boolean {
  if (!existsSync(lockPath(home, id))) return false
  let probe
  try {
    probe = openSqlite(lockPath(home, id), { readonly: true, timeout: 0 })
    probe.pragma('schema_version')
    return false
  } catch (error) {
    return sqliteCodeOf(error) === 'SQLITE_BUSY'
  } finally {
    probe?.close()
  }
}

export function removeLock(home: string, id: number): void {
  try {
    rmSync(lockPath(home, id))
  } catch {
    // Gone already, or open in another process on Windows. Unlocked, it means nothing.
  }
}
