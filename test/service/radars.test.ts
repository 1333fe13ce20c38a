import { expect, test } from 'vitest'
import { fromRollPitchYaw, toQuaternion } from '../../src/main/engine/math/rotation.ts'
import { placeOf } from '../../src/main/export/radarPlace.ts'
import { compare, drift } from '../../src/main/service/differences.ts'
import { fleets } from '../../src/main/service/fleet.ts'
import { basisOf, withGiven } from '../../src/main/service/planRun.ts'
import { Sessions } from '../../src/main/service/Sessions.ts'
import { WorkerThread } from '../../src/main/service/WorkerThread.ts'
import { packEvents } from '../../src/main/sessions/packEvents.ts'
import { topView } from '../../src/shared/topView.ts'
import { EVENTS, OUTCOME, recordSession } from '../sessions/record.ts'
import { RIG } from '../support/app.ts'
import { scratchFolder } from '../support/cli.ts'

const RADARS = [{ name: 'front' }, { name: 'rear' }]

function outcome(verdict, xM) {
  const made = structuredClone(OUTCOME)
  const status = Array(3).fill('converged')
  Object.assign(made.calibration.result, {
    verdict,
    rotation: { xyzw: [0, 0, 0, 1], sigmaDeg: [0.1, 0.1, 0.1], status },
    translation: { m: [xM, 0, 0], sigmaM: [0.001, 0.001, 0.001], status },
    timeOffset: { s: 0, sigmaS: 0.001, status: 'converged' },
  })
  return made
}

const record = ({ store }, day, outcomes, radars = RADARS) =>
  recordSession(
    store,
    { radars, settings: { radars }, recordedAt: `2026-01-0${day}T00:00:00.000Z` },
    { ...outcomes[0], radars: outcomes },
  )

test('a session is as good as its worst radar, and opens on that one', () => {
  const sessions = new Sessions(scratchFolder())
  const id = record(sessions, 1, [outcome('pass', 2), outcome('fail', -1)])
  expect(sessions.get(id)).toMatchObject({ verdict: 'fail', chosenRadar: 'rear', radar: 1 })
  expect(sessions.get(id, 0)).toMatchObject({ verdict: 'pass', chosenRadar: 'front' })
  expect(sessions.list({ search: 'rear failed' }).total).toBe(1)
  expect(fleets(sessions.store).map(({ radar, units }) => [radar, units[0].status])).toEqual([
    ['front', 'pass'],
    ['rear', 'fail'],
  ])
})

test('radars are followed by name, whatever their order, and also from runs of one radar', () => {
  const sessions = new Sessions(scratchFolder())
  const { store } = sessions
  recordSession(
    store,
    { chosenRadar: 'rear.csv', recordedAt: '2026-01-01T00:00:00.000Z' },
    outcome('pass', -1),
  )
  const a = record(sessions, 2, [outcome('pass', 2), outcome('pass', -1)])
  const b = record(sessions, 3, [outcome('pass', -1.5), outcome('pass', 2)], RADARS.toReversed())
  expect(drift(store, 1).map(({ points }) => points.map(({ change }) => change.distanceM))).toEqual([
    [0, 0, 0.5],
    [0, 0],
  ])
  expect([0, 1].map((radar) => sessions.get(b, radar).fromPrevious.comparison.outcome)).toEqual([
    'moved',
    'holds',
  ])
  expect(compare(store, a, b)).toMatchObject({
    comparison: { outcome: 'moved' },
    radars: [{ b: { session: { chosenRadar: 'rear' } } }, { comparison: { outcome: 'holds' } }],
  })
})

test('a tape measurement stays with its radar, in the run and in the rig', () => {
  const sessions = new Sessions(scratchFolder())
  const { store } = sessions
  expect(() => withGiven({ radars: RADARS }, { zM: 1 })).toThrow(/which radar/)
  expect(withGiven({ radars: RADARS }, { zM: 1 }, 1).radars).toEqual([
    RADARS[0],
    { name: 'rear', given: { zM: 1 } },
  ])
  const id = record(sessions, 1, [outcome('pass', 2), outcome('pass', -1)])
  sessions.rememberMeasurements(store.summary(id), { zM: 1.7 }, 1)
  const heightsAmong = (names) =>
    names.map((name) => basisOf(store, store.rigs.find(RIG), name, names).settings.given?.zM)
  expect(heightsAmong(['/radar_front/points', '/radar_rear/points'])).toEqual([undefined, 1.7])
  expect(heightsAmong(['rear_left', 'rear_right'])).toEqual([undefined, undefined])
  expect(basisOf(store, store.rigs.find(RIG), 'back', ['front', 'back']).findings).toMatchObject([
    { code: 'other-radar' },
  ])
})

test('a radar at the front left that looks left is drawn there, also with the IMU upside down', () => {
  const { result } = outcome('pass', 0).calibration
  for (const up of [1, -1]) {
    const place = placeOf({
      rotation: { ...result.rotation, xyzw: toQuaternion(fromRollPitchYaw([0, 0, (up * Math.PI) / 2])) },
      translation: { ...result.translation, m: [3, up, 0] },
      // Bearings spread evenly over ±60°.
      directions: { lookRadar: [Math.sin(Math.PI / 3) / (Math.PI / 3), 0, 0], upImu: [0, 0, up] },
    })
    expect(place).toMatchObject({
      aheadM: 3,
      leftM: 1,
      headingDeg: expect.closeTo(90),
      fieldDeg: expect.closeTo(120, -1),
    })
    const {
      imu,
      radars: [{ x, y, tag }],
    } = topView([place])
    expect([x < imu.x, y < imu.y, tag.x < x, tag.y]).toEqual([true, true, true, y])
  }
})

test('a view that keeps pace does not wait for the assessment, and takes it up when it comes', async () => {
  const frames = []
  for (const keepsPace of [false, true]) {
    const engine = new WorkerThread()
    await engine.call('start', { settings: {}, keepsPace })
    frames.push((await engine.call('view', packEvents(EVENTS))).frame)
    await engine.call('awaitAssessment')
    frames.push((await engine.call('view', packEvents([]))).frame)
    engine.close()
  }
  const [atOnce, , early, later] = frames
  expect(early.findings).not.toEqual(atOnce.findings)
  expect(later).toEqual(atOnce)
})
