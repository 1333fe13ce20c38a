import { shallowReactive, watch } from 'vue'
import type { CallOptions } from '../../shared/Caller.ts'
import type { Args } from '../../shared/contract.ts'
import { History } from '../../shared/History.ts'
import type { HistoryPoint, RunState, RunUpdate } from '../../shared/run.ts'
import type { TrailPoint } from '../instruments/trail.ts'
import { call, connection, listen } from './connection.ts'
import { notify } from './prompts.ts'
import { go, route } from './route.ts'

type RunRequest = Args<'run.start'>
const TRAIL_POINTS = 1200

/** The one run, mirrored from the service. Nothing in it grows with the run's length. */
export const run = shallowReactive({
  state: null as RunState | null,
  update: null as RunUpdate | null,
  history: [] as readonly HistoryPoint[],
  trail: [] as readonly TrailPoint[],
  /** The sessions of the last "each radar in turn", in order. */
  turns: [] as readonly number[],
  /** Turns that are still to come. */
  waiting: [] as readonly RunRequest[],
  /** The page that started it. */
  cameFrom: [] as readonly string[],
  /** Whether the service has been asked since connecting. */
  isKnown: false,
})

let history = new History<HistoryPoint>()
let trail = new History<TrailPoint>(TRAIL_POINTS)

export const isGoing = (state: RunState | null): boolean =>
  state?.phase === 'check' || state?.phase === 'move' || state?.phase === 'finishing'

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
  history = new History()
  trail = new History(TRAIL_POINTS)
  Object.assign(run, { state, update: null, history: [], trail: [] })
}

function remember(added: readonly HistoryPoint[], latest?: HistoryPoint): void {
  for (const point of added) history.add(point)
  if (added.length > 0) run.history = [...history.points]
  for (const { elapsedS, pose } of latest ? [...added, latest] : added) {
    if (pose) trail.add({ elapsedS, positionM: pose.positionM })
  }
  run.trail = [...trail.points]
}

async function receive(state: RunState): Promise<void> {
  if (state.sessionId !== run.state?.sessionId || !isGoing(run.state)) reset(state)
  run.state = state
  if (isGoing(state)) return
  const [next, ...later] = state.phase === 'finished' ? run.waiting : []
  run.waiting = later
  if (next) {
    run.turns = [...run.turns, (await call('run.start', next)).sessionId]
  } else if (state.phase === 'finished') {
    if (route.value[0] === 'run') go(`#/sessions/${state.sessionId}`, { replace: true })
    else notify('The run has ended. Its result is under Sessions.')
  } else if (state.error && route.value[0] !== 'run') notify(`The run stopped. ${state.error}`, 'bad')
}

listen('run.state', (state) => void receive(state))
listen('run.update', (update) => {
  if (update.sessionId !== run.state?.sessionId) return
  run.update = update
  remember(update.historyAdded, update.frame)
})

// A run outlives the page, so a page that has just loaded or reconnected joins it.
watch(connection, async (now) => {
  if (now !== 'open') return
  const current = await call('run.current', {})
  reset(current?.state ?? null)
  run.isKnown = true
  if (!current) return
  run.update = current.update
  remember(current.history)
  if (!route.value[0]) go('#/run', { replace: true })
})
