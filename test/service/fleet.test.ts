import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Papa from 'papaparse'
import { describe, expect, test } from 'vitest'
import { fromQuaternion, fromRollPitchYaw, toQuaternion } from '../../src/main/engine/math/rotation.ts'
import { degrees, radians } from '../../src/main/engine/math/units.ts'
import { exportCalibration } from '../../src/main/export/exportCalibration.ts'
import { fleetCsv } from '../../src/main/export/fleetCsv.ts'
import { FORMAT_NAMES } from '../../src/main/export/formats.ts'
import { judgeAcceptance } from '../../src/main/service/acceptance.ts'
import { fleets } from '../../src/main/service/fleet.ts'
import { basisOf, inAxesOf } from '../../src/main/service/planRun.ts'
import { readFileReference } from '../../src/main/service/reference.ts'
import { Sessions } from '../../src/main/service/Sessions.ts'
import { asUnitOf } from '../../src/shared/rig.ts'
import { LEVER, subjectWith } from '../export/subject.ts'
import { openStore, OUTCOME, recordSession } from '../sessions/record.ts'
import { RIG } from '../support/app.ts'
import { scratchFolder } from '../support/cli.ts'

// With Rz(yaw) outermost, a change of yaw is a turn about the IMU's z alone. 180° is where angles wrap.
const angles = (yawDeg) => [2.3, -0.4, radians(180 + yawDeg)]
const resultAt = (yawDeg, changes) => subjectWith(angles(yawDeg), changes).result
const nominal = { xyzw: toQuaternion(fromRollPitchYaw(angles(0))), translationM: LEVER }
const limits = { rotationDeg: 2, translationM: 0.01 }
const lever = (m, status = 'converged') => ({
  translation: { m, sigmaM: [0.001, 0.001, 0.001], status: ['converged', 'converged', status] },
})

describe('against the drawing', () => {
  const judged = (result, drawing = { nominal, limits }) => judgeAcceptance(result, drawing)

  test('each axis is judged, either way round', () => {
    const { outcome, rotation, translation, message } = judged(resultAt(-7, lever([0.11, -0.245, 0.375])))
    expect([outcome, rotation.within, translation.within]).toEqual([
      'outside',
      [true, true, false],
      [true, false, true],
    ])
    expect(rotation.differenceDeg[2]).toBeCloseTo(-7, 9)
    expect(translation.differenceM[1]).toBeCloseTo(-0.015, 9)
    expect(message).toMatch(/about z by 7.0° \(limit 2.0°\) and lever arm y by 1.5 cm/)
    expect(judged(resultAt(1))).toMatchObject({
      within: true,
      message: expect.not.stringContaining('Closer'),
    })
    expect(judged(resultAt(1.9))).toMatchObject({
      within: true,
      message: expect.stringContaining('Closer to the limit'),
    })
    expect(judged(resultAt(7), { nominal })).toMatchObject({ outcome: 'no-limits', within: null })
  })

  test('what was not measured is never within limits', () => {
    const unseen = judged(resultAt(0, { verdict: 'incomplete', ...lever(LEVER, 'unobservable') }))
    expect([unseen.within, unseen.translation.differenceM[2]]).toEqual([null, null])
    expect(judged(resultAt(0, { verdict: 'incomplete', ...lever(LEVER, 'weak') })).outcome).toBe(
      'undetermined',
    )
    expect(judged(resultAt(0, { verdict: 'fail' })).rotation.within).toEqual([null, null, null])
    expect(judged(resultAt(0), { nominal: { xyzw: nominal.xyzw }, limits }).outcome).toBe('undetermined')
  })
})

function line() {
  const sessions = new Sessions(scratchFolder())
  const { store } = sessions
  const unit = (serial) => store.rigs.findOrAdd({ ...RIG, serial, model: 'Rover', nominal, limits })
  let day = 10
  const run = (serial, result, setup = {}, verification = null) =>
    recordSession(
      store,
      {
        rigId: unit(serial).id,
        recordedAt: `2026-03-${day++}T12:00:00.000Z`,
        drawing: { nominal, limits },
        ...setup,
      },
      { calibration: { ...OUTCOME.calibration, result }, verification },
    )
  return { sessions, store, unit, run }
}

