import { existsSync, readdirSync, statSync } from 'node:fs'
import { join, parse } from 'node:path'
import { fileNamePart } from '../../shared/paths.ts'
import { highest, ofRadar } from '../../shared/radars.ts'
import { UserError } from '../../shared/UserError.ts'
import { distinctSuffixes, withSuffix } from '../export/suffixes.ts'

/**
 * Boresight writes a file for each radar. Such a set may be named by its folder, by any one of its files, or by the
 * name that --out was given. Any other file is taken to hold all radars.
 */
export function fileOfRadar(path: string, names: readonly string[], radar: number): string {
  const suffixes = distinctSuffixes(names)
  const marks = [suffixes, names.map((name) => fileNamePart(name))].flatMap((parts, style) =>
    parts.map((part, owner) => ({ text: `-${part}`, owner, style })),
  )
  const markIn = (file: string) => {
    const found = marks.filter(({ text }) => `${parse(file).name}-`.includes(`${text}-`))
    return found.length > 0 ? highest(found, ({ text }) => text.length) : undefined
  }
  if (!existsSync(path)) {
    const own = suffixes.map((suffix) => withSuffix(path, suffix))
    return own.some((file) => existsSync(file)) ? ofRadar(own, radar) : path
  }
  if (statSync(path).isDirectory()) {
    const own = readdirSync(path).filter(
      (file) => /\.(ya?ml|json)$/i.test(file) && markIn(file)?.owner === radar,
    )
    if (own[0] && own.length === 1) return join(path, own[0])
    throw new UserError(`${path} has ${own.length} calibration files with its name. It must have one.`)
  }
  const [{ dir, base }, mark] = [parse(path), markIn(path)]
  const own = marks.find(({ owner, style }) => owner === radar && style === mark?.style)
  if (!mark || !own) return path
  const at = base.lastIndexOf(mark.text)
  const sibling = join(dir, base.slice(0, at) + own.text + base.slice(at + mark.text.length))
  return existsSync(sibling) ? sibling : path
}
