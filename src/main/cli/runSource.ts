import type { ExportSubject } from '../../shared/formats.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { ofRadar, originOfRadar, radarNamesOf } from '../../shared/radars.ts'
import type { RecordingRequest } from '../../shared/RecordingRequest.ts'
import type { Reference } from '../../shared/session.ts'
import { UserError } from '../../shared/UserError.ts'
import { judgeAcceptance } from '../service/acceptance.ts'
import { basesOf, chosenRadarOf, planRun, type PlannedRun } from '../service/planRun.ts'
import { runAtOnce } from '../service/runAtOnce.ts'
import type { Sessions } from '../service/Sessions.ts'
import { outcomesOf, type RunOutcome } from '../sessions/records.ts'
import { basesFrom, type DrawingFlags } from './drawingOptions.ts'
import { withProgress } from './ProgressBar.ts'
import { flagsByRadar, namesOf } from './radarFlags.ts'
import type { RunFlags } from './runOptions.ts'
import { basisInWords } from './summaries.ts'
import { warn, wrap } from './terminal.ts'
import type { RadarResult } from './updateFiles.ts'
import { withSessions } from './withSessions.ts'
import { withSource } from './withSource.ts'

export interface Job {
  request: RecordingRequest
  chosenRadar?: string
  /** Makes it a verify run. It is given each radar's flags, and has a reference for each. */
  references?: (origin: SourceOrigin, flags: readonly Flags[]) => Promise<Reference[]>
}

type Flags = RunFlags & DrawingFlags

export interface JobResult {
  radars: RadarResult[]
  /** Why it could not be saved. */
  storageProblem?: string | null
}

/** Turns the flags into a run of the service, and sees it to its end. */
export const runSource = (job: Job, flags: Flags): Promise<JobResult> =>
  flags.save ? withSessions((sessions) => run(job, flags, sessions)) : run(job, flags)

async function run(job: Job, flags: Flags, sessions?: Sessions): Promise<JobResult> {
  const rigs = sessions && (await import('./namedRig.ts'))
  const named = sessions && rigs?.namedRig(sessions.store.rigs, flags)

  return withSource(job.request, flags, named?.rig, async (source, openedWith) => {
    const names = radarNamesOf(source.origin)
    const chosenRadar = chosenRadarOf(named?.rig, source.origin, job.chosenRadar)
    const own = await flagsByRadar(namesOf(source.origin), flags)
    const stored = sessions && named && basesOf(sessions.store, named.rig, source.origin, chosenRadar)
    stored?.forEach((basis, i) => {
      const owner = [named?.owner, names[i]].filter(Boolean).join(', ')
      warn(wrap(`Stored settings of ${owner}, unless a flag says otherwise: ${basisInWords(basis)}.`))
    })
    const references = await job.references?.(source.origin, own)
    const bases = await basesFrom(
      own,
      source.origin,
      own.map((_, i) => ({
        settings: {},
        ...stored?.[i],
        drawing: stored?.[i]?.drawing ?? { limits: named?.rig.limits },
      })),
    )
    const rig =
      sessions &&
      rigs?.keepRig(sessions.store.rigs, flags, {
        bases,
        origin: source.origin,
        openedWith,
        named: named?.rig,
      })
    const { operator, notes } = flags
    const plan = planRun({
      source,
      radars: bases.map((basis, i) => ({ ...basis, reference: references?.[i] })),
      chosenRadar,
      platform: flags.platform ?? rig?.platform ?? 'handheld',
      session: sessions && rig && { store: sessions.store, rigId: rig.id, operator, notes },
    })
    const outcome = await carryOut(plan, flags.duration, sessions)
    const { origin } = plan.source
    // Never the time of processing: the same recording must give the same bytes.
    const recordedAt = origin.kind === 'live' ? new Date().toISOString() : origin.recordedAt
    const radars = outcomesOf(outcome).map(({ calibration, verification }, i) => {
      const reference = references?.[i]
      const subject: ExportSubject = {
        ...(plan.recorder && sessions?.exportSubject(plan.recorder.id, i)),
        ...calibration,
        origin: originOfRadar(origin, i),
        rig: rig && { name: rig.name, serial: rig.serial, model: rig.model },
        radarName: names[i] ?? chosenRadar ?? undefined,
        recordedAt,
        acceptance: judgeAcceptance(calibration.result, ofRadar(bases, i).drawing) ?? undefined,
        verification: verification && reference ? { ...verification, against: reference.label } : undefined,
      }
      const { radarFrame, fileRadar } = ofRadar(own, i)
      return { subject, radarFrame, fileRadar }
    })
    return { radars, storageProblem: plan.recorder?.problem }
  })
}

async function carryOut(plan: PlannedRun, durationS?: number, sessions?: Sessions): Promise<RunOutcome> {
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
