import { call } from '../state/connection.ts'
import { confirm } from '../state/prompts.ts'
import { go } from '../state/route.ts'
import { run } from '../state/run.ts'

export const leaveRun = (): void => go(`#/${run.cameFrom.join('/')}`, { replace: true })

/** Nothing of worth is lost before the moving has begun, nor from a replay, so then it does not ask. */
export async function discardRun(): Promise<void> {
  const question = {
    title: 'Discard this run?',
    text: 'Its samples will be deleted, and there will be no result. To keep them, finish the run instead.',
    action: 'Discard the run',
  }
  const isPrecious = run.state?.phase !== 'check' && run.state?.speed === null
  if (isPrecious && !(await confirm(question))) return
  await call('run.discard', {})
  leaveRun()
}
