import { expect, test, vi } from 'vitest'
import { call, listen } from '../../src/renderer/state/connection.ts'
import { run, startRuns } from '../../src/renderer/state/run.ts'

vi.mock('../../src/renderer/state/connection.ts', async () => {
  const { ref } = await import('vue')
  const listeners = {}
  return {
    connection: ref('connecting'),
    call: vi.fn(async (_, { notes }) => ({ sessionId: Number(notes) })),
    listen: Object.assign((name, listener) => (listeners[name] = listener), { listeners }),
  }
})
vi.mock('../../src/renderer/state/route.ts', () => ({ go: vi.fn(), route: { value: ['run'] } }))

test('runs follow one another until one does not finish', async () => {
  await startRuns([{ notes: '1' }, { notes: '2' }, { notes: '3' }])
  listen.listeners['run.state']({ sessionId: 1, phase: 'finished' })
  await vi.waitFor(() => expect(run.turns).toEqual([1, 2]))
  listen.listeners['run.state']({ sessionId: 2, phase: 'failed' })
  expect([call.mock.calls.length, run.waiting]).toEqual([2, []])
})
