import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { Sessions } from '../../src/main/service/Sessions.ts'
import { Database } from '../../src/main/sessions/Database.ts'
import { MIGRATIONS } from '../../src/main/sessions/schema.ts'
import { openSqlite } from '../../src/main/sqlite.ts'
import { UserError } from '../../src/shared/UserError.ts'
import { RIG } from '../support/app.ts'
import { scratchFolder } from '../support/cli.ts'
import { EVENTS, FRAME, openStore, OUTCOME, recordSession, startRecording, storedEvents } from './record.ts'

function homeWith(sql) {
  const home = scratchFolder()
  const path = join(home, 'sessions.db')
  openSqlite(path).exec(sql).close()
  return { home, path }
}

const version1 = () => homeWith(readFileSync(join(import.meta.dirname, 'version1.sql'), 'utf8'))

describe('versions', () => {
  test('a version 1 database opens with everything in it', async () => {
    const sessions = new Sessions(version1().home)
    expect(sessions.get(1)).toMatchObject({
      rig: { name: 'Bench', serial: 'A-1', platform: 'handheld' },
      state: 'finished',
      notes: 'Über\n"notes"',
      settings: { given: { zM: 0.1 } },
      calibration: { result: { verdict: 'incomplete', translation: { m: [0, 0, 0.1] } } },
      history: [{ elapsedS: 0 }],
    })
    expect(await storedEvents(sessions.store, 1)).toEqual([
      { kind: 'imu', timeS: 1.5, gyroRadS: [0.1, 0.2, 0.3], accelMps2: [0, 0, 9.81] },
      { kind: 'scan', timeS: 1.25, points: Float32Array.of(1, 2, 3, -0.5, 12) },
    ])
    expect(sessions.get(recordSession(sessions.store)).id).toBe(2)
  })

  test('a migration keeps the data, and a copy of the old file', () => {
    const { home, path } = version1()
    const db = new Database(home, [...MIGRATIONS, "ALTER TABLE rigs ADD COLUMN colour TEXT DEFAULT 'red'"])
    expect(db.all('SELECT name, colour FROM rigs')).toEqual([{ name: 'Bench', colour: 'red' }])
    expect(openSqlite(`${path}.version-1`).pragma('user_version', { simple: true })).toBe(1)
  })

  test('a migration that fails changes nothing', () => {
    const { home } = version1()
    expect(
      () => new Database(home, [...MIGRATIONS, 'DELETE FROM results; SELECT nothing FROM nowhere']),
    ).toThrow(UserError)
    expect(openStore(home).summary(1).state).toBe('finished')
  })
})

describe('a database that cannot be used is named and left byte for byte', () => {
  const overwritten = (start) => {
    const made = version1()
    writeFileSync(made.path, readFileSync(made.path).fill(0xa5, start, 4096))
    return made
  }

  test.each([
    [/newer Boresight/, () => homeWith('CREATE TABLE future (x); PRAGMA user_version = 999')],
    [/another program's database/, () => homeWith('CREATE TABLE recipes (x)')],
    [/damaged/, () => overwritten(0)],
    [/damaged/, () => overwritten(100)],
  ])('%s', (message, make) => {
    const { home, path } = make()
    const before = readFileSync(path)
    expect(() => openStore(home).list()).toThrow(message)
    expect(readFileSync(path).equals(before)).toBe(true)
  })
})

test('samples come back exactly, and a changed byte is noticed', async () => {
  const store = openStore()
  const id = recordSession(store)
  expect(await storedEvents(store, id)).toEqual(EVENTS)
  expect([store.frameAt(id, -1), store.frameAt(id, 99)]).toEqual([FRAME, FRAME])
  store.db.run('UPDATE samples SET events = zeroblob(length(events))')
  await expect(storedEvents(store, id)).rejects.toThrow(/damaged.*checksum/)
})

describe('while the database takes no writes, a run loses nothing', () => {
  const fillDisk = (store) => {
    store.db.all('PRAGMA max_page_count = 1')
    return () => store.db.all('PRAGMA max_page_count = 1000000')
  }
  const lock = (store) => {
    const other = openSqlite(store.db.path).exec('BEGIN IMMEDIATE')
    return () => other.close()
  }

  test.each([
    [/disk .* is full/, fillDisk],
    [/locked by another program/, lock],
  ])('%s', async (message, obstruct) => {
    const sessions = new Sessions(scratchFolder())
    const { store } = sessions
    const earlier = recordSession(store)
    const recorder = startRecording(store)
    const relieve = obstruct(store)
    recorder.add(EVENTS.slice(0, 400))
    recorder.flush()
    expect(recorder.problem).toMatch(message)
    recorder.add(EVENTS.slice(400))
    recorder.finish(OUTCOME)
    sessions.holdUntilSaved(recorder)
    expect(sessions.get(recorder.id).storageProblem).toMatch(message)
    expect(sessions.exportSubject(recorder.id).result).toEqual(OUTCOME.calibration.result)
    expect(store.outcome(earlier)).toEqual(OUTCOME)

    relieve()
    await expect.poll(() => sessions.get(recorder.id).storageProblem, { timeout: 10_000 }).toBeNull()
    expect(store.outcome(recorder.id)).toEqual(OUTCOME)
    expect(await storedEvents(store, recorder.id)).toEqual(EVENTS)
  })
})

test('a session being recorded cannot be deleted; an abandoned one is interrupted, and can', () => {
  const home = scratchFolder()
  const recorder = startRecording(openStore(home))
  const other = new Sessions(home)
  recorder.add(EVENTS)
  expect(() => other.delete(recorder.id)).toThrow(/still being recorded/)
  recorder.abandon()
  expect(other.get(recorder.id)).toMatchObject({ state: 'interrupted', durationS: expect.closeTo(4, 1) })
  other.delete(recorder.id)
  expect(other.store.db.all('SELECT * FROM samples')).toEqual([])
  expect(existsSync(join(home, `recording-${recorder.id}.lock`))).toBe(false)
})

test('rigs are known by name and serial number, and keep what they remember', () => {
  const store = openStore()
  const { id } = store.rigs.save({ ...RIG, layout: { angleUnit: 'deg' }, given: { zM: 1 } })
  expect(store.rigs.save({ ...RIG, platform: 'ground' })).toEqual({
    ...RIG,
    id,
    platform: 'ground',
    layout: { angleUnit: 'deg' },
  })
  const second = store.rigs.save({ ...RIG, serial: 'A-2' })
  expect(() => store.rigs.save({ ...second, serial: 'A-1' })).toThrow(/Another rig/)
  recordSession(store)
  expect(() => store.rigs.delete(id)).toThrow(/still has sessions/)
  store.rigs.delete(second.id)
  expect(store.rigs.list()).toMatchObject([{ id, sessions: 1 }])
})
