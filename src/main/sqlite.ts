import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import type Database from 'better-sqlite3'
import { messageOf, UserError } from '../shared/UserError.ts'

/** With an older Node-API, better-sqlite3 loads without complaint and then kills the process on opening. */
const REQUIRED_NODE_API = 10

export type SqliteDatabase = Database.Database

const packages = createRequire(import.meta.url)

/** The library's ready-built binary asks more of Linux than Node and Electron do. */
function loadFailure(cause: unknown): UserError {
  const words = messageOf(cause).split('\n')[0] ?? ''
  const problem = /GLIBC|CXXABI/.test(words)
    ? 'it was built for glibc 2.34 (Ubuntu 22.04, Debian 12, RHEL 9), and this Linux is older'
    : `the system says "${words}"`
  const remedy = process.versions.electron
    ? 'Use a newer system, or install Boresight with npm, where the library can be compiled'
    : `Compile it here, with a C++20 compiler (on Ubuntu 20.04, install g++-10 and set CXX=g++-10): in ` +
      `${dirname(packages.resolve('better-sqlite3/package.json'))}, run ` +
      `"npx node-gyp rebuild --release --force_build=1 --target=${process.versions.node}"`
  return new UserError(
    `Sessions and .db3 recordings need the SQLite library, which cannot be loaded: ${problem}. ${remedy}. ` +
      'Until then, "boresight calibrate" works without --save, live and on all other recordings.',
    { cause },
  )
}

/** The only way in to better-sqlite3. It is loaded on first use, since most commands never need it. */
export function openSqlite(path: string, options?: Database.Options): SqliteDatabase {
  if (!(Number(process.versions.napi) >= REQUIRED_NODE_API)) {
    throw new UserError(
      `Sessions and .db3 recordings need Node 22.14 or later, and this is Node ${process.versions.node}. ` +
        'Upgrade Node, or install Boresight again with install scripts and optional packages allowed, ' +
        'so that it can fetch its own.',
    )
  }
  try {
    return new (packages('better-sqlite3') as typeof Database)(path, options)
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_DLOPEN_FAILED' ? loadFailure(error) : error
  }
}

/** The primary result code of a SQLite error, such as `SQLITE_BUSY`; undefined for any other error. */
export function sqliteCodeOf(error: unknown): string | undefined {
  const code = error instanceof Error && 'code' in error ? String(error.code) : ''
  return /^SQLITE_[A-Z]+/.exec(code)?.[0]
}
