import { inverse, Matrix } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { diagnosesOf } from '../../../src/main/engine/calibration/assess.ts'
import { sigmasOf } from '../../../src/main/engine/calibration/estimate.ts'
import { fitEach } from '../../../src/main/engine/calibration/fitting.ts'
import { sumOf } from '../../../src/main/engine/calibration/refinement/Evidence.ts'
import { informationOf, priorOf } from '../../../src/main/engine/calibration/refinement/solve.ts'
import { misfitOf } from '../../../src/main/engine/calibration/verdict/checks/misfit.ts'
import { CHECKS } from '../../../src/main/engine/calibration/verdict/judge.ts'
import { resultOf } from '../../../src/main/engine/calibration/verdict/resultOf.ts'
import * as so3 from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { fromQuaternion, fromRollPitchYaw, toQuaternion } from '../../../src/main/engine/math/rotation.ts'
import { sum } from '../../../src/main/engine/math/statistics.ts'
import { degrees, radians } from '../../../src/main/engine/math/units.ts'
import { movedMount } from '../../../src/main/engine/Mount.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { mixture } from '../../studies/accuracy/mixtures.ts'
import { editImu, editPoints, editScans, scaleDoppler, scaleImu } from '../../support/faults.ts'
import { expectClose } from '../../support/numerics.ts'
import { score } from '../../support/scoring.ts'
import { dataOf } from './runs.ts'

/** The last radar, fitted when first asked for, and only once. `settings` is given the true mount. */
function fitted(options, { settings = () => ({}), spoil = (events) => events } = {}) {
  let run
  return () => {
    if (run) return run
    const { events, truth } = simulate({ seed: 10, durationS: 20, ...options })
    const each = truth.radars.map(({ mount }) => settings(mount))
    const attempts = fitEach(diagnosesOf(dataOf(spoil(events)), each.length), each)
    return (run = { attempt: attempts.at(-1), truth: { ...truth, ...truth.radars.at(-1) } })
  }
}

/** The same fit, as if more were known of it. */
const altered = (run, change) => () => {
  const { attempt, truth } = run()
  return { truth, attempt: { ...attempt, subject: { ...attempt.subject, ...change(attempt.subject) } } }
}

function judged(run, checks = CHECKS) {
  const { attempt, truth } = run()
  const result = resultOf(attempt, [], checks)
  const scored = score(result, truth.mount)
  return { ...result, ...scored, sigmas: sigmasOf(result), worst: Math.max(...scored.inSigmas) }
}

const proven = new Set()

/** `expectations` is given the result with every check, and that without this one. */
function proof(name, what, run, expectations) {
  proven.add(name)
  test(`${name}: ${what}`, () =>
    expectations(
      judged(run),
      judged(
        run,
        CHECKS.filter((check) => check.name !== name),
      ),
    ))
}

const failsWith = (code, otherwise?) => (checked, unchecked) => {
  expect([checked.verdict, checked.codes[0]]).toEqual(['fail', code])
  expect(checked.statuses).not.toContain('converged')
  expect(unchecked.verdict).toMatch(otherwise ?? /pass|incomplete/)
}

const sound = fitted({})

test('a sound run passes every check, and its budget adds up', () => {
  const { verdict, codes, budget } = judged(sound)
  expect([verdict, codes]).toEqual(['pass', []])
  for (const shares of Object.values(budget)) expect(sum(Object.values(shares))).toBeCloseTo(1, 9)
})

