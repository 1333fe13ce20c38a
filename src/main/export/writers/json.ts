import type { ExportSubject } from '../../../shared/formats.ts'
import { cautions } from '../heading.ts'
import { resultJson } from '../identity.ts'

/** JSON has no comments, so what must not be missed is its first key. */
export function writeJson(subject: ExportSubject): string {
  const marks = cautions(subject)
  return `${JSON.stringify({ ...(marks.length > 0 && { cautions: marks }), ...resultJson(subject) }, null, 2)}\n`
}
