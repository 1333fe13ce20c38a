import type { Reference } from '../../shared/session.ts'
import type { CalibrationSettings } from '../engine/calibration/settings.ts'
import { feed } from '../service/feed.ts'
import { RunEngine } from '../service/RunEngine.ts'
import type { Outcome } from '../sessions/records.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
import { withProgress } from './ProgressBar.ts'
import type { RunFlags } from './runOptions.ts'

export interface Job {
  source: SensorSource
  settings: CalibrationSettings
  reference?: Reference
  chosenRadar?: string
}

/** `storageProblem` is why it could not be saved. */
export type JobResult = Outcome & { storageProblem?: string }

export async function runSource(job: Job, flags: RunFlags): Promise<JobResult> {
  const { source, settings, reference } = job
  if (flags.save || source.origin.kind === 'live')
    return (await import('./watchedRun.ts')).watchedRun(job, flags)
  // With no history to keep and nobody to guide, a thread would only add to the start-up time.
  return withProgress(async (onProgress) => {
    const engine = new RunEngine({ settings, reference: reference?.mount })
    await feed(source, (events) => engine.push(events), { onProgress })
    onProgress({ label: 'Fitting' })
    return engine.finish(source.findings)
  })
}
