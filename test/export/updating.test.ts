import * as fc from 'fast-check'
import { Euler, Quaternion, Vector3 } from 'three'
import { describe, expect, it } from 'vitest'
import { fromRollPitchYaw } from '../../src/main/engine/math/rotation.ts'
import { exportCalibration } from '../../src/main/export/exportCalibration.ts'
import { parseCalibration } from '../../src/main/export/reading/readCalibration.ts'
import { planUpdate } from '../../src/main/export/updating/planUpdate.ts'
import { UserError } from '../../src/shared/UserError.ts'
import { byAngles, byKitEntry, CONSUMERS, point, POINT, yaml } from './consumers.ts'
import {
  expectMountIn,
  expectOnlyNumbersChanged,
  expectValidUrdf,
  KIT,
  RADAR_ORIGIN,
  ROBOT,
} from './robot.ts'
import { LEVER, LOPSIDED, OFFSET_S, subjectWith, TI_FIELDS } from './subject.ts'

const planFor = (content, ...entrants) => planUpdate(Buffer.from(content), 'robot', entrants)
const plan = (content, options = {}, subject = subjectWith()) => planFor(content, { subject, options })
const updated = (...args) => Buffer.from(plan(...args).after).toString()
const inImu = () => byAngles(point(), LOPSIDED, LEVER)
const expectSame = (a, b) => expect(a.distanceTo(b)).toBeLessThan(1e-6)

/** A radar that is known by its file alone. */
function fromTable(name, rpy = LOPSIDED) {
  const subject = subjectWith(rpy)
  subject.origin.radar = { name: `/logs/${name}.csv`, type: 'csv', clock: 'column t' }
  return { subject, options: {} }
}

const SAVED_AS = {
  'UTF-8': (text) => Buffer.from(text),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'a byte-order mark and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  'characters beyond 16 bits': (text) => Buffer.from(text.replace('rover', '🛰𝛼').replace('3°', '🛰𝛼')),
}

