import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { Sessions } from '../../src/main/service/Sessions.ts'
import { exportSession, importSession } from '../../src/main/sessions/sessionFile.ts'
import { openSqlite } from '../../src/main/sqlite.ts'
import { scratchFolder } from '../support/cli.ts'
import { EVENTS, FRAME, openStore, OUTCOME, recordSession, startRecording, storedEvents } from './record.ts'

// Boresight 0.1.0 wrote these from simulated data: a database with a calibration, a verify run and a re-run; the
// verify run's session file; and what its `sessions show --json` printed for the three.
const fixture = (name) => join(import.meta.dirname, 'version1', name)
const SHOWN = JSON.parse(gunzipSync(readFileSync(fixture('shown.json.gz'))).toString())
const shown = (session) => ({ ...session, result: session.calibration.result })

function releasedHome() {
  const home = scratchFolder()
  writeFileSync(join(home, 'sessions.db'), gunzipSync(readFileSync(fixture('sessions.db.gz'))))
  return home
}

test('a released database keeps every value of every row, and shows what it showed', () => {
  const old = openSqlite(join(releasedHome(), 'sessions.db'))
  const sessions = new Sessions(releasedHome())
  for (const table of ['rigs', 'sessions', 'samples', 'frames', 'results']) {
    const columns = old.pragma(`table_info(${table})`).map(({ name }) => name)
    const query = `SELECT ${columns.map((name) => (name === 'events' ? 'hex(events)' : name)).join()} FROM ${table} ORDER BY rowid`
    expect(old.prepare(query).all().length, table).toBeGreaterThan(0)
    expect(sessions.store.db.all(query), table).toEqual(old.prepare(query).all())
  }
  expect([1, 2, 3].map((id) => shown(sessions.get(id)))).toMatchObject(SHOWN)
  expect(sessions.store.db.all('PRAGMA foreign_key_check')).toEqual([])
  sessions.delete(1)
  expect(sessions.store.db.all('SELECT session_id FROM results')).toEqual([
    { session_id: 2 },
    { session_id: 3 },
  ])
})

test('a released session file arrives as its database has it', async () => {
  const [here, there] = [new Sessions(scratchFolder()), new Sessions(releasedHome())]
  const { id } = await importSession(here.store, fixture('verify.boresight'))
  expect(here.get(id)).toEqual({ ...there.get(2), id })
  expect(await storedEvents(here.store, id)).toEqual(await storedEvents(there.store, 2))
})

test("one session holds several radars' scans, frames and results, also as a file", async () => {
  const [store, other] = [openStore(), openStore()]
  const radars = [{ name: 'front' }, { name: 'rear', drawing: { nominal: { translationM: [-2, 0, 1] } } }]
  const events = EVENTS.flatMap((event) => (event.kind === 'scan' ? [{ ...event, radar: 1 }, event] : event))
  const failed = structuredClone(OUTCOME)
  failed.calibration.result.verdict = 'fail'
  const recorder = startRecording(store, {
    radars,
    settings: { radars: radars.map(({ name }) => ({ name })) },
  })
  recorder.add(events)
  recorder.addFrame(FRAME)
  recorder.finish(OUTCOME)
  store.addFrame(recorder.id, { ...FRAME, verdict: 'fail' }, 1)
  store.setOutcome(recorder.id, failed, 1)
  const path = join(scratchFolder(), 'two.boresight')
  await exportSession(store, recorder.id, path)
  const { id } = await importSession(other, path)
  expect(other.list().map(({ verdict }) => verdict)).toEqual(['fail'])
  expect(other.setup(id).radars).toEqual(radars)
  expect([other.outcome(id), other.outcome(id, 1)]).toEqual([OUTCOME, failed])
  expect([other.frameAt(id, 9), other.frameAt(id, 9, 1).verdict]).toEqual([FRAME, 'fail'])
  expect(await storedEvents(other, id)).toEqual(events)
})

test("an imported unit joins the model that is here, and does not change the model's limits", async () => {
  const [store, other] = [openStore(), openStore()]
  const id = recordSession(store)
  const rig = store.rigs.save({ ...store.rigs.get(1), model: 'Rover', limits: { rotationDeg: 9 } })
  other.rigs.models.save({ ...rig, name: 'Rover', limits: { rotationDeg: 1 } })
  const path = join(scratchFolder(), 'unit.boresight')
  await exportSession(store, id, path)
  await importSession(other, path)
  expect(other.rigs.list()).toMatchObject([{ model: 'Rover', limits: { rotationDeg: 1 } }])
})
