import { XMLValidator } from 'fast-xml-parser'
import { Vector3 } from 'three'
import { describe, expect, it } from 'vitest'
import { exportCalibration } from '../../src/main/export/exportCalibration.ts'
import { FORMAT_NAMES, FORMATS } from '../../src/main/export/formats.ts'
import { byAngles, byKitEntry, commands, CONSUMERS, point, POINT, yaml } from './consumers.ts'
import { LEVER, LOPSIDED, OFFSET_S, subjectWith, TI_FIELDS } from './subject.ts'

const expectInImu = (actual, rpy = LOPSIDED) =>
  expect(actual.distanceTo(byAngles(point(), rpy, LEVER))).toBeLessThan(1e-6)

describe.each(Object.keys(CONSUMERS))('%s', (format) => {
  it.each([
    ['a lopsided mount', LOPSIDED],
    ['a radar looking straight down', [0.3, Math.PI / 2, 1.2]],
    ['a radar looking straight up', [-2, -Math.PI / 2, 0.5]],
    ['a hair from straight down', [0.3, Math.PI / 2 - 1e-8, 1.2]],
    ['a half turn', [Math.PI, 0, 0]],
  ])('carries a point through %s', (_, rpy) => {
    expectInImu(CONSUMERS[format](exportCalibration(format, subjectWith(rpy))), rpy)
  })

  it("keeps users' text out of the data", () => {
    const text = 'a"\nq_b_r_x: 9\r--> <b>---\u2028evil: 1\u0085$(reboot) \ud800'
    const subject = { ...subjectWith(), rig: { name: text, serial: text }, notes: text }
    subject.origin.location = text
    const file = exportCalibration(format, subject)
    expectInImu(CONSUMERS[format](file))
    expect(file).not.toMatch(/[\r\u2028\u0085]|^q_b_r_x: 9/m)
    if (format === 'urdf') expect([XMLValidator.validate(file), file.match(/--/g).length]).toEqual([true, 2])
    if (FORMATS[format].language === 'shell') expect(commands(file)).toHaveLength(1)
    if (format === 'boresight') expect(yaml(file).notes).toBe(text.toWellFormed())
  })
})

describe.each(FORMAT_NAMES)('the marks on %s', (format) => {
  it('say when a result did not pass or was simulated, and only then', () => {
    const write = (subject) => exportCalibration(format, { ...subject, trajectory: [POSE] })
    expect(write(subjectWith())).not.toMatch(/DID NOT PASS|SIMULATED/)
    const subject = subjectWith(LOPSIDED, {
      verdict: 'incomplete',
      timeOffset: { s: 0, sigmaS: 0.3, status: 'unobservable' },
    })
    subject.origin.simulated = true
    expect(write(subject)).toMatch(/DID NOT PASS.*Not measured at all: time offset.*SIMULATED/s)
  })
})
const POSE = { timeS: 1, positionM: [1, 2, 3], xyzw: [0, 0, 0, 1] }

describe("reve's axis swap", () => {
  const swapped = () => new Vector3(-POINT[1], POINT[0], POINT[2])
  const write = (format, radarFields) => exportCalibration(format, subjectWith(), { radarFields })

  it.each(['rio', 'ekf-rio-tc'] as const)('is undone for a TI cloud in %s', (format) => {
    expectInImu(CONSUMERS[format](write(format, TI_FIELDS), swapped()))
  })

  it('is undone for a ColoRadar cloud in EKF-RIO-TC alone', () => {
    const fields = ['x', 'y', 'z', 'intensity', 'range', 'doppler']
    expectInImu(CONSUMERS['ekf-rio-tc'](write('ekf-rio-tc', fields), swapped()))
    expectInImu(CONSUMERS.rio(write('rio', fields)))
    expect(write('rio', fields)).toContain('This recording has other fields')
  })
})

it('gives each consumer the time offset once, with its sign', () => {
  const file = (format) => yaml(exportCalibration(format, subjectWith()))
  expect(file('ekf-rio-tc').t_d_0 + file('ekf-rio-tc').offset_delay).toBe(OFFSET_S)
  expect(file('kalibr').cam0.timeshift_cam_imu).toBe(OFFSET_S)
  expect(file('ikalibr').SpatialTemporalPriori.TO_Sen1ToSen2[0].value).toBe(OFFSET_S)
  expect(exportCalibration('urdf', subjectWith())).toContain("Add -0.0123 s to the radar's stamps")
})

it("composes Autoware's entry with the IMU's pose in the kit, and says when that was not given", () => {
  const text = exportCalibration('autoware', subjectWith(), { imuInKit: [1, 0.2, -0.5, Math.PI, 0.1, 2] })
  const { imu, radar } = yaml(text).sensor_kit_base_link
  const throughImu = byKitEntry(byAngles(point(), LOPSIDED, LEVER), imu)
  expect([imu.x, imu.yaw]).toEqual([1, 2])
  expect(byKitEntry(point(), radar).distanceTo(throughImu)).toBeLessThan(1e-6)
  expect(text).not.toContain('NOT GIVEN')
  expect(exportCalibration('autoware', subjectWith())).toContain('NOT GIVEN')
})

it("states one rotation three ways in Boresight's YAML, with the rest of the result", () => {
  const findings = [{ code: 'imu-gap', severity: 'warning', message: 'A gap: 2 s.' }] as const
  const subject = subjectWith(LOPSIDED, { findings: [...findings] })
  const file = yaml(exportCalibration('boresight', subject))
  const rpy = file.rotation.rollPitchYawDeg.map((deg) => (deg * Math.PI) / 180)
  expectInImu(byAngles(point(), rpy, LEVER))
  const rows = file.rotation.matrix.map((row) => new Vector3(...row).dot(point()))
  expectInImu(new Vector3(...rows).add(new Vector3(...LEVER)))
  const { biases, timeOffset, translation } = subject.result
  expect(file).toMatchObject({ version: 1, verdict: 'pass', biases, timeOffset, translation, findings })
  expect(file.source).toEqual(subject.origin)
})

it.each([{ radarFrame: 'a; reboot' }, { imuFrame: '<b>' }, { imuFrame: 'radar' }, { imuFrame: '--x' }])(
  'refuses the frame names %o',
  (options) => {
    expect(() => exportCalibration('ros2-tf', subjectWith(), options)).toThrow(/frame name|name of its own/)
  },
)

it('writes the trajectory as TUM, or says that there is none', () => {
  expect(commands(exportCalibration('tum', { ...subjectWith(), trajectory: [POSE] }))).toEqual([
    '1.0 1.0 2.0 3.0 0.0 0.0 0.0 1.0',
  ])
  expect(() => exportCalibration('tum', subjectWith())).toThrow(/no trajectory/)
})

it('names the axes that were given, also where the format has no status', () => {
  const translation = { ...subjectWith().result.translation, status: ['converged', 'converged', 'given'] }
  expect(exportCalibration('rio', subjectWith(LOPSIDED, { translation }))).toMatch(/Given.*: lever arm z\./)
  expect(exportCalibration('rio', subjectWith())).not.toContain('Given')
})
