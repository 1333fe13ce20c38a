import { format, parse } from 'node:path'

/** Parts of file names that tell these things apart, also where case does not count. */
export function distinctSuffixes(names: readonly string[]): string[] {
  const suffixes = names.map((name) => name.replace(/[^\p{L}\p{N}]+/gu, '_').replace(/^_|_$/g, ''))
  const areDistinct = new Set(suffixes.map((suffix) => suffix.toLowerCase())).size === suffixes.length
  return areDistinct ? suffixes : names.map((_, i) => String(i + 1))
}

export function withSuffix(path: string, suffix = ''): string {
  const { dir, name, ext } = parse(path)
  return format({ dir, name: `${name}-${suffix}`, ext })
}
