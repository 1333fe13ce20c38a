import type { Reference } from '../../shared/session.ts'
import { UserError } from '../../shared/UserError.ts'
import type { ExportSubject } from '../export/formats.ts'
import { judgeAcceptance } from '../service/acceptance.ts'
import { basisOf, inAxesOf, planRun, type Basis, type PlannedRun } from '../service/planRun.ts'
import { runAtOnce } from '../service/runAtOnce.ts'
import type { Sessions } from '../service/Sessions.ts'
import type { Outcome } from '../sessions/records.ts'
import type { RecordingRequest } from '../sources/RecordingRequest.ts'
import type { SourceOrigin } from '../sources/SensorSource.ts'
import { basisFrom, type DrawingFlags } from './drawingOptions.ts'
import { withProgress } from './ProgressBar.ts'
import type { RunFlags } from './runOptions.ts'
import { basisInWords } from './summaries.ts'
import { warn, wrap } from './terminal.ts'
import { withSessions } from './withSessions.ts'
import { withSource } from './withSource.ts'

export interface Job {
  request: RecordingRequest
  chosenRadar?: string
  /** Makes it a verify run. */
  reference?: (origin: SourceOrigin) => Promise<Reference>
}

type Flags = RunFlags & DrawingFlags & { eachRadar?: boolean }

/** `storageProblem` is why it could not be saved. */
export interface JobResult {
  subject: ExportSubject
  storageProblem?: string | null
}

/** Turns the flags into a run of the service, and sees it to its end. */
export const runSource = (job: Job, flags: Flags): Promise<JobResult> =>
  flags.save ? withSessions((sessions) => run(job, flags, sessions)) : run(job, flags)

async function run(job: Job, flags: Flags, sessions?: Sessions): Promise<JobResult> {
  const { chosenRadar = null } = job
  const rigs = sessions && (await import('./namedRig.ts'))
  const named = sessions && rigs?.namedRig(sessions.store.rigs, flags)
  const stored = sessions && named && basisOf(sessions.store, named.rig, chosenRadar, flags.eachRadar)
  if (stored)
    warn(wrap(`Stored settings of ${named.owner}, unless a flag says otherwise: ${basisInWords(stored)}.`))

  return withSource(job.request, flags, named?.rig, async (source, openedWith) => {
    const reference = await job.reference?.(source.origin)
    const base = stored && inAxesOf(stored, source.origin)
    const basis: Basis = await basisFrom(flags, source.origin, {
      settings: base?.settings ?? {},
      drawing: base?.drawing ?? { limits: named?.rig.limits },
    })
    const rig =
      sessions &&
      rigs?.keepRig(sessions.store.rigs, flags, {
        ...basis,
        origin: source.origin,
        openedWith,
        named: named?.rig,
      })
    const { operator, notes } = flags
    const plan = planRun({
      ...basis,
      findings: flags.nominal === undefined && !flags.given ? stored?.findings : [],
      source,
      reference,
      chosenRadar,
      platform: flags.platform ?? rig?.platform ?? 'handheld',
      session: sessions && rig && { store: sessions.store, rigId: rig.id, operator, notes },
    })
    const { calibration, verification } = await carryOut(plan, flags.duration, sessions)
    const { origin } = plan.source
    const subject: ExportSubject = {
      ...(plan.recorder && sessions?.exportSubject(plan.recorder.id)),
      ...calibration,
      origin,
      rig: rig && { name: rig.name, serial: rig.serial, model: rig.model },
      radarName: job.chosenRadar,
      // Never the time of processing: the same recording must give the same bytes.
      recordedAt: origin.kind === 'live' ? new Date().toISOString() : origin.recordedAt,
      acceptance: judgeAcceptance(calibration.result, basis.drawing) ?? undefined,
      verification: verification && reference ? { ...verification, against: reference.label } : undefined,
    }
    return { subject, storageProblem: plan.recorder?.problem }
  })
}

async function carryOut(plan: PlannedRun, durationS?: number, sessions?: Sessions): Promise<Outcome> {
  const { recorder } = plan
  if (recorder)
    recorder.onProblemChange = () =>
      warn(recorder.problem ?? 'The run is being stored again; nothing was lost.')
  const outcome = await (plan.source.origin.kind === 'live'
    ? (await import('./guideInTerminal.ts')).guideInTerminal(
        { ...plan, speed: null, autoFinish: true },
        durationS,
      )
    : withProgress((onProgress) => runAtOnce(plan, { onProgress })))
  if (!outcome) throw new UserError('The run was stopped before it had a result.')
  if (recorder) sessions?.holdUntilSaved(recorder)
  if (recorder && !recorder.problem) warn(`Saved as session ${recorder.id}.`)
  return outcome
}