describe('a URDF', () => {
  it.each(Object.entries(SAVED_AS))('in %s gets the mount, and keeps every other byte', (_, save) => {
    const { before, after, changes } = plan(save(ROBOT))
    expectOnlyNumbersChanged(before, after, save(RADAR_ORIGIN).toString().replace('\ufeff', ''))
    expectMountIn(Buffer.from(after).toString())
    expectValidUrdf(after)
    expect(changes.map(({ line }) => line)).toEqual([16, 17])
    expect(plan(after).changes).toEqual([])
    const { rotation, translationM } = parseCalibration(after, 'robot', { origin: subjectWith().origin })
    const expected = [...fromRollPitchYaw(LOPSIDED), ...LEVER]
    expect([...rotation, ...translationM]).toEqual(expected.map((value) => expect.closeTo(value, 7)))
  })

  it('stays UTF-16, in either byte order', () => {
    const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')
    expect(plan(wide(ROBOT)).after).toEqual(wide(updated(ROBOT)))
    expect(plan(wide(ROBOT).swap16()).after).toEqual(wide(updated(ROBOT)).swap16())
  })

  it.each([1, -1])('takes a joint at pitch %i × 90°', (sign) => {
    // The IMU is turned about z alone against the radar's parent, so the joint's own pitch is the mount's.
    const robot = ROBOT.replace('<parent link="box"/>', '<parent link="bracket"/>').replace(
      '3.14159 0 1',
      '0 0 1',
    )
    const rpy = [0.3, (sign * Math.PI) / 2, 1.2]
    const text = updated(robot, {}, subjectWith(rpy))
    expect(text).toMatch(new RegExp(`rpy = '\\S+ ${sign < 0 ? '-' : ''}1.570796`))
    expectMountIn(text, { rpy })
    expectValidUrdf(text)
  })

  it.each([
    ['no origin', ''],
    ['an empty origin', '<origin></origin>'],
    ['no rpy', "<origin xyz='1 2 3'/>"],
    ['a placeholder', '<origin xyz="TODO" rpy="0,0,0"/>'],
  ])('with %s is completed', (_, origin) => {
    const text = updated(ROBOT.replace(RADAR_ORIGIN, origin))
    const withoutOrigins = (each) => each.replace(/\s*<origin[^>]*>(<\/origin>)?/g, '').replace(/\s+/g, '')
    expectMountIn(text)
    expectValidUrdf(text)
    expect(withoutOrigins(text)).toBe(withoutOrigins(ROBOT))
  })

  it('keeps a quaternion a quaternion', () => {
    const text = updated(ROBOT.replace(RADAR_ORIGIN, '<origin xyz="0 0 0" quat_xyzw="0 0 0 1"/>'))
    const asAngles = text.replace(/quat_xyzw="(.*?)"/, (_, xyzw) => {
      const { x, y, z } = new Euler().setFromQuaternion(new Quaternion(...xyzw.split(' ').map(Number)), 'ZYX')
      return `rpy="${x} ${y} ${z}"`
    })
    expect(asAngles).not.toBe(text)
    expectMountIn(asAngles)
  })

  it('as xacro is updated where its origins are literal', () => {
    const xacro = ROBOT.replace('xyz="0 0 1"', 'xyz="0 0 ${height}"')
      .replace("<joint type='fixed'", '<xacro:if value="$(arg radar)">$&')
      .replace('<joint name="e"', '</xacro:if>$&')
    const { before, after } = plan(xacro)
    expectOnlyNumbersChanged(before, after, RADAR_ORIGIN)
    expectMountIn(
      Buffer.from(after)
        .toString()
        .replace('${height}', '1')
        .replace(/<\/?xacro:if.*?>/g, ''),
    )
  })

  it('takes several radars, one of which hangs from another', () => {
    const robot = ROBOT.replace(/(["'])radar\1/g, '"radar_left_link"').replaceAll(
      'radar_cover',
      'right_radar',
    )
    const other = [0.2, 0.1, -2]
    const text = planFor(robot, fromTable('radar_right', other), fromTable('radar_left')).after.toString()
    expectMountIn(text, { radar: 'radar_left_link' })
    expectMountIn(text, { radar: 'right_radar', rpy: other })
    expectValidUrdf(text)
    expect(() => planFor(robot, fromTable('radar_rear'))).toThrow(
      /radar_left_link, right_radar.*--radar-frame/,
    )
    expect(() => planFor(robot, fromTable('radar_left'), fromTable('left'))).toThrow(/Two radars/)
  })

  it("never takes the only radar for one on the robot's other side", () => {
    const robot = ROBOT.replace(/(["'])radar\1/g, '"radar_left"').replaceAll('radar_cover', 'cover')
    expect(planFor(robot, fromTable('radar')).changes).not.toEqual([])
    expect(() => planFor(robot, fromTable('radar_right'))).toThrow(/--radar-frame/)
  })

  it("prefers the IMU's own link to a base_link that its driver names, and says so", () => {
    const subject = subjectWith()
    subject.origin.imu.frameId = 'base_link'
    expect(updated(ROBOT, {}, subject)).toBe(updated(ROBOT))
    expect(plan(ROBOT, {}, subject).warnings.join()).toContain('name the frame base_link, not imu')
    expect(exportCalibration('urdf', subject, { imuInKit: [1, 0, 0, 0, 0, 0] })).toContain('"imu_link"')
  })

  it("takes the IMU's pose from the user only if the file has none", () => {
    const options = { kitFrame: 'box', imuInKit: [0, 0.02, 0, 3.14159, 0, 1] }
    const without = updated(ROBOT.replaceAll('"imu"', '"other"'), options)
    expect(without.replaceAll('"other"', '"imu"')).toBe(updated(ROBOT))
    expect(plan(ROBOT, options).used).not.toContain('imuInKit')
  })

  it('says what else moves, and when the change is too large for a calibration', () => {
    expect(plan(ROBOT).summary.join()).toMatch(/hangs from bracket.*radar_cover/)
    expect(plan(ROBOT).warnings.join()).toMatch(/a great deal/)
    expect(plan(updated(ROBOT), {}, subjectWith([2.31, -0.4, 1.1])).warnings).toEqual([])
  })

  it.each([
    ["an expression in the IMU's joint", ['3.14159 0 1', '${pi} 0 1'], /line 11.*imu is computed by xacro/],
    ['an inserted origin', [RADAR_ORIGIN, '<xacro:insert_block name="origin"/>'], /computed by xacro/],
    ['a joint that moves', ['"c" type="fixed"', '"c" type="revolute"'], /box is revolute/],
    ['a radar that moves', ["type='fixed'", "type='prismatic'"], /radar is prismatic/],
    ['degrees', ['3.14159 0 1', '180 0 90'], /in degrees/],
    ['decimal commas', ['0 0.02 0', '0 0,02 0'], /decimal points/],
    ['a radar placed twice', ['<child link="radar_cover"/>', '<child link="radar"/>'], /more than once/],
    [
      'an IMU that hangs from the radar',
      ['<parent link="box"/>', '<parent link="radar"/>'],
      /no joint of the radar's own/,
    ],
    ['two trees', ['<parent link="box"/>', '<parent link="elsewhere"/>'], /No chain of joints/],
    ['a loop', ['<parent link="base_link"/>', '<parent link="bracket"/>'], /loop/],
    ['no IMU', [/"imu"/g, '"other"'], /--imu-frame/],
    ['broken XML', ['</robot>', ''], /not valid XML/],
  ])('with %s is refused, with the values to paste', (_, [from, to], cause) => {
    const robot = ROBOT.replace(from, () => to)
    expect(() => plan(robot)).toThrow(cause)
    expect(() => plan(robot)).toThrow(/Nothing was changed.*paste.*\n<origin xyz="\S+ \S+ \S+" rpy="/s)
  })

  it("gives the joint's own values to paste, where only its origin is an expression", () => {
    let message = ''
    try {
      plan(ROBOT.replace('0.5  0', () => '${x} 0'))
    } catch (error) {
      message = error.message
    }
    expect(message).toContain('for radar in bracket')
    expectMountIn(ROBOT.replace(RADAR_ORIGIN, message.split('\n').at(-1)))
  })
})

describe("Autoware's sensor kit", () => {
  it.each(Object.entries(SAVED_AS))('in %s gets the mount, and keeps every other byte', (_, save) => {
    const { before, after } = plan(save(KIT))
    const entry = /yaw: "1.5".*0\.5/s.exec(save(KIT).toString())[0]
    expectOnlyNumbersChanged(before, after, entry)
    const kit = yaml(Buffer.from(after).toString()).sensor_kit_base_link
    const radar = Object.fromEntries(Object.entries(kit.radar).map(([key, value]) => [key, Number(value)]))
    expectSame(byKitEntry(point(), radar), byKitEntry(inImu(), kit['tamagawa/imu_link']))
  })

  it('in Shift-JIS keeps its text', () => {
    const sjis = (text) => Buffer.from(`note: "\x95\x5c\x8e\xa6"\n${text}`, 'latin1')
    expect(plan(sjis(KIT)).after).toEqual(sjis(updated(KIT)))
  })

  it('is composed across parents', () => {
    const zero = '{x: 0, y: 0, z: 0, roll: 0, pitch: 0, yaw: 0}'
    const kit = '{x: 0.9, y: 0, z: 2, roll: 0.1, pitch: 0.2, yaw: -0.4}'
    const file = yaml(updated(`base_link:\n  kit: ${kit}\n  radar: ${zero}\nkit:\n  imu: ${zero}\n`))
    expectSame(byKitEntry(point(), file.base_link.radar), byKitEntry(inImu(), file.base_link.kit))
  })

  it.each([
    ['a shared entry', `${KIT.replace('"radar":', 'radar: &front')}  spare: *front\n`, /anchor/],
    ['a shared number', `${KIT.replace('x: 1e-1', 'x: &x 1')}other: *x\n`, /anchor/],
    ['an alias', KIT.replace('x: 0.1,', 'x: &x 0.1,').replace('1e-1', '*x'), /alias/],
    ['a substitution', KIT.replace('1e-1', '$(var x)'), /line 6: x is not a plain number/],
    ['a tag', KIT.replace('"1.5"', '!degrees 90'), /not a plain number/],
    ['a missing key', KIT.replace('    roll: 0\n', ''), /roll is missing/],
    ['a repeated key', KIT.replace('    roll: 0\n', '$&$&'), /stands twice/],
  ])('with %s is refused, with the values to paste', (_, text, cause) => {
    expect(() => plan(text)).toThrow(cause)
    expect(() => plan(text)).toThrow(/for radar in sensor_kit_base_link:\nx: .*\nyaw: /s)
  })
})

describe('the configuration of an odometry', () => {
  const mount = (lever, rotation) =>
    `${lever}x: 0.03\n${lever}y: 0 # tape\n${lever}z: -0.06\n\n# w first\n${rotation}w:   1\n${rotation}x: 0\n${rotation}y: 0\n${rotation}z: 0`
  const MOUNTS = {
    rio: mount('l_b_r_', 'q_b_r_'),
    'ekf-rio-tc': mount('p_RinI_', 'q_RtoI_'),
    'aaucns-rio': mount('p_ri', 'q_ri'),
  }
  const config = (keys) =>
    `## 3°\nnoise: 0.0\nsigma_l_b_r_x: 0.01\n#l_b_r_x: 5\n${keys}\nradar_frame_ms: 18.5\nnoise: 0.0`
  const loose = (text) => text.replace(/noise.*/, '')

  it.each(Object.entries(MOUNTS))('of %s gets the mount, and keeps every other byte', (format, keys) => {
    for (const save of Object.values(SAVED_AS)) {
      const { before, after } = plan(save(config(keys)))
      expectOnlyNumbersChanged(before, after, save(keys).toString().replace('\ufeff', ''))
      expectSame(CONSUMERS[format](loose(Buffer.from(after).toString())), inImu())
    }
  })

  it("allows for reve's turn of a TI cloud, and keeps Boresight's mark of it true", () => {
    const text = updated(`${MOUNTS.rio}\nboresight_axes_swapped: false`, { radarFields: TI_FIELDS })
    expectSame(CONSUMERS.rio(text, new Vector3(-POINT[1], POINT[0], POINT[2])), inImu())
    expect(yaml(text).boresight_axes_swapped).toBe(true)
  })

  it("puts the offset into EKF-RIO-TC's parameter file, less its offset_delay", () => {
    const parameters = 'offset_delay: 0.1\nt_d_0: 0.0\nsigma_t_d: 0.05\n'
    expect(yaml(updated(parameters))).toEqual({
      offset_delay: 0.1,
      t_d_0: expect.closeTo(OFFSET_S - 0.1, 9),
      sigma_t_d: 0.05,
    })
    expect(plan(MOUNTS['ekf-rio-tc']).warnings.join()).toMatch(/no t_d_0/)
    const triggered = subjectWith()
    triggered.origin.radar.triggerTopic = '/trigger'
    expect(updated(parameters, {}, triggered)).toBe(parameters)
  })

  it("finds each radar's entry by its topic or its name", () => {
    const entry = (name, topic) =>
      `${name}:\n${`topic_radar_scan: ${topic}\n${MOUNTS.rio}`.replace(/^/gm, '  ')}\n`
    const text =
      entry('radar_0', '/left/scan') + entry('radar_1', '/radar/scan') + entry('radar_2', '/right/scan')
    const file = yaml(
      planFor(text, { subject: subjectWith(), options: {} }, fromTable('radar_right')).after.toString(),
    )
    expect(Object.values(file).map(({ l_b_r_x }) => l_b_r_x)).toEqual([0.03, 0.11, 0.11])
    expect(() => planFor(text, fromTable('radar_rear'))).toThrow(/radar_0, radar_1, radar_2/)
    expect(() => planFor(MOUNTS.rio, fromTable('left'), fromTable('right'))).toThrow(/no entry of its own/)
  })

  it('warns of a file that is for another radar, or that rio cannot run on', () => {
    expect(plan(`topic_radar_scan: /left\n${MOUNTS.rio}`).warnings.join()).toMatch(
      /for the radar on \/left.*neither topic_radar_trigger/,
    )
    expect(() => plan(`invert_imu: True\n${MOUNTS['ekf-rio-tc']}`)).toThrow(
      /invert_imu is on.*p_RinI_x: 0.11/s,
    )
  })
})

it.each(['boresight', 'kalibr', 'ros2-tf', 'report'])('refuses to update the format %s', (format) => {
  expect(() => plan(exportCalibration(format, subjectWith()))).toThrow(/Nothing was changed.*0\.11/s)
})

it.each([ROBOT, KIT])('answers cut and corrupted files with an update or a UserError (%#)', async (text) => {
  const bytes = Buffer.from(text)
  const place = fc.nat(bytes.length - 1)
  const damage = fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 3 })
  const property = fc.property(fc.option(place, { freq: 2 }), damage, (end, edits) => {
    const copy = Buffer.from(bytes)
    for (const [at, value] of edits) copy[at] = value
    let after
    try {
      after = plan(copy.subarray(0, end ?? undefined)).after
    } catch (error) {
      return error instanceof UserError
    }
    return plan(after).changes.length === 0
  })
  await fc.assert(property, { seed: 1, numRuns: 300 })
})
