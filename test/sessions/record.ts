import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { RunEngine } from '../../src/main/service/RunEngine.ts'
import { Database } from '../../src/main/sessions/Database.ts'
import { Recorder } from '../../src/main/sessions/Recorder.ts'
import { SessionStore } from '../../src/main/sessions/SessionStore.ts'
import { storedSource } from '../../src/main/sessions/storedSource.ts'
import { RIG } from '../support/app.ts'
import { scratchFolder } from '../support/cli.ts'

export const openStore = (home = scratchFolder()) => new SessionStore(new Database(home))

export const EVENTS = [...simulate({ seed: 1, durationS: 4 }).events]

const engine = new RunEngine({ settings: {} })
engine.push(EVENTS)
export const FRAME = JSON.parse(JSON.stringify(engine.view().frame))
export const OUTCOME = JSON.parse(JSON.stringify(engine.finish([])))

const origin = { kind: 'live', format: 'test', location: 'bench', simulated: false, imu: null, radar: null }

export const startRecording = (store, changes = {}) =>
  new Recorder(
    store,
    { origin, findings: [] },
    {
      rigId: changes.rigId ?? store.rigs.findOrAdd(RIG).id,
      rerunOf: null,
      recordedAt: '2026-01-02T03:04:05.000Z',
      operator: 'Operator',
      notes: 'Über\n"notes"',
      chosenRadar: null,
      settings: { given: { zM: 0.1 } },
      reference: null,
      truth: null,
      ...changes,
    },
  )

export function recordSession(store, changes = {}, outcome = OUTCOME) {
  const recorder = startRecording(store, changes)
  recorder.add(EVENTS)
  recorder.addFrame(FRAME)
  recorder.finish(outcome)
  return recorder.id
}

export const storedEvents = async (store, id) =>
  (await Array.fromAsync(storedSource(store, id).read())).flatMap(({ events }) => events)
