import * as fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { difference } from '../../src/main/engine/lie/so3.ts'
import { fromRollPitchYaw } from '../../src/main/engine/math/rotation.ts'
import { radians } from '../../src/main/engine/math/units.ts'
import { norm, sub } from '../../src/main/engine/math/vec3.ts'
import { exportCalibration } from '../../src/main/export/exportCalibration.ts'
import { parseCalibration, readCalibrationFile } from '../../src/main/export/reading/readCalibration.ts'
import { UserError } from '../../src/shared/UserError.ts'
import { LEVER, LOPSIDED, OFFSET_S, RIO_FIELDS, subjectWith, TI_FIELDS } from './subject.ts'

const READABLE = ['boresight', 'rio', 'ekf-rio-tc', 'aaucns-rio', 'ikalibr', 'kalibr', 'autoware'] as const
const written = (format, options = {}) => exportCalibration(format, subjectWith(), options)
const read = (content, options = {}) => parseCalibration(Buffer.from(content), 'mount.yaml', options)

function expectMount(mount, rpy = LOPSIDED, lever = LEVER) {
  expect(norm(difference(mount.rotation, fromRollPitchYaw(rpy)))).toBeLessThan(1e-7)
  expect(norm(sub(mount.translationM, lever))).toBeLessThan(1e-7)
}

describe.each(READABLE)('reading %s', (format) => {
  const text = written(format, { radarFields: TI_FIELDS, imuInKit: [1, 0.2, -0.5, Math.PI, 0.1, 2] })

  it('gives back the mount that was exported', () => {
    const mount = read(text)
    const timed = ['boresight', 'ekf-rio-tc', 'ikalibr', 'kalibr'].includes(format)
    expectMount(mount)
    expect(mount).toMatchObject({
      format,
      notes: [],
      hasTimeOffset: timed,
      timeOffsetS: timed ? OFFSET_S : 0,
    })
  })

  it('gives the same however the file was saved', () => {
    const forms = [
      `\ufeff${text}`,
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.from(text, 'utf16le').swap16(),
      Buffer.from(`# Prüfstand 3°\n${text}`, 'latin1'),
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      text.replaceAll(' ', '\u00a0'),
      text.replace(/-(?=\d+\.)/g, '−'),
      text.replace(/-?\d+\.\d+(?=[,\]\n])/g, (number) => `'${number.replace('.', ',')}'`),
      text.replace(/^ {2}/m, '\t'),
      `\`\`\`yaml\n${text}\`\`\`\n`,
      `%YAML:1.0\n---\n${text}`,
      `/**:\n\tros__parameters:\n${text.replace(/^/gm, '\t\t')}`,
    ]
    for (const form of forms) expect(read(form)).toEqual(read(text))
  })

  it('answers cut and corrupted bytes with a mount or a UserError', async () => {
    const bytes = Buffer.from(text.replace(/^#.*\n/gm, ''))
    const place = fc.nat(bytes.length - 1)
    const damage = fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 4 })
    const property = fc.property(fc.option(place), damage, (end, edits) => {
      const copy = Buffer.from(bytes)
      for (const [at, value] of edits) copy[at] = value
      try {
        const { rotation, translationM } = read(copy.subarray(0, end ?? undefined))
        return [...rotation, ...translationM].every(Number.isFinite)
      } catch (error) {
        return error instanceof UserError
      }
    })
    await fc.assert(property, { seed: 1, numRuns: 150 })
  })
})

describe("Boresight's own", () => {
  it('reads the JSON result with its sigmas, and tells of a verdict short of pass', () => {
    const mount = read(JSON.stringify(subjectWith(LOPSIDED, { verdict: 'fail' }).result, null, '\t'))
    expectMount(mount)
    expect(mount.sigmas).toEqual([...[0.1, 0.2, 0.3].map(radians), 0.002, 0.003, 0.004, 0.00005])
    expect(mount.notes).toEqual(['This calibration did not pass (fail).'])
  })

  it('reads a nominal mount typed by hand', () => {
    const mount = read('Rotation: {rollPitchYawDeg: [180, 0, 090]}\ntranslation: {m: [.1, +0, 1e-2]}')
    expectMount(mount, [Math.PI, 0, Math.PI / 2], [0.1, 0, 0.01])
    expect([mount.hasTimeOffset, mount.sigmas]).toEqual([false, undefined])
  })
})