describe('checks that fail a run', () => {
  proof(
    'turned-scans',
    'a large slip near the end',
    fitted({ seed: 9, slip: { timeS: 17, angleDeg: 90 } }),
    failsWith('mount-slip'),
  )

  const slipped = fitted({ seed: 9, slip: { timeS: 10, angleDeg: 6 } })
  proof('shift', 'a small slip', slipped, failsWith('mount-slip'))

  const random = new Random(1)
  const erratic = (events) =>
    [...events].flatMap((event) => scaleDoppler([event], Math.exp(random.normal(0.3))))
  proof(
    'misfit',
    'Doppler whose scale changes from scan to scan',
    fitted({}, { spoil: erratic }),
    failsWith('model-misfit'),
  )

  proof(
    'radar-flaws',
    'Doppler that is 30 % too large',
    fitted({ radar: { dopplerScaleError: 0.3 } }),
    failsWith('doppler-scale', 'pass'),
  )

  const stretched = (events) =>
    editImu(events, ({ gyroRadS: [x, y, z] }) => ({ gyroRadS: [0.7 * x, 1.3 * y, z] }))
  proof(
    'imu-flaws',
    'a gyro that is 30 % off',
    fitted({}, { spoil: stretched }),
    failsWith('model-misfit', 'pass'),
  )

  const reversed = ({ sensors }) => ({
    sensors: { ...sensors, imu: { ...sensors.imu, gyroErrorXX: { value: -2, sigma: 0.01 } } },
  })
  proof(
    'imu-flaws',
    'an axis whose gain is −1',
    altered(fitted({}), reversed),
    failsWith('model-misfit', 'pass'),
  )

  const mismeasured = ({ translationM }) => ({ given: { xM: translationM[0] + 0.08 } })
  proof(
    'given',
    'a length that is 8 cm off',
    fitted({}, { settings: mismeasured }),
    failsWith('given-conflict', 'pass'),
  )

  const mirrored = (events) => editPoints(events, ([x, y, z]) => [x, -y, z])
  proof('doppler-sign', 'a mirrored axis', fitted({}, { spoil: mirrored }), failsWith('doppler-sign', 'pass'))

  const variances = (noise, place, sigma) => [[noise, 'variances', noise.variances.with(place, sigma ** 2)]]
  test.each([
    ['static world', (_, { scans }) => scans.map((scan) => [scan, 'offered', 4 * scan.offered])],
    [
      'contradict the IMU',
      (_, { scans }) => scans.slice(scans.length / 2).map((scan) => [scan, 'trust', 0.1]),
    ],
    ['accelerometer', ({ noise }) => variances(noise, 0, 0.3)],
    ['gyro', ({ noise }) => variances(noise, 2, 0.04)],
    ['whole scans', (_, { noise }) => variances(noise, 2, 0.3)],
    ['whole scans', (_, { noise }) => variances(noise, 4, 0.08)],
  ])('each sign of a misfit is enough by itself: %s', (words, changesOf) => {
    const { refinement, radar } = sound().attempt.subject
    const { path } = refinement.fit
    const changes = changesOf(path, radar)
    const swap = () =>
      changes.forEach((change) => ([change[0][change[1]], change[2]] = [change[2], change[0][change[1]]]))
    swap()
    const reason = misfitOf(path, radar)
    swap()
    expect(reason).toContain(words)
  })

  proof(
    'shift',
    'a slip within wide tolerances is still spanned by sigma',
    altered(slipped, () => ({ settings: { tolerances: { rotationDeg: 10, translationM: 0.1 } } })),
    (checked, unchecked) => {
      expect(checked.verdict).not.toBe('fail')
      expect(checked.worst).toBeLessThan(2.5)
      expect(2 * Math.hypot(...checked.rotation.sigmaDeg)).toBeGreaterThan(5)
      expect(2 * Math.hypot(...unchecked.rotation.sigmaDeg)).toBeLessThan(5)
    },
  )
})

