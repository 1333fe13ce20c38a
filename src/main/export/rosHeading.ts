import type { ExportOptions, ExportSubject } from './formats.ts'
import { heading } from './heading.ts'
import { axesDoubts, axesStatement } from './rosAxes.ts'

/** A file, and what its user must hear of even without opening it. */
export interface Written {
  text: string
  warnings: string[]
}

/** The opening comment of a file for ROS, and all its warnings. `subject` is already in the file's axes. */
export function rosHeading(
  subject: ExportSubject,
  options: ExportOptions,
  warnings = axesDoubts(subject, options),
): { comments: string[]; warnings: string[] } {
  const statement = axesStatement(subject.origin, options)
  return {
    comments: [...heading(subject), ...statement, ...warnings.map((text) => `Warning: ${text}`)],
    warnings,
  }
}
