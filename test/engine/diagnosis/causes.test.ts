import { describe, expect, test } from 'vitest'
import { calibrate } from '../../../src/main/engine/calibration/Calibrator.ts'
import { SampleLog } from '../../../src/main/engine/calibration/SampleLog.ts'
import { correctSample, correctScan } from '../../../src/main/engine/diagnosis/corrections.ts'
import { diagnose, diagnoseEach } from '../../../src/main/engine/diagnosis/diagnose.ts'
import { settleImuUnits } from '../../../src/main/engine/diagnosis/imuUnits.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { fromRollPitchYaw } from '../../../src/main/engine/math/rotation.ts'
import * as vec3 from '../../../src/main/engine/math/vec3.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import {
  delayRadar,
  editImu,
  editPoints,
  editScans,
  scaleDoppler,
  scaleImu,
  withoutLastingTargets,
} from '../../support/faults.ts'
import { score } from '../../support/scoring.ts'

const run = (options) => [...simulate({ seed: 31, durationS: 24, ...options }).events]
const { truth } = simulate({ seed: 31 })
const hand = run()
const car = run({ motion: 'car', vigour: 4, durationS: 30 })

function dataOf(events) {
  const log = new SampleLog()
  for (const event of events) log.push(event)
  return log.data()
}
const diagnosed = (events) => diagnose(dataOf(events))
const codesOf = ({ findings }) =>
  findings.map(({ code, severity }) => (severity === 'error' ? `${code}!` : code))
const mapDoppler = (events, change) => editPoints(events, ([x, y, z, doppler]) => [x, y, z, change(doppler)])
const mapGyro = (events, change) => editImu(events, ({ gyroRadS }) => ({ gyroRadS: change(gyroRadS) }))
const stepped = (events, atS, stepsS) =>
  events.map((e) => (e.timeS > atS ? { ...e, timeS: e.timeS + (stepsS[e.kind] ?? 0) } : e))

