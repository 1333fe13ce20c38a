import { expect, test } from 'vitest'
import { compare } from '../../src/main/service/differences.ts'
import { Sessions } from '../../src/main/service/Sessions.ts'
import { LOPSIDED, subjectWith } from '../export/subject.ts'
import { OUTCOME, recordSession } from '../sessions/record.ts'
import { scratchFolder } from '../support/cli.ts'

const sessions = new Sessions(scratchFolder())
const stored = (changes, setup = {}, verification = null) =>
  recordSession(sessions.store, setup, {
    calibration: { ...OUTCOME.calibration, result: subjectWith(LOPSIDED, changes).result },
    verification,
  })

const translation = {
  ...subjectWith().result.translation,
  status: ['converged', 'converged', 'unobservable'],
}
const passed = stored({}, { recordedAt: '2026-03-15T12:00:00.000Z' })
const failed = stored({ verdict: 'fail' })
const partial = stored({ verdict: 'incomplete', translation })

test('sessions are found by the words that the list shows', () => {
  const found = (search) => sessions.list({ search }).sessions.map(({ id }) => id)
  expect(['Passed', 'failed', 'fail', 'Mar 2026'].map(found)).toEqual([
    [passed],
    [failed],
    [failed],
    [passed],
  ])
})

test('a result that failed, or never saw an axis, agrees with no other, whichever comes first', () => {
  const outcome = (a, b) => compare(sessions.store, a, b).comparison.outcome
  expect(outcome(passed, passed)).toBe('holds')
  for (const other of [failed, partial])
    expect([outcome(other, passed), outcome(passed, other)]).toEqual(['undetermined', 'undetermined'])
})

test("a verify run's answer goes to its report", () => {
  const { comparison } = compare(sessions.store, passed, passed)
  const id = stored({ verdict: 'incomplete' }, { reference: { label: 'old.yaml' } }, comparison)
  expect(sessions.exportSubject(id).verification).toMatchObject({ outcome: 'holds', against: 'old.yaml' })
})
