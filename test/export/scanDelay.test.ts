import { expect, it } from 'vitest'
import { parse } from 'yaml'
import { verify } from '../../src/main/engine/calibration/verify.ts'
import { exportCalibration, renderExport } from '../../src/main/export/exportCalibration.ts'
import { parseCalibration } from '../../src/main/export/reading/readCalibration.ts'
import { planUpdate } from '../../src/main/export/updating/planUpdate.ts'
import { asReference } from '../../src/main/service/differences.ts'
import { LOPSIDED, subjectWith } from './subject.ts'

const none = { value: 0, sigma: 1e-7 }
const withOffset = (s, changes = {}) =>
  subjectWith(LOPSIDED, { timeOffset: { s, sigmaS: 0.0005, status: 'converged' }, ...changes })
const delayedBy = (value) =>
  withOffset(0.05, {
    sensors: {
      radar: {
        dopplerScaleError: none,
        dopplerZeroMps: none,
        delayPerPointS: none,
        meanScanDelayS: { value, sigma: 0.001 },
      },
      imu: { accelLagS: none, accelScaleError: none },
    },
    findings: [{ code: 'delay-per-point', severity: 'warning', message: 'A scan without this delay.' }],
  })
const subject = delayedBy(0.02)
const readBack = (format, from = subject) =>
  parseCalibration(Buffer.from(exportCalibration(format, from)), 'file', {
    radarFields: from.origin.radar.fields,
  })

it.each(['ekf-rio-tc', 'kalibr', 'ikalibr'])('gives %s the offset of a mean scan, and says so', (format) => {
  expect(readBack(format).timeOffsetS).toBeCloseTo(0.03, 9)
  const { text, warnings } = renderExport(format, subject)
  for (const said of [text, warnings.join()]) expect(said).toContain('0.03 s, is that of a mean scan')
  expect(text).not.toContain('without this delay')
})

it('gives it in comments, as half a frame, and in an update', () => {
  expect(exportCalibration('urdf', subject)).toContain('Add 0.03 s')
  const origin = { ...subject.origin, radar: { ...subject.origin.radar, triggerTopic: '/trigger' } }
  expect(parse(exportCalibration('rio', { ...subject, origin })).radar_frame_ms).toBe(60)
  const file = Buffer.from(exportCalibration('ekf-rio-tc', withOffset(0)))
  const { after, warnings } = planUpdate(file, 'file', [{ subject, options: {} }])
  expect(parse(Buffer.from(after).toString()).t_d_0).toBe(0.03)
  expect(warnings.join()).toContain('mean scan')
})

it("keeps the result's own offset and every added key in Boresight's YAML", () => {
  const { rotation, translation, timeOffset } = subject.result
  const pose = {
    xyzw: [0, 0, 0.6, 0.8],
    sigmaDeg: [1, 2, 3],
    status: rotation.status,
    aheadOfAxle: { m: 1.5, sigmaM: 0.1, status: 'weak' },
  }
  const added = {
    sensors: subject.result.sensors,
    budget: { rx: { noise: 0.75, 'lasting-errors': 0.25 } },
    vehicle: { radar: pose, imu: pose },
    filter: { rotation: { xyzw: pose.xyzw }, translation: { m: [1, 2, 3] }, timeOffset },
  }
  const full = { ...subject, result: { ...subject.result, ...added } }
  const text = exportCalibration('boresight', full)
  for (const version of ['1.1', '1.2']) expect(parse(text, { version })).toMatchObject(added)
  expect(text).toContain('use 30.0 ms')
  for (const format of ['boresight', 'json'])
    expect(readBack(format, full)).toMatchObject({
      translationM: translation.m,
      timeOffsetS: 0.05,
      meanScanDelayS: 0.02,
    })
})

it('does not call a mount moved because only one side knows of the delay', () => {
  const outcome = ({ result }, reference) => verify(result, reference).outcome
  expect(outcome(subject, readBack('kalibr'))).toBe('holds')
  expect(outcome(withOffset(0.03), readBack('boresight'))).toBe('holds')
  expect(outcome(withOffset(0.03), asReference(subject.result))).toBe('holds')
  // In a richer scene a mean scan is later, and the rig is the same.
  expect(outcome(delayedBy(0.04), readBack('boresight'))).toBe('holds')
  expect(outcome(withOffset(0.05), readBack('boresight'))).toBe('moved')
})
