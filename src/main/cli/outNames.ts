import { statSync } from 'node:fs'
import { join } from 'node:path'
import { FORMATS, type ExportSubject, type FormatName } from '../../shared/formats.ts'
import { exportFileName } from '../export/identity.ts'
import { withSuffix } from '../export/suffixes.ts'

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory()
  } catch {
    return false
  }
}

/** A folder stays as it is: its files are named after their units. */
export const outWithSuffix = (path: string | undefined, suffix?: string): string | undefined =>
  path === undefined || isFolder(path) ? path : withSuffix(path, suffix)

/** The file for `--out`. In a folder it is named after the unit, and numbered if it is among those `written`. */
export function outFor(
  subject: ExportSubject,
  { out, format: formatName = 'boresight' }: { out?: string; format?: FormatName },
  written = new Set<string>(),
): string | undefined {
  if (out === undefined || !isFolder(out)) return out
  const first = join(out, exportFileName(subject, FORMATS[formatName].fileName))
  let path = first
  for (let n = 2; written.has(path.toLowerCase()); n++) path = withSuffix(first, String(n))
  written.add(path.toLowerCase())
  return path
}
