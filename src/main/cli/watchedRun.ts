// Only for programs that import this path.
import type { PlannedRun } from '../service/planRun.ts'
import { runAtOnce } from '../service/runAtOnce.ts'
import { withProgress } from './ProgressBar.ts'

export { runSource as watchedRun } from './runSource.ts'

export const replayAtOnce = (plan: PlannedRun): ReturnType<typeof runAtOnce> =>
  withProgress((onProgress) => runAtOnce(plan, { onProgress }))
