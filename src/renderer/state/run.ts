import { shallowReactive, watch } from 'vue'
import type { CallOptions } from '../../shared/Caller.ts'
import type { Args } from '../../shared/contract.ts'
import { History } from '../../shared/History.ts'
import type { HistoryPoint, RunState, RunUpdate } from '../../shared/run.ts'
import type { TrailPoint } from '../display/trail.ts'
import { call, connection, listen } from './connection.ts'
import { notify } from './prompts.ts'
import { go, route } from './route.ts'

type RunRequest = Args<'run.start'>
const TRAIL_POINTS = 1200

/** The one run, mirrored from the service. Nothing in it grows with the run's length. */
export const run = shallowReactive({
  state: null as RunState | null,
  update: null as RunUpdate | null,
  /** One for each radar. */
  histories: [] as (readonly HistoryPoint[])[],
  trails: [] as (readonly TrailPoint[])[],
  /** The page that started it. */
  cameFrom: [] as readonly string[],
  /** Whether the service has been asked since connecting. */
  isKnown: false,

  // Only for programs that were written for one radar at a time.
  get history(): readonly HistoryPoint[] {
    return this.histories[0] ?? []
  },
  get trail(): readonly TrailPoint[] {
    return this.trails[0] ?? []
  },
  /** The sessions of `startRuns`, and its runs that are still to come. */
  turns: [] as readonly number[],
  waiting: [] as readonly RunRequest[],
})

let kept: { history: History<HistoryPoint>; trail: History<TrailPoint> }[] = []

export const isGoing = (state: RunState | null): boolean =>
  state?.phase === 'check' || state?.phase === 'move' || state?.phase === 'finishing'

export const startRun = (request: RunRequest, options?: CallOptions): Promise<void> =>
  startRuns([request], options)

/** Starts the first; each of the others follows when the one before it has its result. */
export async function startRuns(
  [first, ...others]: [RunRequest, ...RunRequest[]],
  options?: CallOptions,
): Promise<void> {
  const { sessionId } = await call('run.start', first, options)
  Object.assign(run, { cameFrom: route.value, waiting: others, turns: others.length > 0 ? [sessionId] : [] })
  go('#/run')
}

function reset(state: RunState | null): void {
  kept = []
  Object.assign(run, { state, update: null, histories: [], trails: [] })
}

function remember(radar: number, added: readonly HistoryPoint[], latest?: HistoryPoint): void {
  const { history, trail } = (kept[radar] ??= { history: new History(), trail: new History(TRAIL_POINTS) })
  for (const point of added) history.add(point)
  if (added.length > 0) run.histories = Object.assign([...run.histories], { [radar]: [...history.points] })
  for (const { elapsedS, pose } of latest ? [...added, latest] : added) {
    if (pose) trail.add({ elapsedS, positionM: pose.positionM })
  }
  run.trails = Object.assign([...run.trails], { [radar]: [...trail.points] })
}

listen('run.state', (state) => {
  if (state.sessionId !== run.state?.sessionId || !isGoing(run.state)) reset(state)
  run.state = state
  if (isGoing(state)) return
  const [next, ...later] = state.phase === 'finished' ? run.waiting : []
  run.waiting = later
  if (next) void call('run.start', next).then(({ sessionId }) => (run.turns = [...run.turns, sessionId]))
  else if (state.phase === 'finished') {
    if (route.value[0] === 'run') go(`#/sessions/${state.sessionId}`, { replace: true })
    else notify('The run has ended. Its result is under Sessions.')
  } else if (state.error && route.value[0] !== 'run') notify(`The run stopped. ${state.error}`, 'bad')
})
listen('run.update', (update) => {
  if (update.sessionId !== run.state?.sessionId) return
  run.update = update
  for (const [radar, { historyAdded, frame }] of (update.radars ?? [update]).entries())
    remember(radar, historyAdded, frame)
})

// A run outlives the page, so a page that has just loaded or reconnected joins it.
watch(connection, async (now) => {
  if (now !== 'open') return
  const current = await call('run.current', {})
  reset(current?.state ?? null)
  run.isKnown = true
  if (!current) return
  run.update = current.update
  current.historyByRadar.forEach((points, radar) => remember(radar, points))
  if (!route.value[0]) go('#/run', { replace: true })
})
