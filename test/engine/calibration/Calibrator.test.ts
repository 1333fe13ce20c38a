import { describe, expect, test } from 'vitest'
import { calibrate } from '../../../src/main/engine/calibration/Calibrator.ts'
import * as so3 from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { fromRollPitchYaw, toQuaternion, toRollPitchYaw } from '../../../src/main/engine/math/rotation.ts'
import { mean, range } from '../../../src/main/engine/math/statistics.ts'
import { degrees, radians } from '../../../src/main/engine/math/units.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { editImu, editScans, scaleDoppler, withoutLastingTargets } from '../../support/faults.ts'
import { expectClose } from '../../support/numerics.ts'
import { score } from '../../support/scoring.ts'

function run(options, settings = () => ({}), spoil = (events) => events) {
  const { events, truth } = simulate({ durationS: 30, ...options })
  const { result } = calibrate(spoil(events), settings(truth.mount))
  return { result, truth, ...score(result, truth.mount) }
}

/** No error beyond what its sigma allows, whatever the status. */
const expectHonest = ({ inSigmas, wrong }) => {
  expect(Math.max(...inSigmas)).toBeLessThan(4)
  expect(wrong).toBe(0)
}

describe('with no guess', () => {
  test('any mount and any offset within half a second pass, with sigmas that match the errors', () => {
    const runs = range(12).map((i) =>
      run({ seed: 100 + i, durationS: 20, mount: { timeOffsetS: -0.5 + i / 11 } }),
    )
    expect(runs.map(({ result }) => result.verdict)).toEqual(Array(12).fill('pass'))
    runs.forEach(expectHonest)
    const meanSquare = mean(runs.flatMap(({ inSigmas }) => inSigmas.map((z) => z * z)))
    expect(meanSquare).toBeGreaterThan(0.5)
    expect(meanSquare).toBeLessThan(2)
  })

  test('the biases and the noise come from the data', () => {
    const { result, truth } = run({ seed: 1 })
    expectClose(result.biases.gyroRadS, truth.biases.gyroRadS, 1e-3)
    expectClose(result.biases.accelMps2, truth.biases.accelMps2, 0.02)
    expectClose([result.noise.azimuthDeg, result.noise.elevationDeg], [2, 3], 0.4)
  })

  test.each([
    ['30 % ghosts', { radar: { clutter: 0.3 } }],
    ['a person who takes 60 % of the points', { radar: { movers: 0.6 } }],
    ['Doppler steps of 0.49 m/s', { radar: { dopplerStepMps: 0.49 } }],
    ['five points a scan', { radar: { points: 5, clutter: 0.2 } }],
    ['points on the rig itself', { radar: { rigPoints: 15 } }],
    ['2,000 points a scan', { durationS: 12, radar: { points: 2000 } }],
    ['a slow IMU with large biases', { imu: { rateHz: 50, gyroBiasRadS: 0.05, accelBiasMps2: 0.3 } }],
    ['jitter on both clocks', { imu: { jitterS: 0.001 }, radar: { jitterS: 0.005 } }],
    ['a long rest first', { restS: 15 }],
    ['a radar that looks straight down', { mount: { rotation: fromRollPitchYaw([0, Math.PI / 2, 0]) } }],
  ])('it passes with %s', (_, options) => {
    const outcome = run({ seed: 2, ...options })
    expect(outcome.result.verdict).toBe('pass')
    expectHonest(outcome)
  })

  test('a gentle flight with few, cluttered points is right within its sigma', () => {
    const outcome = run({ seed: 3, durationS: 60, motion: 'multirotor', radar: { points: 8, clutter: 0.3 } })
    expect(outcome.result.rotation.status).toEqual(['converged', 'converged', 'converged'])
    expectHonest(outcome)
  })

  test("an uncalibrated IMU's scale errors are allowed for", () => {
    const random = new Random(4)
    const [gyro, accel] = range(2).map(() =>
      mat3.add(
        mat3.IDENTITY,
        range(9).map(() => random.normal(0.015)),
      ),
    )
    const skew = (events) =>
      editImu(events, (s) => ({
        gyroRadS: mat3.apply(gyro, s.gyroRadS),
        accelMps2: mat3.apply(accel, s.accelMps2),
      }))
    const outcome = run({ seed: 4, durationS: 60 }, undefined, skew)
    expect(outcome.codes).toContain('imu-scale')
    expect(outcome.result.verdict).toBe('pass')
    expectHonest(outcome)
  })
})

