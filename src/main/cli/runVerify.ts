import { existsSync } from 'node:fs'
import type { Reference } from '../../shared/session.ts'
import { UserError } from '../../shared/UserError.ts'
import { readFileReference, readReference } from '../service/reference.ts'
import type { SourceOrigin } from '../sources/SensorSource.ts'
import { EXIT } from './exitStatus.ts'
import { fileChoiceOf } from './frameOptions.ts'
import { isFolder, outFor } from './outNames.ts'
import { recordingRequest } from './recordingOptions.ts'
import type { RunFlags } from './runOptions.ts'
import { runSource } from './runSource.ts'
import { findingsSummary, paragraphs, sourceSummary, verificationSummary } from './summaries.ts'
import { print, printJson, warn } from './terminal.ts'
import { withSessions } from './withSessions.ts'

export type VerifyFlags = RunFlags & { against: string; out?: string; format?: 'report' }

const STATUS = { holds: EXIT.pass, undetermined: EXIT.incomplete, moved: EXIT.fail }

export async function runVerify(path: string | undefined, flags: VerifyFlags): Promise<number> {
  const { out } = flags
  if (out === undefined && flags.format) throw new UserError('--format needs --out FILE.', { kind: 'usage' })
  if (out !== undefined && !isFolder(out)) {
    if (/\.(ya?ml|json|urdf|xacro)$/i.test(out))
      throw new UserError('A verify run writes a report. Name a file that ends in .html.', { kind: 'usage' })
    ;(await import('./writeExport.ts')).checkOut(out, [path, flags.imu, flags.radar, flags.against])
  }
  const reference = async (origin: SourceOrigin) => {
    const found = await referenceOf(flags, origin)
    for (const note of found.notes) warn(`${found.label}: ${note}`)
    return found
  }
  const job = { request: recordingRequest(path, flags), chosenRadar: flags.radarTopic, reference }
  const { subject, storageProblem } = await runSource(job, flags)
  const { result, origin, verification } = subject
  if (!verification) throw new Error('A verify run ended without a verification.')
  if (flags.json) printJson({ ...verification, result, source: origin })
  else
    print(
      paragraphs(
        sourceSummary(origin),
        findingsSummary(result.findings),
        verificationSummary(verification, verification.against),
      ),
    )
  if (out !== undefined) {
    const { writeExport } = await import('./writeExport.ts')
    await writeExport(subject, { format: 'report', out: outFor(subject, { out, format: 'report' }) })
  }
  if (storageProblem) throw new UserError(`The session was not saved in full. ${storageProblem}`)
  return STATUS[verification.outcome]
}

async function referenceOf(flags: VerifyFlags, origin: SourceOrigin): Promise<Reference> {
  const { against, fileRadar, fileImu, guessFrom } = flags
  if (/^\d+$/.test(against) && !existsSync(against)) {
    if ((fileRadar ?? fileImu) !== undefined && guessFrom === undefined)
      warn('warning: --file-radar and --file-imu have no effect on a session.')
    return withSessions((sessions) =>
      readReference(sessions, { kind: 'session', id: Number(against) }, origin),
    )
  }
  return readFileReference(fileChoiceOf(against, flags), origin)
}
