import { readPieces } from '../files/InputFile.ts'
import { textDecoderFor } from '../files/text.ts'
import { checkLimit } from '../limits.ts'

const PIECE_BYTES = 1 << 17

interface LineBatch {
  lines: string[]
  /** The first line's number, from 1. */
  first: number
  progress: number
  /** The file ends without a line break after this batch's last line. */
  unterminated: boolean
}

/** A text file's lines, whatever its encoding and line ends. */
export function* readLines(path: string): Generator<LineBatch> {
  let decoder: ReturnType<typeof textDecoderFor> | undefined
  let rest = ''
  let first = 1
  for (const { bytes, progress } of readPieces(path, PIECE_BYTES)) {
    decoder ??= textDecoderFor(bytes)
    const more = progress < 1
    const text = rest + decoder.decode(bytes, { stream: more })
    // A CR at the very end may be half of a CR LF.
    const held = more && text.endsWith('\r') ? '\r' : ''
    const body = held ? text.slice(0, -1) : text
    const lines = body.includes('\r') ? body.split(/\r\n|[\r\n]/) : body.split('\n')
    rest = (lines.pop() ?? '') + held
    checkLimit('lineCharacters', rest.length, `The length of line ${first + lines.length} of ${path}`)
    const unterminated = !more && rest !== ''
    if (unterminated) lines.push(rest)
    yield { lines, first, progress, unterminated }
    first += lines.length
  }
}
