import { setImmediate } from 'node:timers/promises'
import { expect, test, vi } from 'vitest'
import { replay } from '../../src/main/service/replay.ts'
import { Run } from '../../src/main/service/Run.ts'
import { UserError } from '../../src/shared/UserError.ts'
import { EVENTS, FRAME, openStore, OUTCOME, startRecording, storedEvents } from '../sessions/record.ts'

/** An engine that stays in its assessment until the test lets it out. */
const assessment = vi.hoisted(() => Promise.withResolvers())
vi.mock('../../src/main/service/WorkerThread.ts', () => ({
  WorkerThread: class {
    call = async (method) => {
      if (method === 'view') return assessment.promise
      return method === 'finish' ? OUTCOME : undefined
    }
    close() {}
  },
}))

function startRun(read) {
  const store = openStore()
  const recorder = startRecording(store)
  const plan = { source: { findings: [], read }, settings: {}, platform: 'handheld', speed: null, recorder }
  return { store, recorder, run: new Run(plan, { update() {} }) }
}

test('recording goes on while the engine is busy', async () => {
  const { store, recorder, run } = startRun(async function* (signal) {
    for (let i = 0; i < EVENTS.length; i += 50) yield await setImmediate({ events: EVENTS.slice(i, i + 50) })
    await new Promise((resolve) => signal.addEventListener('abort', resolve))
  })
  await expect
    .poll(async () => (await storedEvents(store, recorder.id)).length, { timeout: 10_000 })
    .toBe(EVENTS.length)
  expect(run.latest).toBeNull()
  assessment.resolve({ frame: FRAME, guidance: null, verification: null })
  run.finish()
  expect(await run.done).toBe(OUTCOME)
})

test('a source that breaks leaves what it gave as an interrupted session', async () => {
  const { store, recorder, run } = startRun(async function* () {
    yield { events: EVENTS }
    throw new UserError('Too many points.')
  })
  await expect(run.done).rejects.toThrow('Too many points.')
  expect(store.summary(recorder.id).state).toBe('interrupted')
  expect(await storedEvents(store, recorder.id)).toEqual(EVENTS)
})

test('a replay keeps every event in order, and does not wait out a leap in the stamps', async () => {
  const events = EVENTS.map((event, i) => ({ ...event, timeS: event.timeS + (i > 400 ? 86_400 : 0) }))
  const batches = ReadableStream.from([{ events, progress: 1 }])
  const slices = await Array.fromAsync(replay(batches, () => 1000, new AbortController().signal))
  expect(slices.flatMap((slice) => slice.events)).toEqual(events)
  expect(slices).toHaveLength(8)
  expect(slices[3].progress).toBeCloseTo(0.5, 1)
})
