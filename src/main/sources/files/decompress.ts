import { UserError } from '../../../shared/UserError.ts'
import { checkLimit } from '../limits.ts'
import { printable } from '../wording.ts'

/** Undefined if the bytes are damaged. */
export async function decompress(
  compression: string,
  bytes: Buffer,
  size: number,
  path: string,
): Promise<Buffer | undefined> {
  checkLimit('decompressedBytes', size, `The unpacked size of a chunk of ${path}`)
  const handlers = await (await import('@mcap/support')).loadDecompressHandlers()
  const handler = Object.hasOwn(handlers, compression) ? handlers[compression] : undefined
  if (!handler) {
    throw new UserError(
      `${path} is compressed with "${printable(compression)}", which cannot be read. ` +
        'Convert it to lz4, bz2, zstd or no compression.',
    )
  }
  try {
    const result = handler(bytes, BigInt(size))
    return result.length === size ? Buffer.from(result.buffer, result.byteOffset, size) : undefined
  } catch {
    return undefined
  }
}
