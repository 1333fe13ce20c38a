import { Euler, Quaternion } from 'three'
import { describe, expect, it } from 'vitest'
import { resultSummary } from '../../src/main/cli/summaries.ts'
import { calibrate } from '../../src/main/engine/calibration/Calibrator.ts'
import { CHECKS } from '../../src/main/engine/calibration/verdict/judge.ts'
import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { exportCalibration } from '../../src/main/export/exportCalibration.ts'
import { flawRows } from '../../src/shared/explain/flaws.ts'
import { mainCause } from '../../src/shared/explain/mainCause.ts'
import { partPlots, residualPlots } from '../../src/shared/explain/plots.ts'
import { CAUSES, opinionByAxis, sigmasShown } from '../../src/shared/explain/uncertainty.ts'
import { vehicleInWords } from '../../src/shared/explain/vehicle.ts'
import { LOPSIDED, subjectWith } from '../export/subject.ts'

const { origin } = subjectWith()
const resultWith = (changes) => subjectWith(LOPSIDED, changes).result
const DEG = Math.PI / 180

describe('on a vehicle', () => {
  const pose = ([roll, pitch, yaw], m, status = ['converged', 'converged', 'converged']) => ({
    xyzw: new Quaternion().setFromEuler(new Euler(roll * DEG, pitch * DEG, yaw * DEG, 'ZYX')).toArray(),
    sigmaDeg: [0.5, 0.2, 0.1],
    status,
    aheadOfAxle: { m, sigmaM: 0.01, status: 'converged' },
  })
  const driven = (radar, lookRadar = [0.9, 0.2, 0], changes = {}) =>
    resultWith({
      vehicle: { radar, imu: pose([0, 0, -2], -0.5) },
      directions: { lookRadar, upImu: [0, 0, 1] },
      ...changes,
    })

  it('says where the radar looks, whichever of its axes that is', () => {
    const { headline, details, radar } = vehicleInWords(driven(pose([4, -3, 45], 3.4)))
    expect(headline).toBe('The radar looks 45.0° to the left of straight ahead.')
    expect([radar.tilt.deg, radar.roll.deg]).toEqual([expect.closeTo(3, 6), expect.closeTo(4, 6)])
    expect(details.join(' ')).toMatch(
      /x axis points 2\.0° to the right.*3\.40 m ahead of the axle.*0\.50 m behind the axle/,
    )
    expect(vehicleInWords(driven(pose([0, 0, -120], 0), [0.2, 0.9, 0])).headline).toContain(
      '30.0° to the right',
    )
    expect(vehicleInWords(driven(pose([180, 0, 180], 0))).headline).toContain('straight back, upside down')
  })

  it('gives no value that the drive did not show, and doubts the others as the result does', () => {
    const shown = (yaw) =>
      vehicleInWords(driven(pose([0, 0, yaw], 1, ['unobservable', 'converged', 'weak'])))
        .rows.slice(0, 3)
        .map(({ sigma }) => sigma)
    expect(shown(0)).toEqual(['0.10°', '0.20°', undefined])
    expect(shown(90)).toEqual(['0.10°', undefined, '0.20°'])
    const headline = (status, verdict) =>
      vehicleInWords(driven(pose([0, 0, 30], 1, ['weak', 'weak', status]), undefined, { verdict })).headline
    const tolerances = { rotationDeg: 1.4, translationM: 0.03, timeOffsetS: 0.01 }
    const { tilt } = vehicleInWords(driven(pose([0, 0, 45], 1), undefined, { tolerances })).radar
    expect(tilt).toMatchObject({ sigmaDeg: expect.closeTo(0.7 / Math.SQRT2, 9), status: 'weak' })
    expect(headline('weak', 'incomplete')).toContain('not settled')
    expect(headline('weak', 'fail')).toContain('not trusted')
    expect(headline('unobservable', 'incomplete')).not.toMatch(/\d/)
  })

  it('comes first in the terminal and the report, and is the same in turned axes', () => {
    const result = driven(pose([0, 0, -120], 1), [0, 1, 0])
    const headline = 'The radar looks 30.0° to the right'
    expect(resultSummary(result, origin)).toMatch(RegExp(`${headline}.*Lever arm`, 's'))
    expect(exportCalibration('report', { result, origin })).toMatch(RegExp(`${headline}.*<h2>Mount`, 's'))
    expect(exportCalibration('urdf', { result, origin }, { turnRadar: true, turnImu: true })).toContain(
      headline,
    )
  })
})

