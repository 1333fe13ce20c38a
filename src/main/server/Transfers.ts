import { randomUUID } from 'node:crypto'
import { rmSync } from 'node:fs'
import { appendFile, mkdir, rm, stat, statfs } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import type { Args, Results, Saved } from '../../shared/contract.ts'
import { UserError } from '../../shared/UserError.ts'
import { fileError } from '../files.ts'
import { makeTempFolder, sweepTempFolders } from '../tempFolders.ts'

/** The oldest make room for new ones. */
const KEPT = { uploads: 8, downloads: 16 }
/** Left free, so that an upload never takes the space that a run needs. */
const RESERVE_BYTES = 256 << 20
const NAME_PART = /^[^\p{Cc}/\\]{1,255}$/u

/** Files on their way from and to a served page, in a private temporary folder that goes with the server. */
export class Transfers {
  /** The bytes that each may still take. */
  readonly #uploads = new Map<string, number>()
  readonly #downloads = new Map<string, string>()
  #made: string | undefined

  get #folder(): string {
    if (!this.#made) sweepTempFolders()
    return (this.#made ??= makeTempFolder('transfers'))
  }

  async beginUpload({ totalBytes }: Args<'upload.begin'>): Promise<Results['upload.begin']> {
    await this.#makeRoom(this.#uploads, KEPT.uploads)
    const { bavail, bsize } = await statfs(this.#folder)
    if (totalBytes + RESERVE_BYTES > bavail * bsize) {
      throw new UserError(
        `There is no room for this upload in ${tmpdir()} on the serving machine. Free some space there, or copy the ` +
          'recording over and choose it in the file picker.',
      )
    }
    const uploadId = randomUUID()
    const folder = join(this.#folder, uploadId)
    await mkdir(folder)
    this.#uploads.set(uploadId, totalBytes)
    return { uploadId, folder }
  }

  async append({ uploadId, name, offset, base64 }: Args<'upload.append'>): Promise<string> {
    const parts = name.split('/')
    if (!parts.every((part) => NAME_PART.test(part) && !/^[. ]+$/.test(part))) {
      throw new UserError(`"${name}" cannot be used as a file's name. Rename it and drop it again.`)
    }
    const bytes = Buffer.from(base64, 'base64')
    const left = (this.#uploads.get(uploadId) ?? -1) - bytes.length
    if (left >= 0) this.#uploads.set(uploadId, left)
    const path = join(this.#folder, uploadId, ...parts)
    const size = (await stat(path).catch(() => undefined))?.size ?? 0
    if (left < 0 || size !== offset) throw new UserError(`The upload of ${name} went wrong. Drop it again.`)
    try {
      await mkdir(dirname(path), { recursive: true })
      await appendFile(path, bytes)
    } catch (error) {
      throw fileError('store the upload', name, error)
    }
    return path
  }

  async discard(id: string): Promise<void> {
    if (this.#uploads.delete(id) || this.#downloads.delete(id)) {
      await rm(join(this.#folder, id), { recursive: true, force: true })
    }
  }

  async offer(fileName: string, write: (path: string) => Promise<void>): Promise<Saved> {
    await this.#makeRoom(this.#downloads, KEPT.downloads)
    const id = randomUUID()
    await write(join(this.#folder, id))
    this.#downloads.set(id, fileName)
    return { kind: 'download', url: `download/${id}`, fileName }
  }

  holds(path: string): boolean {
    return this.#made !== undefined && path.startsWith(this.#made)
  }

  /** The file behind a URL that `offer` gave. */
  download(url: string): { path: string; fileName: string } | undefined {
    const id = /^download\/(.*)/.exec(url)?.[1] ?? ''
    const fileName = this.#downloads.get(id)
    return fileName === undefined ? undefined : { path: join(this.#folder, id), fileName }
  }

  close(): void {
    if (this.#made) rmSync(this.#made, { recursive: true, force: true })
  }

  async #makeRoom(kept: Map<string, unknown>, limit: number): Promise<void> {
    for (const id of [...kept.keys()].slice(0, 1 - limit)) await this.discard(id)
  }
}
