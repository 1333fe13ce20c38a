import { isUtf8 } from 'node:buffer'
import { UserError } from '../../../shared/UserError.ts'

const BACKSLASH = 0x5c

/**
 * In Shift-JIS, GBK and Big5 the second byte of a character can be a backslash, which breaks a quoted text. Where
 * a file cannot be read as it is, `read` gets it again with those bytes masked, and every offset as it was.
 */
export function despiteCodePage<T>(bytes: Uint8Array, read: (bytes: Uint8Array) => T): T {
  try {
    return read(bytes)
  } catch (error) {
    if (!(error instanceof UserError) || isUtf8(bytes) || bytes.includes(0)) throw error
    const masked = bytes.map((byte, i) => (byte === BACKSLASH && (bytes[i - 1] ?? 0) > 0x80 ? 0xbf : byte))
    try {
      return read(masked)
    } catch (again) {
      if (!(again instanceof UserError) || !/ is not valid (YAML|XML)/.test(again.message)) throw again
      throw new UserError(`${again.message} If it looks right in your editor, save it as UTF-8.`)
    }
  }
}