describe("other tools' files", () => {
  const h = Math.SQRT1_2
  const quarterTurn = [0, 0, Math.PI / 2] as const

  it("settles rio's axes by the recording's fields, or says that it cannot", () => {
    const foreign = (radarFields) => written('rio', { radarFields }).replace(/^boresight_.*/m, '')
    for (const radarFields of [TI_FIELDS, RIO_FIELDS])
      expectMount(read(foreign(radarFields), { radarFields }))
    expect(read(foreign(TI_FIELDS)).notes.join()).toContain('90°')
  })

  it('chooses among several radars only when told', () => {
    const radar = (name, x) => `${name}:\n  B_t_BR: [${x}, 0, 0]\n  q_BR: [0, 0, ${h}, ${h}]\n`
    const text = radar('radar_0', 1) + radar('radar_1', 2)
    expect(() => read(text)).toThrow(/radar_0, radar_1.*--file-radar/)
    expectMount(read(text, { radar: 'radar_1' }), quarterTurn, [2, 0, 0])
  })

  it('inverts an iKalibr prior that is given from the IMU to the radar', () => {
    const key = 'key: {first: /imu, second: /ti}'
    const mount = read(`SpatialTemporalPriori:
      SO3_Sen1ToSen2: [{${key}, value: {qx: 0, qy: 0, qz: ${-h}, qw: ${h}}}]
      POS_Sen1InSen2: [{${key}, value: {r0c0: 0, r1c0: 1, r2c0: 0}}]
      TO_Sen1ToSen2: [{${key}, value: 0.02}]`)
    expectMount(mount, quarterTurn, [1, 0, 0])
    expect(mount.timeOffsetS).toBe(-0.02)
  })

  it("reads RIs-Calib's result", () => {
    const mount = read(`CalibParam:
      EXTRI:
        SO3_RjToBc: [{key: /r, value: {value0: 0, value1: 0, value2: ${h}, value3: ${h}}}]
        POS_RjInBc: [{key: /r, value: {value0: 1, value1: 2, value2: 3}}]
      TEMPORAL:
        TIME_OFFSET_RjToBc: [{key: /r, value: 0.005}]`)
    expectMount(mount, quarterTurn, [1, 2, 3])
    expect(mount.timeOffsetS).toBe(0.005)
  })
})

it.each([
  ['an empty file', ' \n', /is empty/],
  ['another kind of file', 'name: robot', /holds no calibration/],
  ['XML', '<launch/>', /not a URDF/],
  ['broken syntax', 'a: [1, 2\nb: 3', /not valid YAML.*line 2/],
  ['a repeated key', `${written('rio')}l_b_r_x: 0.5\n`, /l_b_r_x +stands twice/],
  ['a missing key', written('rio').replace(/^q_b_r_w.*/m, ''), /q_b_r_w is missing/],
  ['a unit', written('rio').replace('0.11', '11 cm'), /l_b_r_x is not a number \("11 cm"\)/],
  ['millimetres', written('rio').replace('0.11', '110'), /in metres/],
  ['a wrong quaternion', written('rio').replace(/(?<=q_b_r_w: ).*/, '2'), /quaternion of length/],
  ['a newer version', written('boresight').replace('version: 1', 'version: 2'), /newer Boresight/],
  ['one form edited', written('boresight').replace(/(?<=YawDeg: \[)[^,]*/, '5'), /rollPitchYawDeg disagrees/],
  [
    'decimal commas in a list',
    written('boresight').replace('[0.11, -0.23', '[0,11, -0,23'),
    /decimal points/,
  ],
  ['a mirror', 'rotation: {matrix: [1,0,0, 0,1,0, 0,0,-1]}\ntranslation: {m: [0,0,0]}', /right-handed/],
  ['degrees for radians', written('autoware').replace(/yaw: 1.*/, 'yaw: 90'), /in degrees/],
  ['an alias that holds itself', 'a: &a\n  b: *a', /nested too deeply|not valid YAML/],
  ['endless nesting', '['.repeat(20_000), /not valid YAML|nested too deeply/],
])('names the cause for %s', (_, text, message) => {
  expect(() => read(text)).toThrow(message)
  expect(() => read(text)).toThrow(UserError)
})

it('reads a file saved as Shift-JIS, where a character can end in a backslash', () => {
  const sjis = (text) => Buffer.from(`note: "\x95\x5c\x8e\xa6"\n${text}`, 'latin1')
  expectMount(read(sjis(written('boresight'))))
  expect(() => read(sjis('a: [1'))).toThrow(/save it as UTF-8/)
})

it("takes a key that stands twice unless it is needed, as in aaucns_rio's own file", () => {
  expectMount(read(`noise_qwv: 0.0\n${written('aaucns-rio')}noise_qwv: 0.0\n`))
})

it('names a file that is missing', () => {
  expect(() => readCalibrationFile('no-such-mount.yaml')).toThrow(/no-such-mount\.yaml/)
})
