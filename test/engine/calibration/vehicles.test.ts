import { describe, expect, test } from 'vitest'
import { calibrate, calibrateEach } from '../../../src/main/engine/calibration/Calibrator.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import * as mat3 from '../../../src/shared/math/mat3.ts'
import { fromQuaternion, toRollPitchYaw } from '../../../src/shared/math/rotation.ts'
import { degrees } from '../../../src/shared/math/units.ts'
import { delayRadar } from '../../support/faults.ts'
import { score } from '../../support/scoring.ts'

const GROUND = { platform: 'ground' }

function expectHonest(result, mount) {
  const { inSigmas, wrong } = score(result, mount)
  expect(Math.max(...inSigmas)).toBeLessThan(4)
  expect(wrong).toBe(0)
}

const codesOf = ({ findings }) => findings.map(({ code }) => code)

function yawErrorDeg({ vehicle }, { imuInVehicle, mount }) {
  const [found, real] = [fromQuaternion(vehicle.radar.xyzw), mat3.mul(imuInVehicle.attitude, mount.rotation)]
  return Math.abs(degrees(toRollPitchYaw(mat3.mul(found, mat3.transpose(real)))[2]))
}

describe('one radar on wheels', () => {
  test.each([
    ['town', 0.3, {}],
    ['yard', 0.7, {}],
    ['highway', 0.3, { flat: true }],
  ])('a %s drive gives the yaw against the vehicle to %d°', (motion, limitDeg, radar) => {
    const { events, truth } = simulate({ seed: 2, motion, durationS: 45, radar })
    const { result } = calibrate(events, GROUND)
    expect(result.verdict).toBe('incomplete')
    expect(yawErrorDeg(result, truth)).toBeLessThan(limitDeg)
    expectHonest(result, truth.mount)
  })

  test('clocks that are far apart are matched by the speed, and the platform is suggested', () => {
    const { events, truth } = simulate({ seed: 3, motion: 'yard', durationS: 25 })
    const { result } = calibrate(delayRadar(events, 400))
    expect(codesOf(result)).toEqual(expect.arrayContaining(['clocks-apart', 'looks-like-driving']))
    expect(result.vehicle).toBeUndefined()
    expectHonest(result, { ...truth.mount, timeOffsetS: truth.mount.timeOffsetS - 400 })
  })

  test('wheels that slide sideways lose the vehicle model, and not the mount', () => {
    const { events, truth } = simulate({ seed: 4, motion: 'mecanum', durationS: 20 })
    const { result } = calibrate(events, GROUND)
    expect([result.verdict, result.vehicle]).toEqual(['incomplete', undefined])
    expect(codesOf(result)).toContain('side-slip')
    expectHonest(result, truth.mount)
  })
})

describe('several radars', () => {
  function together(options, settings = {}) {
    const { events, truth } = simulate({ durationS: 20, ...options })
    const radars = options.radars.map((_, i) => ({ name: `radar ${i}` }))
    const results = calibrateEach(events, { ...settings, radars }).map(({ result }) => result)
    results.forEach((result, i) => result.verdict === 'fail' || expectHonest(result, truth.radars[i].mount))
    return { results, truth, errors: results.map((result, i) => score(result, truth.radars[i].mount)) }
  }

  test('one with two points a scan is carried, and one that slips is named and spoils no other', () => {
    const radars = [{}, { radar: { points: 2, clutter: 0.2 } }, { slip: { timeS: 10, angleDeg: 5 } }]
    const { results, errors } = together({ seed: 2, radars })
    expect(results.map(({ verdict }) => verdict)).toEqual(['pass', 'incomplete', 'fail'])
    expect(codesOf(results[2])).toContain('mount-slip')
    expect(errors[1].angleDeg).toBeLessThan(2)
  })

  test('on a drive, a carried radar gets its yaw, even where it may still be upside down', () => {
    const radars = [{}, { radar: { points: 2, rateHz: 13 } }]
    const { results, truth } = together({ seed: 2, motion: 'yard', durationS: 30, radars }, GROUND)
    expect(results.map(({ vehicle }) => vehicle !== undefined)).toEqual([true, true])
    expect(yawErrorDeg(results[1], { ...truth, ...truth.radars[1] })).toBeLessThan(0.7)
    expect(codesOf(results[1])).toContain('ambiguous-mount')
  })

  test('one that fails in the excerpt that starts a long run is judged on the whole run', () => {
    const radars = [{}, { slip: { timeS: 30, angleDeg: 8 } }]
    const { events } = simulate({ seed: 2, durationS: 62, radar: { points: 15, rateHz: 5 }, radars })
    const { result, plots } = calibrateEach(events, { radars: [{ name: 'sound' }, { name: 'loose' }] })[1]
    expect(codesOf(result)).toContain('mount-slip')
    expect(plots.residuals.at(-1).timeS - plots.residuals[0].timeS).toBeGreaterThan(58)
  })

  test('one whose points follow no motion is not carried', () => {
    const { results } = together({
      seed: 3,
      durationS: 12,
      radars: [{}, { radar: { points: 2, clutter: 1 } }],
    })
    expect(results[1].rotation.status).toEqual(Array(3).fill('unobservable'))
    expect(codesOf(results[1])).toContain('too-little-data')
  })
})
