import { statSync } from 'node:fs'
import { format, join, parse } from 'node:path'
import { FORMATS, type ExportSubject, type FormatName } from '../export/formats.ts'
import { exportFileName } from '../export/identity.ts'

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory()
  } catch {
    return false
  }
}

/** Parts of file names that tell these things apart, also where case does not count. */
export function distinctSuffixes(names: readonly string[]): string[] {
  const suffixes = names.map((name) => name.replace(/[^\p{L}\p{N}]+/gu, '_').replace(/^_|_$/g, ''))
  const areDistinct = new Set(suffixes.map((suffix) => suffix.toLowerCase())).size === suffixes.length
  return areDistinct ? suffixes : names.map((_, i) => String(i + 1))
}

/** A folder stays as it is: its files are named after their units. */
export function withSuffix(path: string | undefined, suffix = ''): string | undefined {
  if (path === undefined || isFolder(path)) return path
  const { dir, name, ext } = parse(path)
  return format({ dir, name: `${name}-${suffix}`, ext })
}

/** The file for `--out`. In a folder it is named after the unit, and numbered if it is among those `written`. */
export function outFor(
  subject: ExportSubject,
  { out, format: formatName = 'boresight' }: { out?: string; format?: FormatName },
  written = new Set<string>(),
): string | undefined {
  if (out === undefined || !isFolder(out)) return out
  const first = join(out, exportFileName(subject, FORMATS[formatName].fileName))
  let path = first
  for (let n = 2; written.has(path.toLowerCase()); n++) path = withSuffix(first, String(n)) ?? first
  written.add(path.toLowerCase())
  return path
}