test("the table has each unit's latest status, and the spread of those that passed", () => {
  const { sessions, store, unit, run } = line()
  run('2', resultAt(30, { verdict: 'fail' }))
  const id = run('2', resultAt(-1))
  run('10', resultAt(1))
  run('3', resultAt(6))
  run('4', resultAt(0))
  run('4', resultAt(50, { verdict: 'fail' }))
  unit('5')
  const statuses = () => fleets(store)[0].units.map(({ rig, status }) => `${rig.serial} ${status}`)
  expect(statuses()).toEqual(['2 within', '3 outside', '4 fail', '5 none', '10 within'])
  const { count, mean, sd, min, max } = fleets(store)[0].spread
  expect([count, ...[mean, sd, min, max].map((figure) => +degrees(figure[2]).toFixed(6))]).toEqual([
    3, 2, 3.605551, -1, 6,
  ])

  const verified = (outcome) =>
    run('10', resultAt(1, { verdict: 'incomplete' }), { reference: { label: 'old' } }, { outcome })
  verified('holds')
  expect(statuses()).toContain('10 within')
  verified('moved')
  expect(statuses()).toContain('10 moved')

  // New limits hold for every unit and for the table; a report that was signed stays as it was.
  store.rigs.save({ ...unit('5'), limits: { rotationDeg: 0.5 }, given: { zM: 1 } })
  expect(unit('2').limits).toEqual({ rotationDeg: 0.5 })
  expect(unit('2').given).toBeUndefined()
  expect(statuses()).toContain('2 outside')
  expect(sessions.get(id).acceptance.outcome).toBe('within')
})

test('a pass that has only its day of processing does not hide a later failure', () => {
  const { store, run } = line()
  const dated = (id, recordedAt) =>
    store.update(id, { origin: { ...subjectWith().origin, recordedAt }, recordedAt })
  dated(run('1', resultAt(0)), undefined)
  dated(run('1', resultAt(0, { verdict: 'fail' })), '2021-01-01T00:00:00.000Z')
  expect(fleets(store)[0].units[0].status).toBe('fail')
})

test('without a nominal mount, differences count from the mean', () => {
  const store = openStore()
  for (const yawDeg of [-3, 1, 5]) {
    const rigId = store.rigs.findOrAdd({ ...RIG, serial: `S${yawDeg + 3}` }).id
    recordSession(
      store,
      { rigId },
      { calibration: { ...OUTCOME.calibration, result: resultAt(yawDeg) }, verification: null },
    )
  }
  const [{ centre, units }] = fleets(store)
  expect([centre, ...units.map(({ differences }) => Math.round(1e6 * degrees(differences[2])) + 0)]).toEqual([
    'mean',
    -4e6,
    0,
    4e6,
  ])
})

test('in the CSV, text stays text and numbers stay numbers', () => {
  const { store, run } = line()
  const guarded = ['=1+1', '+1', '-2', '@SUM(A1)', '007', '1E5', '3-4', '1234567890123456789']
  const plain = ['a,"b"\nc', 'Prüf;7', '42']
  for (const serial of [...guarded, ...plain]) run(serial, resultAt(-1), { operator: '=cmd' })
  const text = fleetCsv(fleets(store))
  const { data, errors } = Papa.parse(text, { header: true, skipEmptyLines: true })
  expect([errors, text[0]]).toEqual([[], '\ufeff'])
  expect(data.map(({ serial }) => serial).sort()).toEqual(
    [...guarded.map((cell) => `'${cell}`), ...plain].sort(),
  )
  expect(data[0]).toMatchObject({ operator: "'=cmd", difference_rz_deg: '-1', y_m: '-0.23', yaw_deg: '179' })
})

