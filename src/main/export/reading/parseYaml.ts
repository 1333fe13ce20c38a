import { isScalar, parseAllDocuments, visit, type Document } from 'yaml'
import { messageOf, UserError } from '../../../shared/UserError.ts'
import { Entry } from './Entry.ts'

const MAX_DEPTH = 32

/** Every mapping in a YAML or JSON text, outermost first. Scalars stay text until a reader asks for a number. */
export function mappingsOf(text: string, file: string): Entry[] {
  const documents = documentsOf(tidied(text))
  const mappings: Entry[] = []
  const collect = (entry: Entry, depth: number): void => {
    const { children } = entry
    if (depth > MAX_DEPTH)
      throw new UserError(`${file} is nested too deeply to be a calibration. Check the path.`)
    if (children.length > 0 && !entry.isList) mappings.push(entry)
    for (const [, child] of children) collect(child, depth + 1)
  }
  for (const document of documents) {
    const value = unlessInvalid(document, file, () => {
      keepRepeatedKeys(document)
      return document.toJS() as unknown
    })
    collect(new Entry(value, file), 0)
  }
  return mappings
}

/** ROS takes a key that stands twice, and real files have some. Only one that is needed is refused. */
export const parseDocuments = (text: string): Document[] =>
  parseAllDocuments(text, { schema: 'failsafe', merge: true, uniqueKeys: false, logLevel: 'error' })

export function unlessInvalid<T>(document: Document, file: string, read: () => T): T {
  try {
    const [error] = document.errors
    if (error) throw error
    return read()
  } catch (error) {
    const cause = messageOf(error)
      .replace(/:?\n.*/s, '')
      .slice(0, 200)
    throw new UserError(`${file} is not valid YAML: ${cause}. Correct it, or export it again.`, {
      cause: error,
    })
  }
}

/** A space after the second of two equal keys lets it reach `Entry`, which refuses it when it is asked for. */
function keepRepeatedKeys(document: Document): void {
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>()
      for (const { key, value } of items) {
        if (!isScalar(key) || typeof key.value !== 'string') continue
        if (!seen.has(key.value)) seen.add(key.value)
        else if (isScalar(value)) key.value = `${key.value} `
        else throw new Error(`${key.value} stands twice`)
      }
    },
  })
}

/** YAML forbids indenting with tabs. Where a file has them, they get the first usual width at which it parses. */
function documentsOf(text: string): Document[] {
  let documents: Document[] = []
  for (const width of /^ *\t/m.test(text) ? [2, 4, 8] : [0]) {
    const spaced = text.replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', ' '.repeat(width)))
    documents = parseDocuments(spaced)
    if (documents.every(({ errors }) => errors.length === 0)) break
  }
  return documents
}

/** Undoes what editors, word processors, chats and OpenCV do to YAML. Line numbers stay as they were. */
const tidied = (text: string): string =>
  text
    .replace(/\r+\n?/g, '\n')
    .replace(/[\u200b\ufeff]|\p{Cc}(?<![\t\n])/gu, '')
    .replace(/\p{Zs}/gu, ' ')
    .replace(/^%YAML:.*/, '')
    .replace(/^(```|\/\/).*/gm, '')
    .replace(
      /(?<=[\s[,{])(?:“([^”"\n]*)”|‘([^’"\n]*)’)(?=[,\]}:]|\s*$)/gm,
      (quote, a?: string, b?: string) => (/^[\w\s./+-]*$/.test(a ?? b ?? '') ? `'${a ?? b ?? ''}'` : quote),
    )