describe('motion that cannot show everything', () => {
  test.each([
    ['still', 'uuuuuuu'],
    // The offset and the axes are the gyro's. Without turning, only the accelerometer's are seen.
    ['rail', 'u[cw][cw]uuuw'],
    ['no-turning', 'cccuuuw'],
    ['one-axis', 'cccccuc'],
    ['car', '[uw]ccccuc'],
  ])('%s is incomplete, with statuses %s', (motion, pattern) => {
    const outcome = run({ seed: 5, motion, durationS: motion === 'car' ? 60 : 30 })
    expect(outcome.result.verdict).toBe('incomplete')
    expect(outcome.statuses.map((status) => status[0]).join('')).toMatch(new RegExp(pattern))
    expect(outcome.codes).toContain('needs-motion')
    expectHonest(outcome)
  })

  test('what is unobservable stays at the guess, and a wrong guess moves nothing else', () => {
    const guess = { xyzw: [0.5, 0.5, 0.5, 0.5], translationM: [0.4, -0.2, 0.1] }
    const outcome = run({ seed: 6, motion: 'no-turning' }, () => ({ guess }))
    expectClose(outcome.result.translation.m, guess.translationM, 0.005)
    expect(outcome.angleDeg).toBeLessThan(0.4)
  })

  test('a person walking past a still rig is no motion', () => {
    expect(run({ seed: 7, motion: 'still', radar: { movers: 0.7 } }).codes).toContain('no-motion')
  })
})

describe('given angles', () => {
  test.each([
    [[0, 90, 30], { pitchDeg: 90, yawDeg: 30 }],
    [[0, 89, 30], { rollDeg: 0 }],
    [[0, 180, 0], { rollDeg: 0, pitchDeg: 180 }],
    [[0, 70, 30], { rollDeg: 3 }],
  ])('of a mount at %j leave the other axes right: %j', (anglesDeg, given) => {
    const mount = { rotation: fromRollPitchYaw(anglesDeg.map(radians)) }
    const outcome = run({ seed: 3, durationS: 15, mount }, () => ({ given }))
    expect(outcome.result.verdict).toBe('pass')
    expectHonest(outcome)
  })
})

test.each([
  [590, 'clock-jump'],
  [1.7e9, 'clock-jump'],
])('it passes when both clocks leap ahead by %d s, and reports %s', (leapS, code) => {
  const leap = (events) => [...events].map((e) => ({ ...e, timeS: e.timeS + (e.timeS > 7 ? leapS : 0) }))
  const outcome = run({ seed: 3, durationS: 20 }, undefined, leap)
  expect([outcome.result.verdict, outcome.codes]).toEqual(['pass', [code]])
  expectHonest(outcome)
})

test("a leap of the radar's clock alone is reported", () => {
  const leap = (events) => editScans(events, ({ timeS }) => ({ timeS: timeS + (timeS > 11 ? 1000 : 0) }))
  expect(run({ seed: 3, durationS: 15 }, undefined, leap).codes).toContain('clock-jump')
})

