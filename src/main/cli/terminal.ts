import { printable } from '../../shared/printable.ts'

export { printable }

const asLines = (text: string): string => printable(text.endsWith('\n') ? text : `${text}\n`)

/** Results go to standard output. */
export function print(text: string): void {
  process.stdout.write(asLines(text))
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2))
}

/** Progress and warnings go to standard error. */
export function warn(text: string): void {
  process.stderr.write(asLines(text))
}

/** Aligned columns; those listed in `right` are set flush right. */
export function table(rows: readonly (readonly string[])[], right: readonly number[] = []): string {
  const cells = rows.map((row) => row.map((cell) => printable(cell.replace(/\s*[\n\t]\s*/g, ' '))))
  const widths: number[] = []
  for (const row of cells) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)))
  const pad = (cell: string, i: number) => cell[right.includes(i) ? 'padStart' : 'padEnd'](widths[i] ?? 0)
  return cells.map((row) => row.map(pad).join('  ').trimEnd()).join('\n')
}

const LINE_WIDTH = 100

/** To a fixed width, so that the output does not depend on the terminal. */
export function wrap(text: string, indent = '', laterIndent = indent): string {
  const [first = '', ...words] = text.split(/\s+/)
  const lines = []
  let line = indent + first
  for (const word of words) {
    if (line.length + 1 + word.length <= LINE_WIDTH) line += ` ${word}`
    else {
      lines.push(line)
      line = laterIndent + word
    }
  }
  return [...lines, line].join('\n')
}
