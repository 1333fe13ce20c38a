import { describe, expect, it } from 'vitest'
import { mountDifference, movedMount } from '../../src/main/engine/Mount.ts'
import { mountOf } from '../../src/main/engine/calibration/estimate.ts'
import { toQuaternion } from '../../src/main/engine/math/rotation.ts'
import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { FORMATS } from '../../src/main/export/formats.ts'
import { writeSimulatedRecording } from '../../src/main/export/simulatedRecording.ts'
import * as library from '../../src/main/library/index.ts'
import { scratchFolder } from '../support/cli.ts'

const { calibrate, calibrateEach, Calibrator, exportCalibration, Odometry, openRecording, UserError } =
  library
const { events: lazy, truth } = simulate({ seed: 3, durationS: 15 })
const events = [...lazy]
const given = ({ rotation, translationM, timeOffsetS } = truth.mount) => ({
  rotation: { xyzw: toQuaternion(rotation) },
  translation: { m: translationM },
  timeOffset: { s: timeOffsetS },
})
const track = (odometry, stream = events) => [
  ...stream.flatMap((event) => odometry.push(event)),
  ...odometry.finish(),
]

it('promises these names and no others', () => {
  expect(Object.keys(library).sort().join(' ')).toBe(
    'Calibrator Odometry UserError calibrate calibrateEach exportCalibration openRecording',
  )
})

it('gives one result whether it is fed at once or from reused arrays, and exports it in every format', async () => {
  const calibrator = new Calibrator()
  for (const event of structuredClone(events)) {
    calibrator.push(event)
    ;(event.points ?? event.gyroRadS).fill(0)
  }
  const calibration = calibrator.finish()
  expect(calibration.result.verdict).toBe('pass')
  expect((await calibrate(events)).result).toEqual(calibration.result)
  for (const format of Object.keys(FORMATS)) {
    const { text } = exportCalibration(format, calibration, {
      kitFrame: 'base_link',
      imuInKit: [0, 0, 0, 0, 0, 0],
    })
    expect(text).toMatch(/Boresight|"verdict"/)
    expect(text).not.toMatch(/undefined|NaN/)
  }
  expect(() => exportCalibration('toString', calibration)).toThrow(/Choose one of boresight, json/)
})

it('names each radar of a recording, and never takes several for one', async () => {
  const path = scratchFolder()
  await writeSimulatedRecording(path, { durationS: 4, radars: [{}, {}] }, false)
  const recording = await openRecording({ path, eachRadar: true })
  expect(
    (await calibrateEach(recording)).map(({ radarName, origin }) => [radarName, origin.radar.name]),
  ).toEqual(['radar_front_left', 'radar_front_right'].map((name) => [name, expect.stringContaining(name)]))
  await expect(calibrate(recording)).rejects.toThrow(/calibrateEach/)
  await expect(calibrateEach(recording, { given: { zM: 0.4 } })).rejects.toThrow(/settings\.radars/)
})

it.each([
  [() => new Calibrator({ tolerance: {} }), /settings.*tolerance/],
  [() => new Calibrator().push({ kind: 'scan', timeS: 0, points: [1, 2, 3, 0, 0] }), /Float32Array/],
  [() => new Calibrator().push(undefined), /An event must be/],
  [() => new Odometry({ ...given(), rotation: { xyzw: [0, 0, 0, 0] } }), /mount\.rotation\.xyzw/],
  [() => new Odometry(given()).push({ ...events.find(({ points }) => points), radar: 1 }), /one radar/],
  [() => track(new Odometry({ ...given(), timeOffset: { s: 100 } })), /time offset/],
  [
    () =>
      track(
        new Odometry(given()),
        events.map((e) => (e.points ? e : { ...e, accelMps2: e.accelMps2.map((a) => a / 9.81) })),
      ),
    /accel-units/,
  ],
])('says what is wrong with bad input (%#)', (call, message) => {
  expect(call).toThrow(UserError)
  expect(call).toThrow(message)
})

describe('the odometry', () => {
  const apart = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]))

  it('follows the true path, however the two sensors are interleaved', () => {
    const poses = track(new Odometry(given()))
    const [start] = poses
    expect(poses.length).toBeGreaterThan(145)
    for (const { timeS, positionM } of poses) {
      const trueM = apart(truth.poseAt(timeS).positionM, truth.poseAt(start.timeS).positionM)
      expect(Math.abs(apart(positionM, start.positionM) - trueM)).toBeLessThan(0.15)
    }
    const late = events.toSorted((a, b) => a.timeS + (a.points ? 0.5 : 0) - b.timeS - (b.points ? 0.5 : 0))
    expect(apart(track(new Odometry(given()), late).at(-1).positionM, poses.at(-1).positionM)).toBeLessThan(
      0.02,
    )
  })

  it('holds the mount, or corrects it when asked to', () => {
    const errorsRad = [false, true].map((refineMount) => {
      const odometry = new Odometry(given(movedMount(truth.mount, [0.06, 0, 0, 0, 0, 0, 0])), { refineMount })
      track(odometry)
      return Math.hypot(...mountDifference(mountOf(odometry.mount), truth.mount).slice(0, 3))
    })
    expect(errorsRad[0]).toBeCloseTo(0.06, 3)
    expect(errorsRad[1]).toBeLessThan(0.015)
  })
})
