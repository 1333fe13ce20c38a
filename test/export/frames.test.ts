import { Matrix3, Vector3 } from 'three'
import { describe, expect, it } from 'vitest'
import { fromRollPitchYaw } from '../../src/main/engine/math/rotation.ts'
import { exportCalibration, renderExport } from '../../src/main/export/exportCalibration.ts'
import { parseCalibration } from '../../src/main/export/reading/readCalibration.ts'
import { planUpdate } from '../../src/main/export/updating/planUpdate.ts'
import { readReference } from '../../src/main/service/reference.ts'
import { byAngles, commands, CONSUMERS, point, toRoot, yaml } from './consumers.ts'
import { expectValidUrdf, ROBOT } from './robot.ts'
import { LEVER, LOPSIDED, RIO_FIELDS, subjectWith, TI_FIELDS } from './subject.ts'

const same = (p) => p
/** As ti_mmwave_rospkg, mavros and reve do it. */
const tiDriver = ({ x, y, z }) => new Vector3(y, -x, z)
const mavros = ({ x, y, z }) => new Vector3(x, -y, -z)
const reve = ({ x, y, z }) => new Vector3(-y, x, z)

const LINKED = "mapped onto this computer's clock by their earliest arrivals"
const TI = {
  name: '/dev/ttyUSB1',
  type: 'ti-uart',
  clock: 'frame numbers',
  fields: ['x', 'y', 'z', 'doppler', 'snr'],
}
const AUTOPILOT = { name: '/dev/ttyACM0', type: 'HIGHRES_IMU 0 from system 1, component 1', clock: LINKED }

/** What is recorded, what its ROS driver makes of it, and what reve makes of that. */
const RADARS = {
  "TI's serial port": [TI, tiDriver, reve],
  "TI's ROS driver": [{ ...subjectWith().origin.radar, fields: TI_FIELDS }, same, reve],
  "rio's ROS driver": [subjectWith().origin.radar, same, same],
  'a table': [
    { name: 'radar.csv', type: 'csv', clock: 'column t', fields: ['x', 'y', 'z', 'doppler'] },
    same,
    same,
  ],
}
const IMUS = {
  HIGHRES_IMU: [AUTOPILOT, mavros],
  SCALED_IMU2: [{ ...AUTOPILOT, type: 'SCALED_IMU2 from system 1, component 1' }, mavros],
  "PX4's own message": [
    { name: '/fmu/out/sensor_combined', type: 'px4_msgs/msg/SensorCombined', clock: 'stamps' },
    mavros,
  ],
  Xsens: [{ name: '/dev/ttyUSB0', type: 'MTData2', clock: LINKED }, same],
  'a ROS topic': [subjectWith().origin.imu, same],
}
const NAMES = { imuFrame: 'imu', radarFrame: 'radar', imuTopic: '/imu/raw', radarTopic: '/radar/scan' }
const FOR_ROS = Object.keys(CONSUMERS).filter((format) => format !== 'boresight')

function from(streams, changes = {}) {
  const subject = subjectWith(LOPSIDED, changes)
  return { ...subject, origin: { ...subject.origin, ...streams } }
}
const inImu = () => byAngles(point(), LOPSIDED, LEVER)
const expectSame = (a, b) => expect(a.distanceTo(b)).toBeLessThan(1e-6)

function expectReadBack(text, origin, options = {}) {
  const mount = parseCalibration(Buffer.from(text), 'file', {
    origin,
    radarFields: origin.radar.fields,
    ...options,
  })
  const expected = [...fromRollPitchYaw(LOPSIDED), ...LEVER]
  expect([...mount.rotation, ...mount.translationM]).toEqual(
    expected.map((value) => expect.closeTo(value, 7)),
  )
}

describe.each(Object.entries(RADARS))('a point from %s', (_, [radar, radarDriver, onReading]) => {
  it.each(Object.entries(IMUS))(
    'reaches %s through each format, and the file reads back',
    (_, [imu, imuDriver]) => {
      const subject = from({ radar, imu })
      for (const format of FOR_ROS) {
        const text = exportCalibration(format, subject, NAMES)
        const published = radarDriver(point())
        const seen = ['rio', 'ekf-rio-tc'].includes(format) ? onReading(published) : published
        expectSame(CONSUMERS[format](text, seen), imuDriver(inImu()))
        expect([/Radar axes: turned/.test(text), /IMU axes: turned/.test(text)]).toEqual([
          radarDriver !== same,
          imuDriver !== same,
        ])
        if (!format.endsWith('-tf')) expectReadBack(text, subject.origin)
      }
      expectSame(CONSUMERS.boresight(exportCalibration('boresight', subject)), inImu())
      expectReadBack(exportCalibration('boresight', subject), subject.origin)

      const robot = planUpdate(Buffer.from(ROBOT), 'robot', [{ subject, options: NAMES }]).after.toString()
      const plain = robot.replace(/<!--.*?-->/gs, '')
      expectSame(toRoot(plain, 'radar', radarDriver(point())), toRoot(plain, 'imu', imuDriver(inImu())))
      expectReadBack(robot, subject.origin, NAMES)
    },
  )
})

