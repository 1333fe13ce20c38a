import { describe, expect, test } from 'vitest'
import { Calibrator } from '../../../src/main/engine/calibration/Calibrator.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { clamp } from '../../../src/main/engine/math/statistics.ts'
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

const options = { seed: 21, durationS: 20, restS: 3 }
const { events, truth } = simulate(options)
const random = new Random(1)
const codesOf = ({ findings }) => findings.map(({ code }) => code)

function loaded(stream) {
  const calibrator = new Calibrator()
  for (const event of stream) calibrator.push(event)
  return calibrator
}

/** Stamps of arrival: `size` samples at a time, `spacingS` apart, about the middle of their true times. */
const inBursts = (size, spacingS) =>
  editImu(events, ({ timeS }, i) => ({ timeS: timeS + ((i % size) - (size - 1) / 2) * (spacingS - 0.005) }))

describe('put right and reported', () => {
  test.each([
    ['acceleration in g', ['accel-units'], () => scaleImu(events, { accel: 1 / 9.80665 })],
    ['a gyro in deg/s', ['gyro-units'], () => scaleImu(events, { gyro: 57.29578 })],
    [
      'both at once',
      ['gyro-units', 'accel-units'],
      () => scaleImu(events, { gyro: 57.29578, accel: 1 / 9.81 }),
    ],
    ['reversed Doppler', ['doppler-sign'], () => scaleDoppler(events, -1)],
    ['stamps in bursts', ['imu-stamps'], () => inBursts(4, 0.001)],
    [
      'repeated stamps',
      ['imu-stamps'],
      () => editImu(events, (_, i) => ({ timeS: 0.005 * (i - (i % 8) + 3.5) })),
    ],
    [
      'uneven stamps',
      ['imu-stamps'],
      () => editImu(events, ({ timeS }) => ({ timeS: timeS + random.uniform(-0.002, 0.002) })),
    ],
    [
      'scans in bursts',
      ['radar-stamps'],
      () => editScans(events, ({ timeS }, i) => ({ timeS: timeS + (i % 2 ? -0.049 : 0.049) })),
    ],
    [
      'gaps in the IMU',
      ['imu-gap'],
      () => editImu(events, ({ timeS }) => (timeS % 7 > 6 || timeS % 3 > 2.8 ? null : {})),
    ],
    ['repeated samples', ['imu-tidied'], () => [...events].flatMap((e) => (e.kind === 'imu' ? [e, e] : [e]))],
    [
      'a saturated gyro',
      ['imu-saturated'],
      () => editImu(events, (s) => ({ gyroRadS: s.gyroRadS.map((w) => clamp(w, -1.1, 1.1)) })),
    ],
    [
      'some wrapped Doppler',
      ['doppler-wrap'],
      () => simulate({ ...options, radar: { dopplerWrapMps: 1 } }).events,
    ],
    ['lost IMU packets', [], () => editImu(events, () => (random.uniform() < 0.2 ? null : {}))],
    ['no scans at rest', [], () => editScans(events, ({ timeS }) => (timeS < 3.5 ? null : {}))],
    ['no strength', [], () => editPoints(events, ([x, y, z, doppler]) => [x, y, z, doppler, 0])],
    [
      'most scans without a usable point',
      [],
      () => editScans(events, ({ points }, i) => ({ points: points.slice(0, i % 4 ? 0 : undefined) })),
    ],
  ])('%s', (_, codes, spoil) => {
    const calibrator = loaded(spoil())
    const { result } = calibrator.finish()
    const { angleDeg, distanceM, delayS } = score(result, truth.mount)
    expect(result.verdict).toBe('pass')
    expect([angleDeg < 0.8, distanceM < 0.02, delayS < 0.003]).toEqual([true, true, true])
    expect(codesOf(result)).toEqual(expect.arrayContaining(codes))
    expect(codesOf(calibrator.inspect())).toEqual(expect.arrayContaining(codes))
  })

  test.each([1.3, -7, 46, -338_525.4])('clocks %d s apart', (delayS) => {
    const calibrator = loaded(delayRadar(events, delayS))
    const { result } = calibrator.finish()
    expect([result.verdict, codesOf(result), codesOf(calibrator.inspect())]).toEqual([
      'pass',
      ['clocks-apart'],
      ['clocks-apart'],
    ])
    expect(Math.abs(result.timeOffset.s - truth.mount.timeOffsetS + delayS)).toBeLessThan(0.002)
  })

  test('a gyro in deg/s together with clocks 46 s apart', () => {
    const { result } = loaded(delayRadar(scaleImu(events, { gyro: 57.29578 }), 46)).finish()
    expect([result.verdict, codesOf(result)]).toEqual(['pass', ['gyro-units', 'clocks-apart']])
    expect(Math.abs(result.timeOffset.s - truth.mount.timeOffsetS + 46)).toBeLessThan(0.002)
  })

  test('reversed Doppler that only the fit reveals is reported as a sign or a mirror', () => {
    const calibrator = loaded(withoutLastingTargets(scaleDoppler(events, -1), random))
    const { result } = calibrator.finish()
    expect(score(result, truth.mount).angleDeg).toBeLessThan(0.8)
    for (const { findings } of [result, calibrator.inspect()]) {
      expect(findings).toEqual([
        { code: 'doppler-sign', severity: 'warning', message: expect.stringMatching(/sign.*mirrored/) },
      ])
    }
  })

  test.each(['car', 'multirotor'])("a %s's slow turns show deg/s too", (motion) => {
    const stream = simulate({ seed: 22, durationS: 30, motion }).events
    expect(codesOf(loaded(scaleImu(stream, { gyro: 57.29578 })).inspect())).toContain('gyro-units')
  })
})

