/** Writes measured figures into the marked places of a page under docs/. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { cpus } from 'node:os'
import { dirname, resolve } from 'node:path'
import { format } from 'oxfmt'

const docs = (name: string): string => resolve(import.meta.dirname, '../../docs', name)

export const markdownTable = (
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): string =>
  [header, header.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ').replaceAll('*', '\\*')} |`)
    .join('\n')

/** With two significant digits, or as a whole number from 10 on. */
export const brief = (value: number): string =>
  Math.abs(value) >= 9.95 ? value.toFixed(0) : value.toPrecision(2)

export const machine = (): string =>
  `${cpus()[0]!.model.trim()}, ${cpus().length} cores, Node ${process.versions.node}`

/** Replaces what stands between `<!-- NAME -->` and `<!-- end -->`, and prints it. Other places are left alone. */
export async function fillPage(page: string, sections: Record<string, string>): Promise<void> {
  const path = docs(page)
  let text = readFileSync(path, 'utf8')
  for (const [name, content] of Object.entries(sections)) {
    const place = new RegExp(`(<!-- ${name} -->).*?(<!-- end -->)`, 's')
    if (!place.test(text)) throw new Error(`${page} has no place marked "${name}".`)
    text = text.replace(place, (_, open, close) => `${open}\n\n${content}\n\n${close}`)
    console.log((await format(path, `## ${name}\n\n${content}`)).code)
  }
  writeFileSync(path, (await format(path, text, { printWidth: 110 })).code)
}

export function writeImage(name: string, svg: string): void {
  mkdirSync(dirname(docs(`images/${name}`)), { recursive: true })
  writeFileSync(docs(`images/${name}`), `${svg}\n`)
}