describe('a step of a clock', () => {
  test.each([
    [{ imu: 1 }, 'clock-jump', /IMU's clock steps forward by 1.0 s/],
    [{ imu: 0.2 }, 'clock-jump', /IMU's clock steps forward by 0.20 s/],
    [{ scan: 0.7 }, 'clock-jump', /radar's clock steps forward by 0.70 s/],
    [{ imu: 40, scan: 40 }, 'clock-jump', /both sensors steps forward by 40.0 s/],
    [{ imu: -0.1 }, 'clock-reset', /IMU's clock steps back by 0.10 s/],
    [{ scan: -0.6 }, 'clock-reset', /radar's clock steps back by 0.60 s/],
    [{ imu: -9, scan: -9 }, 'clock-reset', /both sensors steps back by 9.0 s/],
    [{ imu: -7200, scan: -7200 }, 'clock-reset', /both sensors steps back by 2.0 hours/],
  ])('%j is named with its time, and the longest part is kept', (stepsS, code, words) => {
    for (const [atS, fromS, toS] of [
      [16, 0, 16],
      [7, 7, 24],
    ]) {
      const { findings, imuSummary, radarSummary } = diagnosed(stepped(hand, atS, stepsS))
      expect(findings).toEqual([{ code, severity: 'warning', message: expect.stringMatching(words) }])
      expect(Math.abs(/, ([\d.]+) s into/.exec(findings[0].message)[1] - atS)).toBeLessThan(0.25)
      for (const [kind, { startS, durationS }] of Object.entries({ imu: imuSummary, scan: radarSummary })) {
        const wanted = stepsS[kind] ? [fromS && fromS + stepsS[kind], toS - fromS] : [0, 24]
        expect(Math.hypot(startS - wanted[0], durationS - wanted[1])).toBeLessThan(0.3)
      }
    }
  })

  test.each([{ imu: 1 }, { imu: -9, scan: -9 }])('%j leaves a right calibration', (stepsS) => {
    const { result } = calibrate(stepped(hand, 18, stepsS))
    const { angleDeg, distanceM, delayS } = score(result, truth.mount)
    expect([result.verdict, angleDeg < 0.8, distanceM < 0.02, delayS < 0.003]).toEqual([
      'pass',
      true,
      true,
      true,
    ])
  })

  test('at rest shows in the length of the streams, and the part with the motion is kept', () => {
    const { findings, imuSummary } = diagnosed(stepped(run({ restS: 16 }), 14, { imu: 5 }))
    expect([codesOf({ findings }), Math.round(imuSummary.startS)]).toEqual([['clock-jump'], 19])
  })

  test('and back again costs only the stamps in between', () => {
    const { imuSummary } = diagnosed(stepped(stepped(hand, 12, { imu: 5000 }), 5012.2, { imu: -5000 }))
    expect(imuSummary.durationS).toBeCloseTo(24, 1)
  })

  const isIn = ({ timeS }, fromS, toS) => timeS >= fromS && timeS < toS
  const within = (fromS, toS) => hand.filter((e) => isIn(e, fromS, toS))
  test.each([
    ['a pause of both', () => hand.filter((e) => !isIn(e, 10, 13))],
    [
      'a gap in a stream that is also longer by as much',
      () => hand.filter((e) => (e.kind === 'imu' ? !isIn(e, 10, 13) : e.timeS < 21)),
    ],
    [
      'a stall, after which late samples come in a burst',
      () => editImu(hand, (e) => (isIn(e, 10, 10.5) ? { timeS: 10.499 + (e.timeS - 10) / 1000 } : {})),
    ],
    [
      'a pause at rest, after which only the IMU is heard again',
      () =>
        run({ motion: 'still', durationS: 9 }).filter(
          (e) => e.timeS < 6 || (e.kind === 'imu' && e.timeS > 8.95),
        ),
    ],
    [
      'a pause across which the radar alone sees the same scene',
      () =>
        stepped(hand, 10, { scan: 3 }).filter((e) => (e.kind === 'imu' ? !isIn(e, 10, 13) : e.timeS < 24)),
    ],
    ['swapped blocks', () => [...within(-1, 8), ...within(12, 16), ...within(8, 12), ...within(16, 30)]],
    ['a block written twice', () => [...within(-1, 12), ...within(8, 30)]],
    ['one stamp that is seconds early', () => editImu(hand, (e, i) => (i === 900 ? { timeS: 1.0021 } : {}))],
  ])('is not seen in %s', (_, spoil) => {
    expect(codesOf(diagnosed(spoil())).filter((code) => code.startsWith('clock'))).toEqual([])
  })
})

describe("Doppler's unit", () => {
  const bins = (doppler) => Math.round(doppler / 0.125)
  test.each([
    ['km/h', (d) => 3.6 * d, /in km\/h/],
    ['twice the speed', (d) => 2 * d, /unit of 0.5 m\/s/],
    ['cm/s', (d) => Math.round(100 * d), /cm\/s|bins of 0.0(1|09)/],
    ['bins', bins, /bins of 0.1[23]/],
    ['bins about 511', (d) => bins(d) + 511, /with 51[12] for rest/],
    ['unsigned bins', (d) => (bins(d) + 65_536) % 65_536, /counted down from 65536/],
    ['m/s above a zero', (d) => d + 40, /never negative, with 40(.1)? for rest/],
  ])('%s is converted, by hand and on a fast car', (_, encode, words) => {
    for (const events of [hand, car]) {
      const { radar, findings } = diagnosed(mapDoppler(events, encode))
      expect(findings).toEqual([
        { code: 'doppler-units', severity: 'warning', message: expect.stringMatching(words) },
      ])
      const scan = events.filter(({ kind }) => kind === 'scan')[100]
      const [converted] = mapDoppler([scan], encode).map((one) => correctScan(radar.correction, one))
      expect(converted.points).toEqual(radar.sweeps[100].scan.points)
      const isOff = (value, o) =>
        Math.abs(value - scan.points[o]) > 0.06 * Math.abs(value) + (events === car ? 0.14 : 1e-4)
      expect(converted.points.filter(isOff)).toHaveLength(0)
    }
  })

  test('bins about 127 give the right mount', () => {
    const { result } = calibrate(mapDoppler(hand, (d) => bins(d) + 127))
    expect([result.verdict, score(result, truth.mount).wrong]).toEqual(['pass', 0])
  })

  test.each([
    ['a slow hand', run({ vigour: 0.3, durationS: 30 })],
    ['a fast car', car],
  ])('and its sign show for %s', (_, events) => {
    const streams = [events, scaleDoppler(events, -1), withoutLastingTargets(events, new Random(1))]
    expect(streams.map((stream) => diagnosed(stream).radar.dopplerSign)).toEqual([
      'confirmed',
      'reversed',
      'unknown',
    ])
  })

  test.each([
    [
      'bins at rest',
      () => mapDoppler(run({ motion: 'still', durationS: 4 }), (d) => bins(d) + 127),
      /127 for rest/,
    ],
    ['a lost sign', () => mapDoppler(hand, Math.abs), /lost its sign/],
  ])('%s cannot be converted, and says so', (_, spoil, words) => {
    const { findings } = diagnosed(spoil())
    expect(findings[0]).toEqual({
      code: 'doppler-units',
      severity: 'error',
      message: expect.stringMatching(words),
    })
    expect(codesOf({ findings })).not.toContain('coarse-doppler')
  })

  test('is not blamed for positions in millimetres or feet', () => {
    const [inMm, inFeet] = [1000, 3.28].map((k) =>
      diagnosed(editPoints(hand, ([x, y, z]) => [k * x, k * y, k * z])),
    )
    expect([codesOf(inMm), codesOf(inFeet)]).toEqual([['range-units'], ['doppler-units']])
    const { points } = diagnosed(hand).radar.sweeps[50].scan
    expect([inMm, inFeet].map(({ radar }) => radar.sweeps[50].scan.points[3])).toEqual([points[3], points[3]])
    expect(inMm.radar.sweeps[50].scan.points[0]).toBeCloseTo(points[0], 4)
  })

  test('is left alone where the motion is slower than its steps, or only ever away', () => {
    const crawl = run({ motion: 'car', vigour: 0.17, radar: { dopplerStepMps: 1, clutter: 0 } })
    expect(codesOf(diagnosed(crawl))).toEqual(['coarse-doppler'])
    const backward = { rotation: fromRollPitchYaw([0, 0, Math.PI]) }
    expect(codesOf(diagnosed(run({ motion: 'car', mount: backward, radar: { clutter: 0 } })))).toEqual([])
  })
})

describe("the gyro's axes", () => {
  test.each([
    ['all three axes', ([x, y, z]) => [-x, -y, -z], []],
    ['its x axis', ([x, y, z]) => [-x, y, z], []],
    ['its z axis', ([x, y, z]) => [x, y, -z].map((rate) => rate * 57.29578), ['gyro-units']],
  ])('negated on %s are put right', (words, change, others) => {
    const spoilt = mapGyro(hand, change)
    const { imu, findings } = diagnosed(spoilt)
    expect([codesOf({ findings }), findings.at(-1).message]).toEqual([
      [...others, 'gyro-sign'],
      expect.stringContaining(words),
    ])
    const i = hand.findIndex(({ kind, timeS }) => kind === 'imu' && timeS === imu.series.timeS[1000])
    for (const rate of [
      vec3.at(imu.series.gyroRadS, 3000),
      correctSample(imu.correction, spoilt[i]).gyroRadS,
    ])
      expect(vec3.norm(vec3.sub(rate, hand[i].gyroRadS))).toBeLessThan(1e-6)
  })

  const turning = run({ motion: 'car', durationS: 30 })
  test.each([
    ['two negated axes', () => mapGyro(hand, ([x, y, z]) => [x, -y, -z]), 'gyro-sign!', /y and z/],
    [
      'one negated axis of the accelerometer',
      () => editImu(hand, ({ accelMps2: [x, y, z] }) => ({ accelMps2: [x, y, -z] })),
      'gyro-sign!',
      /accelerometer's on another/,
    ],
    ["a car's negated turns", () => scaleImu(turning, { gyro: -1 }), 'gyro-sign!', /reversed on z/],
    ['swapped axes', () => mapGyro(hand, ([x, y, z]) => [y, -x, z]), 'imu-inconsistent!', /−y, x, z/],
  ])('with %s are named', (_, spoil, code, words) => {
    const diagnosis = diagnosed(spoil())
    expect([codesOf(diagnosis), diagnosis.findings[0].message]).toEqual([
      [code],
      expect.stringMatching(words),
    ])
  })

  test('in deg/s show under strong vibration too', () => {
    const shaken = scaleImu(run({ motion: 'car', imu: { vibrationMps2: 8 } }), { gyro: 57.29578 })
    expect(codesOf(diagnosed(shaken)).filter((code) => code.includes('units'))).toEqual(['gyro-units'])
  })

  test.each([
    ['car', 48],
    ['flight', 47],
    ['multirotor', 37],
  ])("are not blamed for the cross-axis errors of a %s's IMU", (motion, seed) => {
    const events = run({ motion, seed, durationS: 26, radar: { points: 15 }, imu: { scaleError: 0.04 } })
    expect(codesOf(diagnosed(events))).toEqual([])
  })

  test('are not blamed for a negated accelerometer, a mirrored radar or clocks that are apart', () => {
    const mirrored = editPoints(hand, ([x, y, z]) => [x, -y, z])
    for (const events of [
      scaleImu(hand, { accel: -1 }),
      mirrored,
      delayRadar(hand, 1.5),
      delayRadar(turning, 4),
    ])
      expect(codesOf(diagnosed(events))).toEqual([])
  })
})

describe('two publishers', () => {
  const turn = (vector) => mat3.apply(fromRollPitchYaw([2, 0, 1]), vector)
  const withSecond = (kind, every, change) =>
    hand.flatMap((e, i) =>
      e.kind === kind && i % every === 0 ? [e, { ...e, timeS: e.timeS + 0.002, ...change(e) }] : [e],
    )
  test.each([
    ['IMUs that face different ways', () => withSecond('imu', 2, (e) => ({ accelMps2: turn(e.accelMps2) }))],
    [
      'IMUs in different units',
      () => withSecond('imu', 1, (e) => ({ accelMps2: vec3.scale(e.accelMps2, 0.102) })),
    ],
    ['IMUs on different clocks', () => withSecond('imu', 1, (e) => ({ timeS: e.timeS + 37.002 }))],
    ['radars', () => withSecond('scan', 1, (e) => ({ points: editPoints([e], (p) => turn(p))[0].points }))],
  ])('are named: %s', (_, spoil) => {
    expect(codesOf(diagnosed(spoil()))).toEqual(['two-publishers!'])
  })

  test('are not seen in shaking at half the sample rate', () => {
    const shaken = editImu(hand, ({ accelMps2: [x, y, z] }, i) => ({
      accelMps2: [x + (i % 2 ? 4 : -4), y, z],
    }))
    expect(codesOf(diagnosed(shaken))).not.toContain('two-publishers!')
  })
})

test.each([
  ['z = 0.5', [0, 0, 0]],
  ['tilted plane', [0.1, -0.3, 1]],
])('a flat radar is known by its points in any plane: %s', (words, angles) => {
  const rotation = fromRollPitchYaw(angles)
  const flat = run({ durationS: 6, radar: { flat: true } })
  const { radar, findings } = diagnosed(editPoints(flat, ([x, y]) => mat3.apply(rotation, [x, y, 0.5])))
  expect(findings).toEqual([
    { code: 'flat-radar', severity: 'warning', message: expect.stringContaining(words) },
  ])
  expect(vec3.dot(radar.planeNormal, mat3.column(rotation, 2))).toBeCloseTo(1, 6)
  expect(vec3.dot(radar.planeNormal, vec3.at(radar.sweeps[9].scan.points))).toBeCloseTo(0, 4)
})

test("several radars share one diagnosis of the IMU, and one's fault is not another's", () => {
  const { imu, scans } = dataOf(scaleImu(hand, { accel: 0.102 }))
  const spoilt = [scaleDoppler(scans, -1), editScans(scans, (e) => ({ timeS: e.timeS % 15 }))]
  const each = diagnoseEach(imu, [scans, ...spoilt])
  expect(new Set(each.map((one) => one.imu)).size).toBe(1)
  expect(each.map(codesOf)).toEqual([
    ['accel-units'],
    ['accel-units', 'doppler-sign'],
    ['accel-units', 'clock-reset'],
  ])
  expect(each.map(({ radarFindings }) => radarFindings.length)).toEqual([0, 1, 1])
})

test('a brisk start is no sign that gravity is missing, but the same force for long is', () => {
  const pushed = editImu(hand, () => ({ gyroRadS: [0, 0, 0], accelMps2: [7.5, 0, 9.81] }))
  const isBlamed = (untilS) =>
    settleImuUnits(dataOf(pushed.filter(({ timeS }) => timeS < untilS)).imu).findings.length > 0
  expect([isBlamed(1.5), isBlamed(10)]).toEqual([false, true])
})