describe('raw axes', () => {
  const subject = from({ radar: TI, imu: AUTOPILOT })
  const raw = { ...NAMES, turnRadar: false, turnImu: false }

  it.each(FOR_ROS)('are kept in %s on request, and the file says so to its reader', (format) => {
    const text = exportCalibration(format, subject, raw)
    expectSame(CONSUMERS[format](text), inImu())
    if (!format.endsWith('-tf')) expectReadBack(text, subject.origin)
  })

  it("are those of the first release's files, and of rio's and ethz-asl's own", () => {
    const [kit, rio] = ['autoware', 'rio'].map((format) => exportCalibration(format, subject, raw))
    const old = kit.replace(/^# \w+ axes.*\n/gm, '')
    expectReadBack(old, subject.origin)
    expect(() => planUpdate(Buffer.from(old), 'kit', [{ subject, options: {} }])).toThrow(/--raw-axes/)
    const { origin } = from({ radar: TI })
    expectReadBack(rio.replace(/^(#|boresight).*/gm, ''), origin)
    expectReadBack(`B_t_BR: [${LEVER.join()}]\nq_BR: [${subject.result.rotation.xyzw.join()}]`, origin)
  })

  it("stay for rio's own driver, whichever fields are named", () => {
    for (const radarFields of [RIO_FIELDS, TI_FIELDS])
      expectSame(CONSUMERS.rio(exportCalibration('rio', subject, { radarFields })), mavros(inImu()))
  })

  it('are suspected in a table whose radar looks along y, and can be turned', () => {
    const looking = (lookRadar) =>
      from({ radar: RADARS['a table'][0] }, { directions: { lookRadar, upImu: [0, 0, 1] } })
    const turned = renderExport('urdf', looking([0, 1, 0]), { ...NAMES, turnRadar: true })
    expectSame(CONSUMERS.urdf(turned.text, tiDriver(point())), inImu())
    expect(renderExport('urdf', looking([0, 1, 0])).warnings.join()).toContain('90° wrong')
    expect(renderExport('urdf', looking([1, 0, 0])).warnings).toEqual([])
    expect(renderExport('rio', looking([1, 0, 0])).warnings.join()).toContain('only points near its y axis')
    expect(renderExport('rio', looking([1, 0, 0]), { ...NAMES, radarFields: TI_FIELDS }).warnings).toEqual([])
  })
})

it("carries Boresight's own result between a rig's serial ports and its ROS drivers", () => {
  const serial = from({ radar: TI, imu: AUTOPILOT })
  const ros = from({
    radar: RADARS["TI's ROS driver"][0],
    imu: { ...IMUS['a ROS topic'][0], name: '/mavros/imu/data' },
  })
  const read = (subject, { origin }) =>
    parseCalibration(Buffer.from(exportCalibration('boresight', subject)), 'file', { origin })
  const carried = ({ rotation, translationM }, p) =>
    p.applyMatrix3(new Matrix3(...rotation)).add(new Vector3(...translationM))
  expectSame(carried(read(serial, ros), tiDriver(point())), mavros(inImu()))
  expectSame(mavros(carried(read(ros, serial), reve(point()))), inImu())
  expect([read(serial, ros).hasTimeOffset, read(serial, serial).notes]).toEqual([false, []])
  const sessions = { exportSubject: () => serial, store: { summary: () => serial } }
  const stored = readReference(sessions, { kind: 'session', id: 1 }, ros.origin)
  expectSame(carried(stored.mount, tiDriver(point())), mavros(inImu()))
  const unknown = read(serial, from({ radar: RADARS['a table'][0], imu: AUTOPILOT }))
  expectSame(carried(unknown, point()), inImu())
  expect(unknown.notes.join()).toContain('will appear turned')
})

describe('a parent other than the IMU', () => {
  const imuInKit = [1, 0.2, -0.5, Math.PI, 0.1, 2]
  const inParent = () => byAngles(inImu(), imuInKit.slice(3), imuInKit.slice(0, 3))

  it('holds both sensors in a URDF', () => {
    const text = exportCalibration('urdf', subjectWith(), { kitFrame: 'chassis', imuInKit })
    expectSame(toRoot(text, 'radar', point()), inParent())
    expectSame(toRoot(text, 'imu', inImu()), inParent())
    expect(text.match(/<parent link="chassis"/g)).toHaveLength(2)
    expectValidUrdf(text)
  })

  it.each(['ros1-tf', 'ros2-tf'])('is named in %s', (format) => {
    const [command] = commands(exportCalibration(format, subjectWith(), { imuInKit }))
    expect(command).toContain(' base_link ')
    expectSame(CONSUMERS[format](command.replace('base_link', 'imu')), inParent())
  })

  it.each(['urdf', 'ros2-tf', 'autoware'])("in %s needs the IMU's pose, in radians", (format) => {
    expect(renderExport(format, subjectWith(), { kitFrame: 'chassis' }).warnings.join()).toContain(
      'NOT GIVEN',
    )
    expect(() => renderExport(format, subjectWith(), { imuInKit: [0, 0, 0, 180, 0, 0] })).toThrow(/radians/)
  })
})

describe('timing', () => {
  const { radar } = subjectWith().origin
  const timeOffset = { s: 0.011, sigmaS: 0.001, status: 'converged' }
  const triggered = (more = {}) =>
    from({ radar: { ...radar, triggerTopic: '/trigger', ...more } }, { timeOffset })

  it.each(['rio', 'ekf-rio-tc'])('of %s is complete, with a trigger and without', (format) => {
    const file = (subject, options = {}) => yaml(exportCalibration(format, subject, options))
    const common = { topic_imu: '/imu/raw', topic_radar_scan: '/radar/scan', radar_update: true }
    expect(file(subjectWith())).toMatchObject({
      ...common,
      run_without_radar_trigger: true,
      radar_frame_ms: 0,
    })
    expect(file(triggered())).toMatchObject({
      topic_radar_trigger: '/trigger',
      run_without_radar_trigger: false,
    })
    expect(file(subjectWith(), { triggerTopic: '/t', scanDurationS: 0.0185 })).toMatchObject({
      topic_radar_trigger: '/t',
      run_without_radar_trigger: false,
      radar_frame_ms: 18.5,
    })
    expect(file(from({ radar: { ...TI, scanDurationS: 0.003 } })).radar_frame_ms).toBe(3)
  })

  it("has rio apply the offset to the trigger, and does not speak of the scans' own stamps", () => {
    expect(yaml(exportCalibration('rio', triggered())).radar_frame_ms / 2).toBe(11)
    for (const format of FOR_ROS)
      expect(exportCalibration(format, triggered())).not.toContain("radar's stamps")
    expect(exportCalibration('urdf', triggered())).toContain(
      "Add 0.011 s to the stamp of a scan's trigger on /trigger",
    )
  })

  it('gives the rate of the radar, however many scans were lost', () => {
    const trajectory = [0, 1, 2, 3, 7, 8, 9, 11].map((i) => ({ timeS: i / 12.5 + (i % 2) * 1e-4 }))
    expect(yaml(exportCalibration('rio', { ...subjectWith(), trajectory })).radar_rate).toBe(12.5)
  })

  it('warns when rio would pair each scan with the next trigger', () => {
    expect(renderExport('rio', triggered({ scansFollowNextTrigger: true })).warnings.join()).toContain(
      '(100 ms) late',
    )
    expect(renderExport('rio', triggered()).warnings).toEqual([])
  })

  it("does not pass off a serial link's offset as one between the drivers' stamps", () => {
    const subject = from({ radar: TI })
    for (const format of FOR_ROS)
      expect(exportCalibration(format, subject)).toContain("does not hold for your drivers' stamps")
    expect(yaml(exportCalibration('ekf-rio-tc', subject)).sigma_t_d).toBe(0.05)
  })
})

it.each([
  { name: '/gyro+/accel', type: 'sensor_msgs/Imu', clock: '' },
  { name: '/fmu/out/sensor_combined', type: 'px4_msgs/msg/SensorCombined', clock: '' },
])('does not send the filter to $name, which it cannot read', (imu) => {
  const { text, warnings } = renderExport('rio', from({ imu }))
  expect(yaml(text).topic_imu).toContain('/imu/data')
  expect(warnings.join()).toContain('needs sensor_msgs/Imu')
})

it('keeps the topics that were named for a bridge that tells no types', () => {
  const streams = { imu: { name: '/a', type: '', clock: '' }, radar: { name: '/b', type: '', clock: '' } }
  expect(yaml(exportCalibration('rio', from(streams)))).toMatchObject({
    topic_imu: '/a',
    topic_radar_scan: '/b',
  })
})
