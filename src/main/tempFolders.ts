import { createHash } from 'node:crypto'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { hostname, tmpdir } from 'node:os'
import { join } from 'node:path'

/** Containers may share a temporary folder, but not their process numbers. */
const host = () => createHash('sha256').update(hostname()).digest('hex').slice(0, 8)

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH'
  }
}

/** A new temporary folder, named so that it can be swept away if this process is killed. */
export const makeTempFolder = (purpose: 'copy' | 'transfers'): string =>
  mkdtempSync(join(tmpdir(), `boresight-${purpose}-${host()}-${process.pid}-`))

/** Removes the temporary folders of processes that were killed, which may hold gigabytes. Never fails. */
export function sweepTempFolders(): void {
  try {
    for (const name of readdirSync(tmpdir())) {
      const [, owner, pid] = /^boresight-(?:copy|transfers)-(\w{8})-(\d+)-\w{6}$/.exec(name) ?? []
      if (pid && owner === host() && !isRunning(Number(pid))) remove(join(tmpdir(), name))
    }
  } catch {
    // A temporary folder that cannot be listed matters only to those who need it, and they say so.
  }
}

function remove(folder: string): void {
  try {
    rmSync(folder, { recursive: true })
  } catch {
    // It is another user's.
  }
}
