import { randomUUID } from 'node:crypto'
import { createReadStream, createWriteStream, type Stats } from 'node:fs'
import { chmod, chown, lstat, realpath, rename, rm, stat, writeFile } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { messageOf, UserError } from '../shared/UserError.ts'

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'no such file or folder. Check the path',
  ENOTDIR: 'part of the path is a file, not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EEXIST: 'a file of that name is in the way. Choose another name',
  EACCES: 'permission denied. Choose another place, or change its permissions',
  EPERM: 'permission denied. Choose another place, or change its permissions',
  EROFS: 'the disk is read-only. Choose another place',
  ENOSPC: 'the disk is full. Free some space and try again',
  EDQUOT: 'the disk quota is used up. Free some space and try again',
}

/** A failure of the file system in plain words; `action` is such as `read` or `write`. */
export function fileError(action: string, path: string, error: unknown): UserError {
  if (error instanceof UserError) return error
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)
  return new UserError(`Cannot ${action} ${path}: ${cause}.`, { cause: error })
}

/** Lets `fill` make a file beside `path` and then moves it into place, so a failure leaves the old one whole. */
export async function replaceFile(
  path: string,
  fill: (draft: string) => Promise<void> | void,
): Promise<void> {
  const target = await realpath(path).catch(() => path)
  const draft = join(dirname(target), `.${basename(target).slice(0, 100)}.${randomUUID()}.tmp`)
  try {
    await fill(draft)
    await rename(draft, target)
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined)
    throw fileError('write', path, error)
  }
}

/** The draft of a replacement gets the old file's owner and permissions. */
async function likeFile(draft: string, { mode, uid, gid }: Stats): Promise<void> {
  // Only root may give a file away, and some file systems have no permissions.
  await chown(draft, uid, gid).catch(() => undefined)
  await chmod(draft, mode).catch(() => undefined)
}

export async function writeAtomically(path: string, content: string | Uint8Array): Promise<void> {
  const existing = await stat(path).catch(() => undefined)
  if (!existing || existing.isFile()) {
    return replaceFile(path, async (draft) => {
      await writeFile(draft, content, { flush: true, mode: existing?.mode })
      if (existing) await likeFile(draft, existing)
    })
  }
  // A pipe or a device, such as /dev/stdout, is written to and never replaced.
  await writeFile(path, content).catch((error: unknown) => Promise.reject(fileError('write', path, error)))
}

/** Copies a file to `NAME.bak` or, since no backup is ever replaced, to `NAME.2.bak` and so on. Gives that name. */
export async function keepBackup(path: string): Promise<string> {
  for (let number = 1; ; number++) {
    const backup = `${path}${number > 1 ? `.${number}` : ''}.bak`
    if (await lstat(backup).catch(() => undefined)) continue
    await replaceFile(backup, async (draft) => {
      const original = await stat(path)
      await pipeline(createReadStream(path), createWriteStream(draft, { flush: true, mode: original.mode }))
      await likeFile(draft, original)
    })
    return backup
  }
}
