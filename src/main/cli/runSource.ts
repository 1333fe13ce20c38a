// Only for programs that import this path.
import type { CalibrationSettings } from '../../shared/calibration/settings.ts'
import type { Reference } from '../../shared/session.ts'
import type { Outcome } from '../sessions/records.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
import type { RunFlags } from './runOptions.ts'
import { runOpened, withSessionsIfSaved } from './runRequest.ts'

export interface Job {
  source: SensorSource
  settings: CalibrationSettings
  reference?: Reference
  chosenRadar?: string
}

/** `storageProblem` is why it could not be saved. */
export type JobResult = Outcome & { storageProblem?: string }

export const runSource = ({ settings, reference, ...job }: Job, flags: RunFlags): Promise<JobResult> =>
  withSessionsIfSaved(flags, async (sessions) => {
    const radars = [{ settings, reference, drawing: null }]
    const { plan, outcome } = await runOpened({ ...job, radars }, flags, sessions)
    return { ...outcome, storageProblem: plan.recorder?.problem ?? undefined }
  })
