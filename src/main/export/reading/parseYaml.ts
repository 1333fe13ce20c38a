import { parseAllDocuments } from 'yaml'
import { messageOf, UserError } from '../../../shared/UserError.ts'
import { Entry } from './Entry.ts'

const MAX_DEPTH = 32

/** Every mapping in a YAML or JSON text, outermost first. Scalars stay text until a reader asks for a number. */
export function mappingsOf(text: string, file: string): Entry[] {
  const documents = parseAllDocuments(tidied(text), { schema: 'failsafe', merge: true, logLevel: 'error' })
  const mappings: Entry[] = []
  const collect = (entry: Entry, depth: number): void => {
    const { children } = entry
    if (depth > MAX_DEPTH)
      throw new UserError(`${file} is nested too deeply to be a calibration. Check the path.`)
    if (children.length > 0 && !entry.isList) mappings.push(entry)
    for (const [, child] of children) collect(child, depth + 1)
  }
  for (const document of documents) {
    let value: unknown
    try {
      const [error] = document.errors
      if (error) throw error
      value = document.toJS()
    } catch (error) {
      const cause = messageOf(error)
        .replace(/:?\n.*/s, '')
        .slice(0, 200)
      throw new UserError(`${file} is not valid YAML: ${cause}. Correct it, or export it again.`, {
        cause: error,
      })
    }
    collect(new Entry(value, file), 0)
  }
  return mappings
}

/** Undoes what editors, word processors and OpenCV do to YAML. Line numbers stay as they were. */
const tidied = (text: string): string =>
  text
    .replace(/\r+\n?/g, '\n')
    .replace(/[\u200b\ufeff]|\p{Cc}(?<![\t\n])/gu, '')
    .replace(/\p{Zs}/gu, ' ')
    .replace(/^%YAML:.*/, '')
    .replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', '        '))
    .replace(
      /(?<=[\s[,{])(?:“([^”"\n]*)”|‘([^’"\n]*)’)(?=[,\]}:]|\s*$)/gm,
      (quote, a?: string, b?: string) => (/^[\w\s./+-]*$/.test(a ?? b ?? '') ? `'${a ?? b ?? ''}'` : quote),
    )
