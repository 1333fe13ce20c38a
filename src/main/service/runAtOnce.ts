import type { CallOptions } from '../../shared/Caller.ts'
import type { RunOutcome } from '../sessions/records.ts'
import { feed } from './feed.ts'
import type { PlannedRun } from './planRun.ts'
import { RunEngine } from './RunEngine.ts'

/** A recording or a stored session, as fast as the machine allows. Null if the run was abandoned. */
export async function runAtOnce(plan: PlannedRun, { onProgress }: CallOptions): Promise<RunOutcome | null> {
  if (plan.recorder) {
    const { Run } = await import('./Run.ts')
    const update = ({ progress }: { progress: number | null }) =>
      onProgress?.(progress === 1 ? { label: 'Fitting' } : { label: 'Calibrating', fraction: progress ?? 0 })
    return new Run({ ...plan, speed: 'at-once', autoFinish: false }, { update }).done
  }
  // With no history to keep, a thread would only add to the start-up time.
  const engine = new RunEngine(plan)
  await feed(plan.source, (events) => engine.push(events), { onProgress })
  onProgress?.({ label: 'Fitting' })
  return engine.finish(plan.source.findings)
}
