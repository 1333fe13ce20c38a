import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { readTextFile } from '../files/text.ts'

/** A `.msg` file's text, followed by that of the types it uses that lie beside it, as in a ROS package. */
export function readDefinitionFile(path: string): string {
  const sections = [readTextFile(path)]
  const seen = new Set<string>()
  for (const section of sections) {
    for (const [, type = '', name = ''] of section.matchAll(/^[ \t]*((?:\w+\/)*([A-Z]\w*))[[ \t]/gm)) {
      const sibling = join(dirname(path), `${name}.msg`)
      if (!seen.has(type) && existsSync(sibling)) sections.push(`MSG: ${type}\n${readTextFile(sibling)}`)
      seen.add(type)
    }
  }
  return sections.join('\n')
}