test('one mount comes out the same in a small room and in a hall', () => {
  const [room, hall] = [3, 30].map((maxRangeM) => {
    const run = simulate({ seed: maxRangeM, durationS: 20, mount: truth.mount, radar: { maxRangeM } })
    return loaded(run.events).finish().result
  })
  expect([room.verdict, hall.verdict]).toEqual(['pass', 'pass'])
  expect(vec3.norm(vec3.sub(room.translation.m, hall.translation.m))).toBeLessThan(0.015)
})

describe('named, and never passed', () => {
  const withoutGravity = ({ timeS, accelMps2 }) => ({
    accelMps2: vec3.sub(accelMps2, mat3.applyTransposed(truth.poseAt(timeS).attitude, [0, 0, 9.81])),
  })
  const simulated = (more) => () => simulate({ ...options, ...more }).events

  test.each([
    ['gravity-removed', 'fail', () => editImu(events, withoutGravity)],
    ['accel-units', 'fail', () => scaleImu(events, { accel: 3.28 })],
    ['doppler-zero', 'fail', () => scaleDoppler(events, 0)],
    ['doppler-wrap', 'fail', simulated({ vigour: 2.5, radar: { dopplerWrapMps: 0.5 } })],
    ['doppler-sign', 'fail', () => editPoints(events, ([x, y, z]) => [x, -y, z])],
    ['frozen-clock', 'fail', () => editScans(events, () => ({ timeS: 0 }))],
    ['flat-radar', 'incomplete', simulated({ radar: { flat: true } })],
    ['coarse-doppler', 'incomplete', simulated({ vigour: 0.5, radar: { dopplerStepMps: 1 } })],
    ['no-motion', 'incomplete', simulated({ motion: 'still', durationS: 12 })],
  ])('%s', (code, verdict, spoil) => {
    const calibrator = loaded(spoil())
    const { result } = calibrator.finish()
    expect([result.verdict, codesOf(result)]).toEqual([verdict, expect.arrayContaining([code])])
    expect(codesOf(calibrator.inspect())).toContain(code)
    expect(score(result, truth.mount).wrong).toBe(0)
  })

  test('no-overlap', () => {
    const halves = [...simulate({ seed: 23, durationS: 40 }).events].filter(
      (e) => (e.kind === 'imu') === e.timeS < 20,
    )
    const calibrator = loaded(halves)
    expect(calibrator.finish().result.verdict).toBe('fail')
    expect([codesOf(calibrator.finish().result), codesOf(calibrator.inspect())]).toEqual([
      expect.arrayContaining(['no-overlap']),
      expect.arrayContaining(['no-overlap']),
    ])
  })

  test('turning with little change of speed is right within its sigma, run after run', () => {
    for (const seed of [24, 25, 26]) {
      const slow = simulate({ seed, durationS: 12, vigour: 0.15 })
      const { result } = loaded(slow.events).finish()
      expect(result.verdict).toBe('incomplete')
      expect(Math.max(...score(result, slow.truth.mount).inSigmas)).toBeLessThan(4)
    }
  })
})

describe('inspecting', () => {
  test.each(['handheld', 'multirotor', 'car', 'rail', 'no-turning', 'one-axis'])(
    'finds nothing in sound %s data',
    (motion) => {
      const { findings, checks } = loaded(simulate({ seed: 27, durationS: 20, motion }).events).inspect()
      expect(findings).toEqual([])
      expect(new Set(checks.map(({ status }) => status))).toEqual(new Set(['ok']))
    },
  )

  test('measures both streams', () => {
    const { imu, radar } = loaded(events).inspect()
    expect(imu).toMatchObject({
      rateHz: expect.closeTo(200, 1),
      gaps: 0,
      gravityMps2: expect.closeTo(9.81, 0),
    })
    expect(radar).toMatchObject({
      rateHz: expect.closeTo(10, 2),
      medianPointsPerScan: 40,
      hasElevation: true,
    })
    expect(radar.dopplerStepMps).toBeCloseTo(0.125, 3)
    expect(
      loaded(simulate({ durationS: 5, radar: { dopplerStepMps: 0 } }).events).inspect().radar.dopplerStepMps,
    ).toBe(0)
  })

  test('takes one sensor alone, and puts each remedy on its row of the checklist', () => {
    const { radar, checks } = loaded(
      scaleImu(
        editScans(events, () => null),
        { accel: 0.102 },
      ),
    ).inspect()
    expect(radar).toBeNull()
    expect(checks.find(({ id }) => id === 'gravity')).toMatchObject({
      status: 'warning',
      remedy: expect.stringContaining('in g'),
    })
  })
})
