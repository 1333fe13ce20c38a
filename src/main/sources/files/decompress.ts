import { createRequire } from 'node:module'
import { UserError } from '../../../shared/UserError.ts'
import { checkLimit, LIMITS } from '../limits.ts'
import { excerpt } from '../wording.ts'

const load = createRequire(import.meta.url)
const zlib = () => load('node:zlib') as typeof import('node:zlib')

type Unpack = (bytes: Buffer, size: number) => Uint8Array

export function zstdOf(path: string): ReturnType<typeof zlib> {
  if (typeof zlib().zstdDecompressSync === 'function') return zlib()
  throw new UserError(`${path} is compressed with zstd, which needs Node 22.15 or later. Upgrade Node.`)
}

/** Undefined on a Node too old to have it. */
export const crc32 = (bytes: Buffer): number | undefined =>
  (zlib() as Partial<ReturnType<typeof zlib>>).crc32?.(bytes)

async function loadLz4(): Promise<Unpack> {
  // Loaded afresh each time: the module's one decoder keeps the state that a damaged frame left it in.
  Reflect.deleteProperty(load.cache, load.resolve('@foxglove/wasm-lz4'))
  const lz4 = load('@foxglove/wasm-lz4') as Unpack & { isLoaded: Promise<void> }
  await lz4.isLoaded
  return lz4
}

async function loadBz2(): Promise<Unpack> {
  const bz2 = await (await import('@foxglove/wasm-bz2')).default.init()
  return (bytes, size) => bz2.decompress(bytes, size, { small: false })
}

const loaded = new Map<string, Promise<Unpack>>()

function unpacker(compression: string, path: string): Promise<Unpack> | Unpack {
  if (compression === 'zstd') {
    const { zstdDecompressSync } = zstdOf(path)
    return (bytes, size) => zstdDecompressSync(bytes, { maxOutputLength: size + 1, chunkSize: size + 64 })
  }
  if (compression !== 'lz4' && compression !== 'bz2') {
    throw new UserError(
      `${path} is damaged, or compressed with "${excerpt(compression)}". Convert it to lz4, bz2 or zstd.`,
    )
  }
  const unpack = loaded.get(compression) ?? (compression === 'lz4' ? loadLz4() : loadBz2())
  loaded.set(compression, unpack)
  return unpack
}

/** Undefined if the bytes are damaged. */
export async function decompress(
  compression: string,
  bytes: Buffer,
  size: number,
  path: string,
): Promise<Buffer | undefined> {
  if (Number.isNaN(size)) return undefined
  checkLimit('decompressedBytes', size, `The unpacked size of a chunk of ${path}`)
  const unpack = await unpacker(compression, path)
  try {
    const result = unpack(bytes, size)
    if (result.length === size) return Buffer.from(result.buffer, result.byteOffset, size)
  } catch {
    // The libraries' errors say no more than that it failed.
  }
  loaded.delete(compression)
  return undefined
}

const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd]

/** rosbag2 can compress each message by itself; no CDR message starts as those do. Damaged ones come out empty. */
export function unpackMessage(bytes: Uint8Array, type: string): Uint8Array {
  if (!ZSTD_MAGIC.every((byte, i) => bytes[i] === byte)) return bytes
  const { zstdDecompressSync } = zstdOf(`A ${type} message`)
  try {
    return zstdDecompressSync(bytes, { maxOutputLength: LIMITS.sensorMessageBytes })
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') return new Uint8Array()
    checkLimit('sensorMessageBytes', Infinity, `The unpacked size of a ${type} message`)
    throw error
  }
}
