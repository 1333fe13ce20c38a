import { closeSync, fstatSync, openSync, readdirSync, readSync, statSync, type Stats } from 'node:fs'
import { UserError } from '../../../shared/UserError.ts'
import { fileError } from '../../files.ts'

export function statPath(path: string): Stats {
  try {
    return statSync(path)
  } catch (error) {
    throw fileError('read', path, error)
  }
}

/** Names in natural order (`_2` before `_10`), without hidden ones. */
export function listFolder(path: string): string[] {
  const padded = (name: string) => name.replace(/\d+/g, (digits) => digits.padStart(20, '0'))
  try {
    return readdirSync(path)
      .filter((name) => !name.startsWith('.'))
      .sort((a, b) => (padded(a) < padded(b) ? -1 : 1))
  } catch (error) {
    throw fileError('read', path, error)
  }
}

/** A file opened for reading only. */
export class InputFile {
  readonly path: string
  readonly size: number
  readonly #descriptor: number

  constructor(path: string) {
    // Opening a pipe or a serial port would block until something writes to it.
    if (!statPath(path).isFile()) throw new UserError(`${path} is not an ordinary file. Name a saved file.`)
    this.path = path
    try {
      this.#descriptor = openSync(path, 'r')
    } catch (error) {
      throw fileError('read', path, error)
    }
    this.size = fstatSync(this.#descriptor).size
  }

  /** Fewer bytes than asked for where the file ends. */
  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, this.size - position)))
    let filled = 0
    try {
      while (filled < bytes.length) {
        const count = readSync(this.#descriptor, bytes, filled, bytes.length - filled, position + filled)
        if (count === 0) break
        filled += count
      }
    } catch (error) {
      throw fileError('read', this.path, error)
    }
    return bytes.subarray(0, filled)
  }

  close(): void {
    closeSync(this.#descriptor)
  }
}

export function readStart(path: string, length: number): Buffer {
  const file = new InputFile(path)
  try {
    return file.read(0, length)
  } finally {
    file.close()
  }
}

/** The file piece by piece, each with the share read so far. */
export function* readPieces(path: string, length: number): Generator<{ bytes: Buffer; progress: number }> {
  const file = new InputFile(path)
  try {
    for (let position = 0; position < file.size; position += length) {
      yield { bytes: file.read(position, length), progress: Math.min(1, (position + length) / file.size) }
    }
  } finally {
    file.close()
  }
}
