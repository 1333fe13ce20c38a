import type { ExportSubject } from '../../shared/formats.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { ofRadar, originOfRadar, radarNamesOf } from '../../shared/radars.ts'
import type { RecordingRequest } from '../../shared/RecordingRequest.ts'
import type { RigDraft } from '../../shared/rig.ts'
import type { Reference } from '../../shared/session.ts'
import { UserError } from '../../shared/UserError.ts'
import { judgeAcceptance } from '../service/acceptance.ts'
import { basesOf, chosenRadarOf, planRun, type PlannedRun, type RunOrder } from '../service/planRun.ts'
import type { OpenedWith } from '../service/remembered.ts'
import { runAtOnce } from '../service/runAtOnce.ts'
import type { Sessions } from '../service/Sessions.ts'
import { outcomesOf, type RunOutcome } from '../sessions/records.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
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

const rigs = () => import('./namedRig.ts')

export interface JobResult {
  radars: RadarResult[]
  /** Why it could not be saved. */
  storageProblem?: string | null
}

/** Turns the flags into a run of the service, and sees it to its end. */
export const runRequest = (job: Job, flags: Flags): Promise<JobResult> =>
  withSessionsIfSaved(flags, (sessions) => run(job, flags, sessions))

export const withSessionsIfSaved = <T>(
  { save }: RunFlags,
  work: (sessions?: Sessions) => Promise<T>,
): Promise<T> => (save ? withSessions(work) : work())

async function run(job: Job, flags: Flags, sessions?: Sessions): Promise<JobResult> {
  const named = sessions && (await rigs()).namedRig(sessions.store.rigs, flags)

  const work = async (source: SensorSource, openedWith: OpenedWith): Promise<JobResult> => {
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
    const orders = bases.map((basis, i) => ({ ...basis, reference: references?.[i] }))
    const opened = { source, radars: orders, chosenRadar, openedWith, named: named?.rig }
    const { rig, plan, outcome } = await runOpened(opened, flags, sessions)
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
  }
  return withSource(job.request, flags, work, named?.rig)
}

interface Opened extends Pick<RunOrder, 'source' | 'radars' | 'chosenRadar'> {
  openedWith?: OpenedWith
  named?: RigDraft
}

/** Runs a source that is open. With `sessions`, the run and its rig are stored. */
export async function runOpened({ openedWith, named, ...order }: Opened, flags: Flags, sessions?: Sessions) {
  const kept = { bases: order.radars, origin: order.source.origin, openedWith, named }
  const rig = sessions && (await rigs()).keepRig(sessions.store.rigs, flags, kept)
  const { operator, notes } = flags
  const plan = planRun({
    ...order,
    platform: flags.platform ?? rig?.platform ?? 'handheld',
    session: sessions && rig && { store: sessions.store, rigId: rig.id, operator, notes },
  })
  return { rig, plan, outcome: await carryOut(plan, flags.duration, sessions) }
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
