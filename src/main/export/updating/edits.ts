import { isUtf8 } from 'node:buffer'
import type { ChangedLine } from '../../../shared/exporting.ts'
import { textDecoderFor } from '../../sources/files/text.ts'

/** Puts `text`, which is ASCII, in place of the characters from `start` up to `end`. */
export interface Edit {
  start: number
  end: number
  text: string
}

/** Characters shown on either side of a change in a long line. */
const CONTEXT = 100

/** A file as text, in which each place can be traced back to its byte. */
export function editable(bytes: Uint8Array): {
  text: string
  apply(original: Uint8Array, edits: Edit[]): Buffer
} {
  const { encoding: detected } = textDecoderFor(bytes)
  const isWide = detected.startsWith('utf-16')
  // Any code page passes through Latin-1 unchanged.
  const encoding = isWide ? 'utf16le' : isUtf8(bytes) ? 'utf8' : 'latin1'
  const ordered = (buffer: Buffer) => (detected === 'utf-16be' ? buffer.swap16() : buffer)
  const text = ordered(
    Buffer.from(bytes.subarray(0, bytes.length - (isWide ? bytes.length % 2 : 0))),
  ).toString(encoding)
  const byteAt = (offset: number) => Buffer.byteLength(text.slice(0, offset), encoding)
  return {
    // The YAML parser does not take a lone CR for the end of a line.
    text: text.replace(/\r(?!\n)/g, '\n'),
    apply(original, edits) {
      const pieces: Uint8Array[] = []
      let done = 0
      for (const edit of inOrder(edits)) {
        pieces.push(original.subarray(done, byteAt(edit.start)), ordered(Buffer.from(edit.text, encoding)))
        done = byteAt(edit.end)
      }
      return Buffer.concat([...pieces, original.subarray(done)])
    },
  }
}

const inOrder = (edits: readonly Edit[]): Edit[] => edits.toSorted((a, b) => a.start - b.start)

/** Each line that the edits touch, before and after. */
export function changedLines(text: string, edits: readonly Edit[]): ChangedLine[] {
  const spans: { from: number; to: number; edits: Edit[] }[] = []
  for (const edit of inOrder(edits)) {
    const lineEnd = text.indexOf('\n', edit.end)
    const from = Math.max(text.lastIndexOf('\n', edit.start - 1) + 1, edit.start - CONTEXT)
    const to = Math.min(lineEnd < 0 ? text.length : lineEnd, edit.end + CONTEXT)
    const last = spans.at(-1)
    if (last && from <= last.to) Object.assign(last, { to, edits: [...last.edits, edit] })
    else spans.push({ from, to, edits: [edit] })
  }
  const shown = (lines: string) => lines.replace(/\r/g, '').trimEnd()
  return spans.map(({ from, to, edits: own }) => {
    const before = text.slice(from, to)
    const after = own.reduceRight(
      (line, edit) => line.slice(0, edit.start - from) + edit.text + line.slice(edit.end - from),
      before,
    )
    return { line: text.slice(0, from).split('\n').length, before: shown(before), after: shown(after) }
  })
}