describe('a slip', () => {
  const slip = { timeS: 16, angleDeg: 5, axis: [0, 0, 1] }
  const { result, plots } = calibrate(simulate({ durationS: 30, restS: 3, slip }).events)

  it('shows as a step of its size at its time, and is the main cause', () => {
    const [, , { series }] = partPlots(result, plots, () => ({ name: '°', perSi: 1 / DEG }))
    const { points } = series.find(({ kind }) => kind === 'line')
    expect(Math.abs(points.at(-1)[1] - points[0][1] - 5)).toBeLessThan(1.5)
    expect(series.some(({ kind }) => kind === 'apart')).toBe(true)
    expect(resultSummary(result, origin)).toMatch(/Main cause\nerror \[mount-slip\]/)
    const report = exportCalibration('report', { result, plots, origin })
    expect(report).toMatch(/Main cause: The radar turned.*second opinion.*Azimuth scale.*class="apart"/s)
    expect(report).not.toMatch(/NaN|Infinity|undefined/)
  })

  it('has residuals against time, with the rest marked, and against bearing', () => {
    const [overTime, ...others] = residualPlots(result, plots)
    const rest = overTime.series.find(({ kind }) => kind === 'rest').points.map(([timeS]) => timeS)
    expect([Math.min(...rest) < 0.5, Math.round(Math.max(...rest) / 3)]).toEqual([true, 1])
    expect(others.map(({ title }) => title).join()).toMatch(/azimuth.*elevation$/)
  })

  it('blames no sensor', () => {
    const radar = { ...result.sensors.radar, azimuthScaleError: { value: -0.08, sigma: 0.01 } }
    const remarks = (verdict) =>
      flawRows({ ...result, verdict, sensors: { ...result.sensors, radar } }).flatMap(
        ({ meaning }) => meaning ?? [],
      )
    expect(remarks('fail')).toEqual([])
    expect(remarks('pass')).toEqual(['Angles to the side read too small.'])
  })
})

it('has words for every cause of uncertainty', () => {
  for (const name of ['noise', 'prior', ...CHECKS.map((check) => check.name)])
    expect(CAUSES).toHaveProperty(name)
})

it("gives the filter's value less the result's", () => {
  const { rotation, translation, timeOffset } = resultWith({})
  const opinions = opinionByAxis(
    resultWith({ filter: { rotation, translation, timeOffset: { s: timeOffset.s + 0.002, sigmaS: 0.003 } } }),
  )
  expect(opinions[6]).toEqual({ change: expect.closeTo(0.002, 9), sigma: 0.003 })
})

it('shows a result of the first release by the two sigmas at which it converged', () => {
  const withSigma = (sigmaS, status) => resultWith({ timeOffset: { s: 0, sigmaS, status } })
  const counts = [withSigma(0.004, 'converged'), withSigma(0.004, 'weak')].map((result) =>
    sigmasShown(result, result.tolerances),
  )
  expect(counts).toEqual([2, 3])
  expect(resultSummary(withSigma(0.004, 'converged'), origin)).toMatch(/2 sigma.* 8\.00 ms/s)
})

it('takes the first finding for the main cause only where the findings are in that order', () => {
  const findings = ['vibration', 'needs-motion'].map((code) => ({ code, severity: 'warning', message: code }))
  const causeOf = (changes) => mainCause(resultWith({ findings, verdict: 'incomplete', ...changes }))?.code
  expect([{ budget: {} }, {}, { verdict: 'pass' }].map(causeOf)).toEqual([
    'vibration',
    'needs-motion',
    undefined,
  ])
})
