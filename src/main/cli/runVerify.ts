import { existsSync } from 'node:fs'
import type { Reference } from '../../shared/session.ts'
import { UserError } from '../../shared/UserError.ts'
import { readFileReference, readReference } from '../service/reference.ts'
import type { SensorSource, SourceOrigin } from '../sources/SensorSource.ts'
import { EXIT } from './exitStatus.ts'
import { recordingRequest } from './recordingOptions.ts'
import type { RunFlags } from './runOptions.ts'
import { runSource } from './runSource.ts'
import { settingsOf } from './settingsOptions.ts'
import { findingsSummary, paragraphs, sourceSummary, verificationSummary } from './summaries.ts'
import { print, printJson, warn } from './terminal.ts'
import { withSessions } from './withSessions.ts'
import { withSource } from './withSource.ts'

export type VerifyFlags = RunFlags & { against: string }

const STATUS = { holds: EXIT.pass, undetermined: EXIT.incomplete, moved: EXIT.fail }

export const runVerify = (path: string | undefined, flags: VerifyFlags): Promise<number> =>
  withSource(recordingRequest(path, flags), flags, (source) => verifySource(source, flags))

async function verifySource(source: SensorSource, flags: VerifyFlags): Promise<number> {
  const reference = await referenceOf(flags, source.origin)
  for (const note of reference.notes) warn(`${reference.label}: ${note}`)
  const settings = await settingsOf(flags, source.origin)
  const job = { source, settings, reference, chosenRadar: flags.radarTopic }
  const { calibration, verification, storageProblem } = await runSource(job, flags)
  if (!verification) throw new Error('A verify run ended without a verification.')
  const { result } = calibration
  if (flags.json) printJson({ ...verification, against: reference.label, result, source: source.origin })
  else
    print(
      paragraphs(
        sourceSummary(source.origin),
        findingsSummary(result.findings),
        verificationSummary(verification, reference.label),
      ),
    )
  if (storageProblem) throw new UserError(`The session was not saved in full. ${storageProblem}`)
  return STATUS[verification.outcome]
}

async function referenceOf(
  { against, fileRadar, fileImu }: VerifyFlags,
  origin: SourceOrigin,
): Promise<Reference> {
  if (/^\d+$/.test(against) && !existsSync(against)) {
    return withSessions((sessions) => readReference(sessions, { kind: 'session', id: Number(against) }))
  }
  return readFileReference({ path: against, radar: fileRadar, imu: fileImu }, origin)
}