describe('checks that widen sigma', () => {
  const withholdsPass = (name, axis, difference) => (checked, unchecked) => {
    expect([checked.verdict, unchecked.verdict]).toEqual(['incomplete', 'pass'])
    expect(checked.statuses.map((status) => status === 'weak')).toEqual(
      checked.statuses.map((_, i) => i === axis),
    )
    expect(3.001 * checked.sigmas[axis]).toBeGreaterThan(difference)
    expect(Object.keys(Object.values(checked.budget)[axis])[0]).toBe(name)
  }

  const unfinished = ({ refinement }) => ({
    refinement: {
      ...refinement,
      solution: { ...refinement.solution, step: refinement.solution.step.with(3, 0.02) },
    },
  })
  proof(
    'search',
    'a fit that still has 2 cm to go',
    altered(sound, unfinished),
    withholdsPass('search', 3, 0.02),
  )

  proof(
    'clocks',
    'clocks that match as well a lap later',
    altered(sound, () => ({ clockDoubtS: 12 })),
    withholdsPass('clocks', 6, 12),
  )

  const opinion =
    (sigmaRad) =>
    ({ radar }) => ({
      filter: {
        mount: movedMount(radar.mount, [0, radians(6), 0, 0, 0, 0, 0]),
        covariance: Matrix.diag([0, sigmaRad ** 2, 0, 0, 0, 0, 0]),
      },
    })
  proof(
    'filter',
    'a filter that is sure of a mount 6° away',
    altered(sound, opinion(0)),
    (checked, unchecked) => {
      withholdsPass('filter', 1, radians(6))(checked, unchecked)
      expect(checked.codes[0]).toBe('estimates-disagree')
    },
  )
  proof(
    'filter',
    'but not one that is unsure of it',
    altered(sound, opinion(radians(3))),
    (checked, unchecked) => expect(checked.sigmas).toEqual(unchecked.sigmas),
  )

  const wandering = (events) =>
    editScans(events, ({ timeS }) => ({ timeS: timeS + 0.006 * Math.sin(timeS / 2) }))
  proof(
    'lasting-errors',
    'a delay that wanders',
    fitted({ durationS: 30 }, { spoil: wandering }),
    (checked, unchecked) => {
      const growth = checked.sigmas.map((sigma, i) => sigma / unchecked.sigmas[i])
      expect(growth[6]).toBeGreaterThan(Math.max(1.15, ...growth.slice(0, 6)))
    },
  )

  proof(
    'short-run',
    "six seconds do not show an IMU's crossed axes",
    fitted({ ...mixture(10514), durationS: 6 }),
    (checked, unchecked) => {
      expect(checked.worst).toBeLessThan(4)
      expect(unchecked.worst).toBeGreaterThan(5)
    },
  )

  const flat = fitted({ motion: 'walk', radar: { flat: true } })
  proof('flat-radar', 'targets off the plane pass for a tilt', flat, (checked, unchecked) => {
    expect(checked.angleDeg).toBeGreaterThan(2)
    expect(Math.max(...checked.inSigmas.slice(0, 3))).toBeLessThan(2)
    expect(Math.max(...unchecked.inSigmas.slice(0, 3))).toBeGreaterThan(3)
  })

  test("a flat radar's motion up and down is no misfit", () => {
    const { refinement, radar } = flat().attempt.subject
    const { path } = refinement.fit
    const before = path.noise.variances
    path.noise.variances = before.with(0, 0.3 ** 2).with(2, 0.04 ** 2)
    const reason = misfitOf(path, radar)
    path.noise.variances = before
    expect(reason).toBeNull()
  })

  const carried = fitted(
    { seed: 1, motion: 'yard', durationS: 30, radars: [{}, { radar: { points: 2, rateHz: 13 } }] },
    { settings: () => ({ platform: 'ground' }) },
  )
  proof(
    'few-targets',
    'two points a scan show the way up, but not the tilt',
    carried,
    (checked, unchecked) => {
      expect(checked.codes).not.toContain('ambiguous-mount')
      expect(checked.worst).toBeLessThan(3)
      expect(unchecked.worst).toBeGreaterThan(4)
    },
  )

  const echoing = (options) =>
    fitted({ scene: 'low', radar: { noiseInSines: true, floorEchoes: 0.3 }, ...options })
  const coversTilt = (checked, unchecked) => {
    expect(checked.codes).toContain('floor-echoes')
    expect(checked.worst).toBeLessThan(3)
    expect(unchecked.worst).toBeGreaterThan(4)
  }
  proof('echoes', 'echoes by way of the floor pass for a tilt', echoing({ seed: 3 }), coversTilt)
  proof(
    'echoes',
    'the more so if the rig never tilts',
    echoing({ seed: 5, motion: 'no-turning' }),
    coversTilt,
  )

  // The accelerometer's bias tilts the vertical, as a camber would.
  const leaning = (events) => editImu(events, ({ accelMps2: [x, y, z] }) => ({ accelMps2: [x, y + 0.35, z] }))
  const drive = fitted(
    { motion: 'highway', seed: 2, durationS: 15 },
    { settings: () => ({ platform: 'ground' }), spoil: leaning },
  )
  proof('road', "the mean vertical is not the vehicle's", drive, (checked, unchecked) => {
    const rollInSigmas = ({ vehicle: { imu } }) =>
      Math.abs(degrees(so3.difference(drive().truth.imuInVehicle.attitude, fromQuaternion(imu.xyzw))[0])) /
      imu.sigmaDeg[0]
    expect(rollInSigmas(checked)).toBeLessThan(2)
    expect(checked.vehicle.imu.sigmaDeg[0] ** 2 - unchecked.vehicle.imu.sigmaDeg[0] ** 2).toBeGreaterThan(
      2 ** 2,
    )
    expect(checked.sigmas).toEqual(unchecked.sigmas)
  })

  const twin = ({ radar }) => {
    const difference = [Math.PI, 0, 0, 0, -2 * radar.mount.translationM[1], 0, 0]
    return { rivals: [{ difference, onVehicle: difference }] }
  }
  proof('rivals', 'an upside-down twin that fits as well', altered(sound, twin), (checked, unchecked) => {
    expect([checked.verdict, checked.codes[0], unchecked.verdict]).toEqual([
      'incomplete',
      'ambiguous-mount',
      'pass',
    ])
    expect(2 * checked.sigmas[0]).toBeGreaterThan(Math.PI)
  })

  proof(
    'large-rotation',
    'on a rail, the open angle mixes the other two',
    fitted({ seed: 5, motion: 'rail', durationS: 12 }),
    (checked, unchecked) => {
      // A small turn beside a half turn shows π/2 times as large, and beside one of any size 1.2 times.
      const mixed = so3.log(mat3.mul(so3.exp([0, 1e-3, 0]), so3.exp([2, 0, 0])))
      const growth = Math.hypot(...checked.sigmas.slice(1, 3)) / Math.hypot(...unchecked.sigmas.slice(1, 3))
      expect(growth).toBeGreaterThan(Math.hypot(mixed[1], mixed[2]) / 1e-3)
      expect(growth).toBeLessThan(Math.PI / 2)
    },
  )

  const inverted = fitted(
    { seed: 8, motion: 'car' },
    {
      settings: ({ rotation }) => ({ guess: { xyzw: toQuaternion(rotation) } }),
      spoil: (events) => scaleImu(events, { accel: -1 }),
    },
  )
  proof(
    'orientation',
    'a car whose accelerometer has the wrong sign, against a right guess',
    inverted,
    (checked, unchecked) => {
      expect(checked.codes[0]).toBe('against-guess')
      expect(checked.codes).toContain('looks-like-driving')
      expect([checked.wrong, unchecked.wrong > 0]).toEqual([0, true])
      expect(checked.worst).toBeLessThan(4)
    },
  )
  proof(
    'orientation',
    'the same with no guess',
    altered(inverted, () => ({ settings: {} })),
    (checked, unchecked) =>
      expect(checked.codes.filter((code) => !unchecked.codes.includes(code))).toEqual(['upside-down']),
  )

  const opposite = ({ radar }) => ({
    settings: {
      guess: { xyzw: toQuaternion(mat3.mul(fromRollPitchYaw([Math.PI, 0, 0]), radar.mount.rotation)) },
    },
  })
  proof(
    'orientation',
    'but motion that tilts the rig outweighs the guess',
    altered(sound, opposite),
    (checked) => expect([checked.verdict, checked.codes]).toEqual(['pass', ['against-guess']]),
  )

  describe.each([
    ['imu-flaws', ({ refinement }) => refinement.fit.path.flaws],
    ['radar-flaws', ({ radar }) => radar.flaws],
  ])('flaws that are just too small to be seen', (name, blockOf) => {
    proof(name, 'add what a fit with the cautious prior of each would', sound, (checked, unchecked) => {
      const { subject } = sound().attempt
      const { fit, solution } = subject.refinement
      const places = fit.layout.placesOf(subject.radar.placed)
      const own = solution.graded.filter(({ block }) => block === blockOf(subject))
      const added = own.map((flaw) => {
        const cautious = Math.max(flaw.cautious, flaw.likely)
        const graded = solution.graded.map((one) => (one === flaw ? { ...one, likely: cautious } : one))
        const total = sumOf([solution.data, priorOf(fit.layout.size, graded, 'likely')])
        const covariance = inverse(informationOf(total))
        const step = covariance.mmul(Matrix.columnVector(total.gradient)).to1DArray()
        return places.map(
          (i) => covariance.get(i, i) - solution.covariance.get(i, i) + (step[i] - solution.step[i]) ** 2,
        )
      })
      const shares = checked.sigmas.map((sigma, i) => 1 - (unchecked.sigmas[i] / sigma) ** 2)
      const expected = checked.sigmas.map((sigma, i) => sum(added.map((each) => each[i])) / sigma ** 2)
      expectClose(shares, expected, 1e-3)
      expect(Math.max(...shares)).toBeGreaterThan(0.01)
    })
  })
})

test('every check has such a test', () => {
  expect([...proven].sort()).toEqual(CHECKS.map(({ name }) => name).sort())
})
