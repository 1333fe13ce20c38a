import { isUtf8 } from 'node:buffer'
import { checkLimit, LIMITS } from '../limits.ts'
import { readStart, statPath } from './InputFile.ts'

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252'

/** By the byte-order mark, or else by where the zero bytes of ASCII characters fall. */
function wideEncoding(start: Uint8Array): Encoding | undefined {
  if (start[0] === 0xff && start[1] === 0xfe) return 'utf-16le'
  if (start[0] === 0xfe && start[1] === 0xff) return 'utf-16be'
  const sample = start.subarray(0, 512)
  const zeros = (parity: number) => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length
  const [even, odd] = [zeros(0), zeros(1)]
  if (Math.max(even, odd) <= sample.length / 4 || Math.min(even, odd) > sample.length / 16) return undefined
  return odd > even ? 'utf-16le' : 'utf-16be'
}

/** `start` may end within a character, unless it is the `whole` text. */
function encodingOf(start: Uint8Array, whole: boolean): Encoding {
  const complete = whole ? start : start.subarray(0, start.findLastIndex((byte) => byte < 0x80) + 1)
  // Code pages agree on ASCII, which is all that numbers and keys are made of.
  return wideEncoding(start) ?? (isUtf8(complete) ? 'utf-8' : 'windows-1252')
}

/** A decoder for text that begins with these bytes. It drops a byte-order mark. */
export const textDecoderFor = (start: Uint8Array) => new TextDecoder(encodingOf(start, false))

/** Text as editors save it: UTF-8 or UTF-16 with or without a byte-order mark, or a legacy code page. */
export const decodeText = (bytes: Uint8Array): string =>
  new TextDecoder(encodingOf(bytes, true)).decode(bytes)

/** A small text file such as YAML or a `.cfg`. Throws `UserError` if it is missing or far too large. */
export function readTextFile(path: string): string {
  checkLimit('textFileBytes', statPath(path).size, `The size of ${path}`)
  return decodeText(readStart(path, LIMITS.textFileBytes))
}
