import type { ExportSubject } from '../../../shared/formats.ts'
import { UserError } from '../../../shared/UserError.ts'
import { cautions } from '../heading.ts'
import { identityLines } from '../identity.ts'
import { oneLine } from '../text.ts'
import { writeTum } from '../tum.ts'

export function writeTrajectory(subject: ExportSubject): string {
  if (!subject.trajectory?.length) {
    throw new UserError(
      'This run has no trajectory, as no mount could be fitted. Record again with more motion.',
    )
  }
  // No blank line after the comments: some readers of TUM take it for a row.
  return (
    [...cautions(subject), ...identityLines(subject)].map((line) => `# ${oneLine(line)}\n`).join('') +
    writeTum(subject.trajectory)
  )
}
