import { existsSync } from 'node:fs'
import type { SourceOrigin } from '../../shared/origin.ts'
import { originOfRadar, radarNamesOf } from '../../shared/radars.ts'
import type { Reference } from '../../shared/session.ts'
import { usageError, UserError } from '../../shared/UserError.ts'
import { forRadar } from '../service/radarNames.ts'
import { readFileReference, readReference, requireOwnMounts } from '../service/reference.ts'
import { EXIT, worstOf } from './exitStatus.ts'
import { fileChoiceOf } from './frameOptions.ts'
import { isFolder } from './outNames.ts'
import { radarHeading, radarsSummary } from './radarSummaries.ts'
import { recordingRequest } from './recordingOptions.ts'
import type { RunFlags } from './runOptions.ts'
import { runRequest } from './runRequest.ts'
import { findingsSummary, paragraphs, sourceSummary, verificationSummary } from './summaries.ts'
import { print, printJson, warn } from './terminal.ts'
import { withSessions } from './withSessions.ts'

export type VerifyFlags = RunFlags & { against: string; out?: string; format?: 'report' }

const STATUS = { holds: EXIT.pass, undetermined: EXIT.incomplete, moved: EXIT.fail }

export async function runVerify(path: string | undefined, flags: VerifyFlags): Promise<number> {
  const { out } = flags
  if (out === undefined && flags.format) throw usageError('--format needs --out FILE.')
  if (out !== undefined && !isFolder(out)) {
    if (/\.(ya?ml|json|urdf|xacro)$/i.test(out))
      throw usageError('A verify run writes a report. Name a file that ends in .html.')
    ;(await import('./writeExport.ts')).checkOut(out, [path, flags.imu, flags.radar, flags.against])
  }
  const job = {
    request: recordingRequest(path, flags),
    chosenRadar: flags.radarTopic,
    references: referencesOf,
  }
  const { radars, storageProblem } = await runRequest(job, flags)
  const subjects = radars.map(({ subject: { verification, ...subject } }) => {
    if (!verification) throw new Error('A verify run ended without a verification.')
    return { ...subject, verification }
  })
  const isEach = flags.eachRadar === true || subjects.length > 1
  if (flags.json) {
    const all = subjects.map(({ verification, result, radarName, origin }) => ({
      ...verification,
      result,
      radar: radarName,
      source: origin,
    }))
    printJson(isEach ? all : all[0])
  } else {
    for (const [i, { origin, result, verification }] of subjects.entries()) {
      if (isEach) print(radarHeading(i, subjects.length, origin.radar?.name))
      print(
        paragraphs(
          sourceSummary(origin),
          findingsSummary(result.findings),
          verificationSummary(verification, verification.against),
        ),
      )
    }
    if (subjects.length > 1) print(radarsSummary(subjects))
  }
  if (out !== undefined)
    await (await import('./writeExport.ts')).writeTogether(subjects, { format: 'report', out })
  if (storageProblem) throw new UserError(`The session was not saved in full. ${storageProblem}`)
  return worstOf(subjects.map(({ verification }) => STATUS[verification.outcome]))
}

async function referencesOf(origin: SourceOrigin, flags: readonly RunFlags[]): Promise<Reference[]> {
  const names = radarNamesOf(origin)
  // A calibration that the user has named for one radar is that radar's, whatever it calls it.
  const among =
    names.length > 0 && flags.every(({ against }) => against === flags[0]?.against) ? names : undefined
  const references = []
  for (const [i, own] of flags.entries()) {
    const found = await forRadar(names[i], () => referenceOf(own, originOfRadar(origin, i), among))
    for (const note of found.notes) warn(`${[found.label, names[i]].filter(Boolean).join(', ')}: ${note}`)
    references.push(found)
  }
  requireOwnMounts(
    names,
    references.map(({ mount }) => mount),
    references[0]?.label ?? '',
  )
  return references
}

async function referenceOf(flags: RunFlags, origin: SourceOrigin, among?: string[]): Promise<Reference> {
  const { against, fileRadar, fileImu, guessFrom } = flags
  if (against === undefined) throw usageError('--against names no calibration. Add one.')
  if (/^\d+$/.test(against) && !existsSync(against)) {
    if ((fileRadar ?? fileImu) !== undefined && guessFrom === undefined)
      warn('warning: --file-radar and --file-imu have no effect on a session.')
    return withSessions((sessions) =>
      readReference(sessions, { kind: 'session', id: Number(against) }, origin, among),
    )
  }
  return readFileReference(fileChoiceOf(against, flags), origin)
}
