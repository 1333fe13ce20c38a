import { createReadStream } from 'node:fs'
import { appendFile, rm, truncate, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pipeline } from 'node:stream'
import { fileError } from '../../files.ts'
import { makeTempFolder } from '../../tempFolders.ts'
import { noteCutOff } from '../files/damage.ts'
import { zstdOf } from '../files/decompress.ts'
import { statPath } from '../files/InputFile.ts'
import { checkLimit, LIMITS } from '../limits.ts'
import { between, paceOf, type Pace } from '../Pace.ts'
import type { MessageLog } from './MessageLog.ts'

const PIECE_BYTES = 1 << 22
/** Of the work of opening. */
const COPYING_SHARE = 0.8

/** Writes a working copy at `target`, yielding the share done, and returns false if the source ends early. */
type MakeCopy = (target: string) => AsyncGenerator<number, boolean>

/** Of the first `size` bytes of a database, and of its journals. */
export const plainCopy = (path: string, size: number, journals: string[]): MakeCopy =>
  async function* (target) {
    const input = createReadStream(path, { highWaterMark: PIECE_BYTES })
    for await (const piece of input) {
      await appendFile(target, piece as Buffer)
      yield Math.min(1, input.bytesRead / size)
    }
    await truncate(target, size)
    for (const suffix of journals) await writeFile(target + suffix, createReadStream(path + suffix))
    return input.bytesRead === size
  }

export const unpackedCopy = (path: string): MakeCopy =>
  async function* (target) {
    const { size } = statPath(path)
    const input = createReadStream(path)
    const unpacked = pipeline(
      input,
      zstdOf(path).createZstdDecompress({ chunkSize: PIECE_BYTES }),
      () => undefined,
    )
    let written = 0
    await appendFile(target, '')
    try {
      for await (const piece of unpacked as AsyncIterable<Buffer>) {
        written += piece.length
        checkLimit('unpackedFileBytes', written, `The unpacked size of ${path}`)
        if (written > LIMITS.decompressedBytes)
          checkLimit('compressionRatio', written / size, `The compression ratio of ${path}`)
        await appendFile(target, piece)
        yield input.bytesRead / size
      }
    } catch (error) {
      if (/^(Z_|ZSTD_)/.test((error as NodeJS.ErrnoException).code ?? '')) return false
      throw error
    }
    return true
  }

/** A log that is read from a temporary copy. The copy lasts from opening until `release`, and through a read. */
export async function openCopiedLog(
  path: string,
  makeCopy: MakeCopy,
  openCopy: (copy: string, pace: Pace) => Promise<MessageLog> | MessageLog,
  pace: Pace,
): Promise<MessageLog> {
  let folder: string | undefined
  let copy: MessageLog | undefined
  const release = async () => {
    await copy?.release?.()
    if (folder !== undefined) await rm(folder, { recursive: true, force: true })
    folder = copy = undefined
  }
  let whole = true as boolean
  async function* prepare(opening: Pace): AsyncGenerator<number> {
    try {
      folder = makeTempFolder('copy')
      whole = yield* makeCopy(join(folder, 'copy'))
    } catch (error) {
      throw fileError(`make a working copy of ${path} in`, tmpdir(), error)
    }
    copy = await openCopy(join(folder, 'copy'), opening)
  }

  try {
    for await (const share of prepare(between(pace, COPYING_SHARE, 1))) await pace(COPYING_SHARE * share)
    const { format, topics, cutOff } = copy as MessageLog
    return {
      format,
      topics,
      cutOff: cutOff || !whole,
      release,
      async *read(wanted, notes) {
        const kept = copy
        try {
          if (!kept) for await (const share of prepare(paceOf())) yield { messages: [], progress: share / 2 }
          if (!whole) noteCutOff(notes, path)
          for await (const { messages, progress } of copy?.read(wanted, notes) ?? []) {
            yield { messages, progress: (1 + progress) / 2 }
          }
        } finally {
          if (!kept) await release()
        }
      },
    }
  } catch (error) {
    await release()
    throw error
  }
}
