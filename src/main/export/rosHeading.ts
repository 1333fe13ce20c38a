import type { ExportOptions, ExportSubject } from '../../shared/formats.ts'
import { heading } from './heading.ts'
import { axesDoubts, axesStatement } from './rosAxes.ts'
import { meanScanNotes } from './timing.ts'

/** A file, and what its user must hear of even without opening it. */
export interface Written {
  text: string
  warnings: string[]
}

/** A writer that returns the file alone, as those of the first release do. */
export const textOnly =
  (render: (subject: ExportSubject, options: ExportOptions) => Written) =>
  (subject: ExportSubject, options: ExportOptions = {}): string =>
    render(subject, options).text

/** The opening comment of a file for ROS, and all its warnings. `subject` is already in the file's axes. */
export function rosHeading(
  subject: ExportSubject,
  options: ExportOptions,
  warnings = axesDoubts(subject, options),
): { comments: string[]; warnings: string[] } {
  const statement = axesStatement(subject.origin, options)
  // That finding speaks of Boresight's own offset, which is not the one in this file.
  const findings = subject.result.findings.filter(({ code }) => code !== 'delay-per-point')
  return {
    comments: [
      ...heading({ ...subject, result: { ...subject.result, findings } }),
      ...statement,
      ...[...meanScanNotes(subject), ...warnings].map((text) => `Warning: ${text}`),
    ],
    warnings,
  }
}
