import { basename, resolve } from 'node:path'
import { UserError } from '../../shared/UserError.ts'
import { tolerancesOf } from '../engine/calibration/settings.ts'
import { Run, type RunPlan } from '../service/Run.ts'
import { Recorder } from '../sessions/Recorder.ts'
import type { Outcome } from '../sessions/records.ts'
import { guideInTerminal } from './guideInTerminal.ts'
import { withProgress } from './ProgressBar.ts'
import type { RunFlags } from './runOptions.ts'
import type { Job, JobResult } from './runSource.ts'
import { warn } from './terminal.ts'
import { withSessions } from './withSessions.ts'

/** A run as the app makes it: one that is live, or stored with its history, or both. */
export async function watchedRun(job: Job, flags: RunFlags): Promise<JobResult> {
  if (!flags.save) return carryOut(job, flags)
  return withSessions(async (sessions) => {
    const { source, settings, reference = null, chosenRadar = null } = job
    const { kind, location } = source.origin
    const rig = sessions.store.rigs.findOrAdd({
      name: (
        flags.rig?.trim() ||
        (kind === 'live' ? 'Live rig' : basename(resolve(location))) ||
        'Rig'
      ).slice(0, 200),
      serial: flags.serial?.trim().slice(0, 200) ?? '',
      platform: flags.platform ?? 'handheld',
      tolerances: tolerancesOf(settings),
    })
    const recorder = new Recorder(sessions.store, source, {
      rigId: rig.id,
      rerunOf: null,
      recordedAt: new Date().toISOString(),
      operator: flags.operator ?? '',
      notes: flags.notes ?? '',
      truth: null,
      chosenRadar,
      settings,
      reference,
    })
    recorder.onProblemChange = () =>
      warn(recorder.problem ?? 'The run is being stored again; nothing was lost.')
    const outcome = await carryOut(job, { platform: rig.platform, ...flags }, recorder)
    sessions.holdUntilSaved(recorder)
    if (recorder.problem) return { ...outcome, storageProblem: recorder.problem }
    warn(`Saved as session ${recorder.id}.`)
    return outcome
  })
}

async function carryOut(
  { source, settings, reference }: Job,
  flags: RunFlags,
  recorder?: Recorder,
): Promise<Outcome> {
  const plan = {
    source,
    settings,
    reference: reference?.mount,
    platform: flags.platform ?? 'handheld',
    recorder,
  }
  const outcome = await (source.origin.kind === 'live'
    ? guideInTerminal({ ...plan, speed: null, autoFinish: true }, flags.duration)
    : replayAtOnce(plan))
  if (!outcome) throw new UserError('The run was stopped before it had a result.')
  return outcome
}

export const replayAtOnce = (plan: Omit<RunPlan, 'speed' | 'autoFinish'>): Promise<Outcome | null> =>
  withProgress(
    (onProgress) =>
      new Run(
        { ...plan, speed: 'at-once', autoFinish: false },
        {
          update: ({ progress }) =>
            onProgress(
              progress === 1 ? { label: 'Fitting' } : { label: 'Calibrating', fraction: progress ?? 0 },
            ),
        },
      ).done,
  )
