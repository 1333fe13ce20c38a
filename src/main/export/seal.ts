import { createHash } from 'node:crypto'
import { z } from 'zod'
import type { ExportSubject, Format } from '../../shared/formats.ts'

/** Worst first. */
const GRADES = ['not passed', 'simulated pass', 'pass'] as const

/** What Boresight wrote into a file. */
export interface Seal {
  kind: string
  grade: (typeof GRADES)[number]
}

const SEAL_LINE = /^(?:# | {2}|<!-- )Boresight checksum \(([\w-]+), ([a-z ]+)\): ([0-9a-f]{16})(?: -->)?\n/m

const checksum = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 16)

const grade = (verdict: string, simulated: boolean): Seal['grade'] =>
  verdict !== 'pass' ? 'not passed' : simulated ? 'simulated pass' : 'pass'

export const gradeOf = ({ result, origin }: ExportSubject) => grade(result.verdict, origin.simulated)

export const isWorse = (a: Seal, b: Seal): boolean => GRADES.indexOf(a.grade) < GRADES.indexOf(b.grade)

/** Adds a comment by which Boresight knows its own file, and knows that nobody has added to it since. */
export function sealed(text: string, language: Format['language'], { kind, grade }: Seal): string {
  if (language === 'json') return text
  const words = `Boresight checksum (${kind}, ${grade}): ${checksum(text)}`
  if (language === 'html') return `${text}<!-- ${words} -->\n`
  if (language === 'xml') return text.replace(/^-->/m, `  ${words}\n-->`)
  // The last comment of a trajectory names its columns.
  return text.replace(language === 'text' ? /^(?=# t x )/m : /^(?!#)/m, `# ${words}\n`)
}

const resultJson = z.object({
  verdict: z.string(),
  covariance: z.array(z.number()),
  source: z.object({ simulated: z.boolean() }),
})

/** Undefined for a file of somebody else's, and for one that was edited. */
export function sealOf(text: string): Seal | undefined {
  const [, kind = '', stated, sum] = SEAL_LINE.exec(text) ?? []
  const known = GRADES.find((each) => each === stated)
  if (known && sum === checksum(text.replace(SEAL_LINE, ''))) return { kind, grade: known }
  try {
    // JSON has no comments, so it is known by its keys.
    const { verdict, source } = resultJson.parse(JSON.parse(text))
    return { kind: 'json', grade: grade(verdict, source.simulated) }
  } catch {
    return undefined
  }
}
