import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import * as fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { exportSession, importSession } from '../../src/main/sessions/sessionFile.ts'
import { UserError } from '../../src/shared/UserError.ts'
import { scratchFolder } from '../support/cli.ts'
import { EVENTS, FRAME, openStore, OUTCOME, recordSession, storedEvents } from './record.ts'

const folder = scratchFolder()
const [path, changed] = [join(folder, 'a.boresight'), join(folder, 'b.boresight')]
const source = openStore()
const edited = (edit) => gzipSync(edit(gunzipSync(readFileSync(path)).toString()), { level: 1 })

beforeAll(() => exportSession(source, recordSession(source), path))

test('a session arrives whole, and only once', async () => {
  const store = openStore()
  const { id } = await importSession(store, path)
  expect([store.summary(id), store.setup(id)]).toEqual([source.summary(1), source.setup(1)])
  expect([store.outcome(id), store.frameAt(id, 9)]).toEqual([OUTCOME, FRAME])
  expect(await storedEvents(store, id)).toEqual(EVENTS)
  expect(await importSession(store, path)).toEqual({ id, alreadyHere: true })
})

test.each([
  [/not a session file/, () => ''],
  [/not a session file/, () => 't,x,y,z\n'],
  [/not a session file/, () => gzipSync('{"other": 1}\n')],
  [/newer Boresight/, () => edited((text) => text.replace('"version":2', '"version":3'))],
  [/cut short/, () => readFileSync(path).subarray(0, -2000)],
  [/cut short/, () => edited((text) => text.replace(/{"type":"end".*\n/, ''))],
  [/samples is cut short/, () => edited((text) => text.replace(/"base64":"(.{40})[^"]*/, '"base64":"$1'))],
  [
    /verdict is not as it should be/,
    () => edited((text) => text.replace(/"verdict":"\w+"/g, '"verdict":"<b>"')),
  ],
  [/far too large/, () => gzipSync(Buffer.alloc(70 << 20, 'x'), { level: 1 })],
])('refuses with %s and leaves nothing behind', async (message, content) => {
  const store = openStore()
  writeFileSync(changed, content())
  await expect(importSession(store, changed)).rejects.toThrow(message)
  expect([store.list(), store.rigs.list()]).toEqual([[], []])
})

test('a corrupted byte anywhere in the data is refused', async () => {
  const [store, whole] = [openStore(), readFileSync(path)]
  const corruption = fc.asyncProperty(fc.integer({ min: 10, max: whole.length - 10 }), async (at) => {
    writeFileSync(changed, whole.with(at, whole[at] ^ 0xff))
    await expect(importSession(store, changed)).rejects.toThrow(UserError)
    expect(store.list()).toEqual([])
  })
  await fc.assert(corruption, { seed: 1, numRuns: 40 })
})