describe('a car', () => {
  const mount = { rotation: fromRollPitchYaw([Math.PI - 0.03, 0.02, 1.5]), translationM: [0.9, 0.4, 0.5] }
  const car = { seed: 8, motion: 'car', durationS: 60, mount }
  const [rollDeg, pitchDeg] = toRollPitchYaw(mount.rotation).map(degrees)
  const blurred = (events) => withoutLastingTargets(events, new Random(1))

  test('passes once its height and tilt are given, and reports those as given', () => {
    const outcome = run(car, () => ({ platform: 'ground', given: { zM: 0.5, rollDeg, pitchDeg } }))
    expect(outcome.result.verdict).toBe('pass')
    expect(outcome.statuses).toEqual([
      'given',
      'given',
      'converged',
      'converged',
      'converged',
      'given',
      'converged',
    ])
    expect(outcome.result.translation.m[2]).toBe(0.5)
    expectHonest(outcome)
  })

  test('tells an upside-down radar from an upright one by the way the scene sweeps past', () => {
    const outcome = run(car)
    expect(outcome.angleDeg).toBeLessThan(5)
    expect(outcome.codes).not.toContain('ambiguous-mount')
    expect(2 * outcome.result.translation.sigmaM[0]).toBeLessThan(0.03)
  })

  test('fails when an upside-down radar is given as upright', () => {
    const { result, codes } = run(car, () => ({ given: { zM: 0.5, rollDeg: rollDeg - 180, pitchDeg } }))
    expect([result.verdict, codes]).toEqual(['fail', ['given-conflict', 'looks-like-driving']])
  })

  test('without lasting targets does not pass on the twin, even with the pitch given', () => {
    const outcome = run(car, () => ({ given: { zM: 0.5, pitchDeg } }), blurred)
    expect(outcome.result.verdict).toBe('incomplete')
    expect(outcome.codes).toEqual(expect.arrayContaining(['ambiguous-mount', 'sign-unchecked']))
    expectHonest(outcome)
  })

  test('without lasting targets takes the twin that a rough guess points to', () => {
    const xyzw = toQuaternion(mat3.mul(so3.exp([0.2, -0.2, 0.3]), mount.rotation))
    const outcome = run(car, () => ({ guess: { xyzw } }), blurred)
    expect(outcome.angleDeg).toBeLessThan(5)
    expect(outcome.codes).not.toContain('ambiguous-mount')
  })

  test('with Doppler reversed is put right by the ranges', () => {
    const outcome = run(car, undefined, (events) => scaleDoppler(events, -1))
    expect(outcome.codes).toContain('doppler-sign')
    expect(outcome.angleDeg).toBeLessThan(5)
  })
})

describe('it fails', () => {
  test.each([
    { timeS: 15, angleDeg: 3 },
    { timeS: 26, angleDeg: 3 },
    { timeS: 5, angleDeg: 5 },
    { timeS: 22, angleDeg: 40 },
    { timeS: 15, angleDeg: 0, distanceM: 0.05 },
  ])('when the mount slips: %o', (slip) => {
    const { result, statuses } = run({ seed: 9, slip })
    const finding = result.findings.find(({ code }) => code === 'mount-slip')
    expect(result.verdict).toBe('fail')
    expect(Math.abs(Number(/some (\d+) s/.exec(finding.message)[1]) - slip.timeS)).toBeLessThan(3)
    expect(statuses).not.toContain('converged')
  })

  test.each([
    ['given-conflict', (mount) => ({ given: { xM: mount.translationM[0] + 0.08 } }), undefined],
    ['doppler-scale', undefined, (events) => scaleDoppler(events, 1.3)],
    [
      'clock-drift',
      undefined,
      (events) => editScans(events, ({ timeS }) => ({ timeS: timeS + (timeS > 10 ? 0.02 : 0) })),
    ],
    [
      'model-misfit',
      undefined,
      (events) => editImu(events, ({ gyroRadS: [x, y, z] }) => ({ gyroRadS: [0.7 * x, 1.3 * y, z] })),
    ],
  ])('with %s', (code, settings, spoil) => {
    const { result, codes } = run({ seed: 10, durationS: 20 }, settings, spoil)
    expect([result.verdict, codes]).toEqual(['fail', expect.arrayContaining([code])])
  })

  test('on two sensors from different runs', () => {
    const [imu, radar] = [11, 12].map((seed) => [...simulate({ seed, durationS: 20 }).events])
    const events = [
      ...imu.filter(({ kind }) => kind === 'imu'),
      ...radar.filter(({ kind }) => kind === 'scan'),
    ]
    expect(calibrate(events).result.verdict).toBe('fail')
  })
})