test("one radar's measured axes are not applied to another", () => {
  const store = openStore()
  const rig = store.rigs.save({ ...RIG, given: { zM: 0.4 }, nominal })
  recordSession(store, { chosenRadar: 'front' })
  const heights = (of) => ['front', 'rear'].map((radar) => basisOf(store, of, radar).settings.given?.zM)
  expect(heights(rig)).toEqual([0.4, undefined])
  expect(basisOf(store, rig, 'rear').findings).toMatchObject([{ code: 'other-radar' }])
  expect(basisOf(store, rig, 'front', ['front', 'rear']).settings.given).toBeUndefined()
  expect(heights({ ...rig, radars: [{ name: 'rear', given: { zM: 1.7 } }] })).toEqual([undefined, 1.7])
})

test("a nominal mount from a URDF is turned to the axes of TI's serial data and of MAVLink", () => {
  const path = join(scratchFolder(), 'robot.urdf')
  writeFileSync(
    path,
    `<robot name="r"><link name="imu"/><link name="radar"/><joint name="j" type="fixed">
    <parent link="imu"/><child link="radar"/><origin xyz="0.1 0.2 0.3"/></joint></robot>`,
  )
  const { mount, forRos } = readFileReference({ path })
  const store = openStore()
  const nominal = { xyzw: toQuaternion(mount.rotation), translationM: mount.translationM }
  const rig = store.rigs.save({ ...RIG, model: 'Rover', nominal, nominalForRos: forRos })
  const origin = { radar: { type: 'ti-uart' }, imu: { type: 'mavlink' } }
  const { drawing, settings } = inAxesOf(basisOf(store, rig, null), origin)
  // TI's y looks ahead and its x to the right; the autopilot's y is to the right and its z down.
  expect(fromQuaternion(drawing.nominal.xyzw)).toEqual(
    [0, 1, 0, 1, 0, 0, 0, 0, -1].map((n) => expect.closeTo(n)),
  )
  expect([drawing.nominal.translationM, settings.guess]).toEqual([[0.1, -0.2, -0.3], drawing.nominal])
  expect(
    inAxesOf(basisOf(store, { ...rig, nominalForRos: undefined }, null), origin).drawing.nominal,
  ).toEqual(nominal)
})

test('a file that keeps the raw axes says so in UTF-16 too', () => {
  const subject = subjectWith()
  const { radar, imu } = subject.origin
  const origin = { radar: { ...radar, type: 'ti-uart' }, imu: { ...imu, type: 'mavlink' } }
  const raw = { imuFrame: 'imu', radarFrame: 'radar', turnRadar: false, turnImu: false }
  const text = exportCalibration('urdf', { ...subject, origin: { ...subject.origin, ...origin } }, raw)
  const path = join(scratchFolder(), 'radar.urdf')
  writeFileSync(path, `\ufeff${text}`, 'utf16le')
  expect(readFileReference({ path }).forRos).toEqual({ turnRadar: false, turnImu: false })
})

test("a unit keeps its measured axes when its model names the radar without the file's ending", () => {
  const unit = { ...RIG, radars: [{ name: 'front.csv', given: { zM: 0.4 } }] }
  const model = { ...RIG, name: 'Rover', radars: [{ name: 'front' }] }
  expect(asUnitOf(unit, model).radars).toEqual([{ name: 'front', given: { zM: 0.4 } }])
})

test('every file names the unit, and the report shows both differences', () => {
  const { sessions, run } = line()
  run('SN-7', resultAt(1), { chosenRadar: 'rear <left>' })
  const id = run('SN-7', resultAt(7), { chosenRadar: 'rear <left>', operator: 'Shift B' })
  const subject = {
    ...sessions.exportSubject(id),
    trajectory: [{ timeS: 0, positionM: [0, 0, 0], xyzw: [0, 0, 0, 1] }],
  }
  for (const format of FORMAT_NAMES) {
    const text = exportCalibration(format, subject)
    for (const fact of ['Bench', 'SN-7', 'Shift B', 'rear ', '2026-03-11'])
      expect(text, format).toContain(fact)
    expect(text, format).toMatch(/Outside limits|"outside"/)
  }
  const report = exportCalibration('report', subject)
  expect(report).toMatch(/about z.*?\+7\.00°.*?±2\.00°.*?OUTSIDE.*?\+6\.00°.*?MOVED/s)
  expect(report).toMatch(/The mount, from above.*Approved by/s)
  expect(report).not.toContain('<left>')
})
