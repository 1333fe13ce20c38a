import { ULog } from '@foxglove/ulog'
import { describe, expect, test } from 'vitest'
import { stringify } from 'yaml'
import { Notes } from '../../src/main/sources/Notes.ts'
import { surveyRecording } from '../../src/main/sources/openRecording.ts'
import { imuStreams } from '../../src/main/sources/ros/imuStreams.ts'
import { RosSensors } from '../../src/main/sources/ros/RosSensors.ts'
import { bagBytes, db3Bytes, mcapBytes } from './support/containers.ts'
import {
  cloudMessage,
  cloudTopic,
  entries,
  header,
  imuMessage,
  imuTopic,
  topic,
  xyz,
} from './support/messages.ts'
import { expectEvents, fileWith, folderWith, look, readAll, refusal } from './support/recordings.ts'
import { pointsOf, rigData, START_S } from './support/rig.ts'
import { ulogBytes, ulogRecord } from './support/ulog.ts'

const { imu, scans } = rigData()
const ros2 = true
const radar = cloudTopic(scans, { ros2 })
const microseconds = ({ timeS }) => Math.round(timeS * 1e6)
const csv = (head, rows) => [head, ...rows.map((row) => row.join())].join('\n') + '\n'
const radarCsv = csv(
  't,x,y,z,doppler,snr',
  scans.flatMap((scan) =>
    pointsOf(scan).map(({ x, y, z, doppler, snr }) => [scan.timeS, x, y, z, doppler, snr]),
  ),
)
const own = (text, message, { name = '/device', type = 'acme_msgs/Data', samples = imu } = {}) =>
  topic(name, type, entries(samples, message), { ros2, text: text.replaceAll('; ', '\n') })
const read = async (topics, options) => readAll(fileWith(await mcapBytes([...topics, radar])), options)

const combined = (sample) => ({
  timestamp: microseconds(sample),
  gyro_rad: sample.gyroRadS,
  accelerometer_m_s2: sample.accelMps2,
})
const COMBINED =
  'uint64 timestamp; float32[3] gyro_rad; uint32 gyro_integral_dt; int32 accelerometer_timestamp_relative; ' +
  'float32[3] accelerometer_m_s2; uint32 accelerometer_integral_dt'
const px4 = (tail = '', message = combined) =>
  own(COMBINED + tail, message, { name: '/fmu/out/sensor_combined', type: 'px4_msgs/SensorCombined' })

describe('an IMU is found by its fields', () => {
  test.each(['', '; uint8 clipping', '; uint8 a; uint8 b; uint8 c; uint8 d'])(
    "PX4's SensorCombined%s, with and without its definition",
    async (tail) => {
      for (const bytes of [await mcapBytes([px4(tail), radar]), db3Bytes([px4(tail), radar])]) {
        const result = await readAll(fileWith(bytes))
        expectEvents(result.imu, imu)
        expect([result.codes, result.origin.imu.clock]).toEqual([
          [],
          'field "timestamp" of /fmu/out/sensor_combined',
        ])
      }
    },
  )

  test('but for the samples that PX4 marks as having no acceleration', async () => {
    const marked = (sample, i) => ({
      ...combined(sample),
      accelerometer_timestamp_relative: i === 7 ? 2 ** 31 - 1 : 0,
    })
    expectEvents((await read([px4('', marked)])).imu, imu.toSpliced(7, 1))
  })

  const vectors = 'std_msgs/Header header; geometry_msgs/Vector3 accel; geometry_msgs/Vector3 gyro'
  const asVectors = (s) => ({ header: header(s.timeS), accel: xyz(s.accelMps2), gyro: xyz(s.gyroRadS) })
  const flat = (prefix, values, factor = 1, unit = '') =>
    Object.fromEntries(values.map((value, i) => [`${prefix}_${'xyz'[i]}${unit}`, value * factor]))
  const fieldsOf = (message) =>
    Object.keys(message)
      .map((name) => `float64 ${name}`)
      .join('; ')
  const inUnits = (s) => ({
    time: s.timeS * 1000,
    ...flat('gyro', s.gyroRadS, 180 / Math.PI, '_dps'),
    ...flat('acc', s.accelMps2),
  })
  test.each([
    ['vectors', vectors, asVectors],
    [
      'single numbers, in stated units and with a time in a unit of its own',
      fieldsOf(inUnits(imu[0])),
      inUnits,
    ],
    [
      'a standard message within',
      'sensor_msgs/Imu imu; float32 temperature',
      (s) => ({ imu: imuMessage(s) }),
    ],
    [
      'lists of three',
      'uint64 utime; float32[3] accelerometer; float32[3] gyroscope',
      (s) => ({ utime: microseconds(s), accelerometer: s.accelMps2, gyroscope: s.gyroRadS }),
    ],
  ])("a vendor's type with %s", async (_, text, message) => {
    expectEvents((await read([own(text, message)])).imu, imu)
  })

  test('an unknown type can be defined, and unknown fields mapped', async () => {
    const path = fileWith(db3Bytes([own(vectors, asVectors, { type: 'acme_msgs/ImuData' }), radar]))
    expect(await refusal(readAll(path))).toMatch(/does not define acme_msgs\/ImuData.*--message-definition/)
    const messageDefinition = fileWith(vectors.replaceAll('; ', '\n'), 'ImuData.msg')
    expectEvents((await readAll(path, { messageDefinition })).imu, imu)

    const odd = (s) => ({ t: s.timeS, ...flat('spin', s.gyroRadS), ...flat('push', s.accelMps2) })
    const topics = [own(fieldsOf(odd(imu[0])), odd, { type: 'acme_msgs/ImuData' })]
    expect(await refusal(read(topics))).toMatch(/no gyroscope x field.*spin_x.*--imu-fields/)
    const imuFields = { wx: 'spin_x', wy: 'spin_y', wz: 'spin_z', ax: 'push_x', ay: 'push_y', az: 'push_z' }
    expectEvents((await read(topics, { imuFields })).imu, imu)
  })

  test('beside a standard topic it forces no choice, and neither does a topic that is only named like one', async () => {
    const status = own('float32 temperature', () => ({}), { name: '/imu/status' })
    const topics = [px4(), status, imuTopic(imu, { ros2 })]
    expect((await read(topics)).origin.imu.name).toBe('/imu')
    expectEvents((await read(topics, { imuTopic: '/fmu/out/sensor_combined' })).imu, imu)
    expect(await refusal(read([status]))).toContain('has no IMU data')
  })

  test('from decoded messages alone, as a bridge sends them', () => {
    const info = { name: '/fmu/out/sensor_combined', type: 'px4_msgs/msg/SensorCombined' }
    const [stream] = imuStreams([{ topic: info, messages: [combined(imu[0])] }], {})
    const sensors = new RosSensors({ imu: stream }, {}, new Notes())
    for (const sample of imu) sensors.push(info.name, 0, () => combined(sample))
    expectEvents(sensors.take(), imu)
  })
})

describe('a gyro and an accelerometer with their own times are joined', () => {
  const forceAt = (timeS) => [1, 2, -3].map((slope) => 9 + slope * (timeS - START_S))
  const forces = (rateHz) =>
    Array.from({ length: 2.2 * rateHz }, (_, i) => Number((START_S - 0.0517 + i / rateHz).toFixed(6))).map(
      (timeS) => ({ timeS, gyroRadS: [0, 0, 0], accelMps2: forceAt(timeS) }),
    )
  const rates = imu.map((sample) => ({ ...sample, accelMps2: [0, 0, 0] }))
  const joined = imu.map((sample) => ({ ...sample, accelMps2: forceAt(sample.timeS) }))
  const camera = (samples, name = '/camera') => [
    imuTopic(rates, { name: `${name}/gyro/sample`, ros2 }),
    imuTopic(samples, { name: `${name}/accel/sample`, ros2 }),
  ]

  test.each([63, 250, 1000])('from two topics, the accelerometer at %d Hz', async (rateHz) => {
    const result = await read(camera(forces(rateHz)))
    expectEvents(result.imu, joined, 1e-5)
    expect([result.codes, result.origin.imu.name]).toEqual([
      ['imu-joined'],
      '/camera/gyro/sample+/camera/accel/sample',
    ])
  })

  test("with shaking at the gyro's rate averaged out, and no acceleration made up in a gap", async () => {
    const shaken = forces(1000).map((s) => ({
      ...s,
      accelMps2: s.accelMps2.map((value) => value + Math.cos(200 * Math.PI * (s.timeS - START_S))),
    }))
    expectEvents((await read(camera(shaken))).imu.slice(1), joined.slice(1), 0.01)
    const isLost = ({ timeS }) => timeS > START_S + 1.001 && timeS < START_S + 1.499
    const result = await read(camera(forces(1000).filter((s) => !isLost(s))))
    expect([result.imu.filter(isLost), result.codes]).toEqual([[], ['imu-joined', 'missing-stamps']])
  })

  test('each pair by its name; on different clocks, that is said', async () => {
    const two = [...camera(forces(63), '/left'), ...camera(forces(250), '/right')]
    expect(await refusal(read(two))).toContain('/left/gyro/sample+/left/accel/sample, /right/gyro')
    for (const name of ['/left/accel/sample', '/right/accel/sample+/left/gyro/sample'])
      expectEvents((await read(two, { imuTopic: name })).imu, joined, 1e-5)
    expect((await read([...camera(forces(63)), imuTopic(imu, { name: '/camera/imu', ros2 })])).codes).toEqual(
      [],
    )
    const late = forces(63).map((s) => ({ ...s, timeS: s.timeS + 50 }))
    expect(await refusal(read(camera(late)))).toContain('stamped from one clock')
  })

  test("from plain vectors, and from PX4's single sensors with no definitions", async () => {
    const vector = (name, samples, key) =>
      topic(
        name,
        'geometry_msgs/Vector3Stamped',
        entries(samples, (s) => ({ header: header(s.timeS), vector: xyz(s[key]) })),
        { ros2 },
      )
    const vectors = [
      vector('/imu/angular_velocity', imu, 'gyroRadS'),
      vector('/imu/acceleration', forces(63), 'accelMps2'),
    ]
    expectEvents((await read(vectors)).imu, joined, 1e-5)
    const text =
      'uint64 timestamp; uint64 timestamp_sample; uint32 device_id; float32 x; float32 y; float32 z; ' +
      'float32 temperature; uint32 error_count; uint8[3] clip_counter; uint8 samples'
    const single = (kind, samples, key) =>
      own(
        text,
        (s) => ({ timestamp: microseconds(s) + 900, timestamp_sample: microseconds(s), ...xyz(s[key]) }),
        {
          name: `/fmu/out/sensor_${kind.toLowerCase()}`,
          type: `px4_msgs/Sensor${kind}`,
          samples,
        },
      )
    const bytes = db3Bytes([single('Gyro', imu, 'gyroRadS'), single('Accel', forces(63), 'accelMps2'), radar])
    expectEvents((await readAll(fileWith(bytes))).imu, joined, 1e-5)
  })

  test('from exports of two topics, whose other columns are zeros', async () => {
    const names = ['angular_velocity', 'linear_acceleration'].flatMap((name) =>
      ['x', 'y', 'z'].map((axis) => `${name}/${axis}`),
    )
    const [gyro, accel] = [rates, forces(63)].map((samples) =>
      samples.map((s) => [s.timeS, ...s.gyroRadS, ...s.accelMps2]),
    )
    const files = {
      'gyro.csv': csv(`time,${names.join()}`, gyro),
      'accel.csv': csv(`time,${names.join()}`, accel),
    }
    expectEvents((await look(folderWith(files))).imu, joined, 1e-5)
    const head = [
      '__time',
      ...['gyro', 'accel'].flatMap((part) => names.map((name) => `/camera/${part}/sample/${name}`)),
    ]
    const blank = Array(6).fill('')
    const rows = [
      ...gyro.map((row) => [...row, ...blank]),
      ...accel.map(([t, ...rest]) => [t, ...blank, ...rest]),
    ]
    expectEvents(
      (
        await look(
          fileWith(
            csv(
              head.join(),
              rows.sort(([a], [b]) => a - b),
            ),
          ),
        )
      ).imu,
      joined,
      1e-5,
    )
  })

  test('from two files, or from different rows of one', async () => {
    const gyroRows = imu.map((s) => [s.timeS, ...s.gyroRadS])
    const accelRows = forces(63).map((s) => [s.timeS, ...s.accelMps2])
    const files = {
      'Gyroscope.csv': csv('time,x,y,z', gyroRows),
      'Accelerometer.csv': csv('t,ax,ay,az', accelRows),
    }
    expectEvents((await readAll(folderWith({ ...files, 'radar.csv': radarCsv }))).imu, joined, 1e-5)
    const rows = [
      ...gyroRows.map((row) => [...row, '', '', '']),
      ...accelRows.map(([t, ...a]) => [t, '', '', '', ...a]),
    ]
    const table = csv(
      't,wx,wy,wz,ax,ay,az',
      rows.sort(([a], [b]) => a - b),
    )
    for (const text of [table, table.replaceAll(',', ', ')])
      expectEvents((await look(fileWith(text))).imu, joined, 1e-5)
  })
})

describe('a ULog', () => {
  const sensorCombined = {
    name: 'sensor_combined',
    fields:
      'uint64_t timestamp;float[3] gyro_rad;uint32_t gyro_integral_dt;int32_t accelerometer_timestamp_relative;' +
      'float[3] accelerometer_m_s2;uint32_t accelerometer_integral_dt;uint8_t accelerometer_clipping;uint8_t[3] _padding0;',
    messages: imu.map(combined),
  }
  const vehicleImu = (instance) => ({
    name: 'vehicle_imu',
    instance,
    fields:
      'uint64_t timestamp;uint64_t timestamp_sample;float[3] delta_angle;float[3] delta_velocity;' +
      'uint32_t delta_angle_dt;uint32_t delta_velocity_dt;',
    messages: imu.map((s) => ({
      ...{ timestamp: microseconds(s) + 700, timestamp_sample: microseconds(s) },
      ...{ delta_angle: s.gyroRadS.map((w) => w * 0.004), delta_angle_dt: 4000 },
      ...{ delta_velocity: s.accelMps2.map((a) => a * 0.005), delta_velocity_dt: 5000 },
    })),
  })
  const topics = [vehicleImu(0), vehicleImu(1), sensorCombined]
  const bytes = ulogBytes(topics)

  test('gives its IMU beside a radar recording, or in one folder with it', async () => {
    const whole = new ULog({
      open: async () => bytes.length,
      size: () => bytes.length,
      read: async (at, n) => Uint8Array.from(bytes.subarray(at, at + n)),
    })
    await whole.open()
    expect([...whole.dataMessageCounts().values()]).toEqual([200, 200, 200])
    const beside = await readAll(fileWith(bagBytes([cloudTopic(scans)])), { imuFile: fileWith(bytes) })
    const together = await readAll(folderWith({ 'log_7.ulg': bytes, 'radar.csv': radarCsv }))
    for (const result of [beside, together]) {
      expectEvents([...result.imu, ...result.scans], [...imu, ...scans])
      expect([result.codes, result.origin.imu.name]).toEqual([[], 'sensor_combined'])
    }
    expectEvents((await look(fileWith(bytes), { imuTopic: 'vehicle_imu/1' })).imu, imu)
  })

  test.each([
    ['cut off', () => bytes.subarray(0, -30), ['cut-off'], 199],
    ['damaged', () => Buffer.from(bytes).fill(0, 9000, 9200), ['damaged-chunks'], 180],
    [
      'ended by a crash report',
      () => ulogBytes(topics, { appended: ulogRecord('M', 'x'.repeat(99)) }),
      [],
      199,
    ],
  ])('is used as far as it goes when %s', async (_, make, codes, least) => {
    const result = await look(fileWith(make()))
    expect(result.codes).toEqual(codes)
    expect(result.imu.length).toBeGreaterThanOrEqual(least)
  })

  test.each(['sensor_combined self;', 'float[900000000] huge;'])(
    'is refused for a format with %s',
    async (more) => {
      const spoilt = Buffer.from(
        ulogBytes([{ ...sensorCombined, fields: `${sensorCombined.fields}${more.toUpperCase()}` }])
          .toString('latin1')
          .replace(more.toUpperCase(), more),
        'latin1',
      )
      expect(await refusal(look(fileWith(spoilt)))).toMatch(/sensor_combined cannot be read/)
    },
  )
})

describe('two publishers on one topic', () => {
  const second = (s) => ({
    ...imuMessage(s),
    header: header(s.timeS + 0.003, 0, 'lidar_imu'),
    angular_velocity: xyz([0, 0, 1]),
  })
  const shared = (from) =>
    topic(
      '/imu',
      'sensor_msgs/Imu',
      [...entries(imu, imuMessage), ...entries(imu.slice(from), second)].sort(([a], [b]) => a - b),
      { ros2 },
    )

  test('are offered apart by their frames', async () => {
    expect(await refusal(read([shared(0)]))).toMatch(/\/imu@imu, \/imu@lidar_imu\. Two publishers/)
    const result = await read([shared(0)], { imuTopic: '/imu@imu' })
    expectEvents(result.imu, imu)
    expect([result.codes, result.origin.imu]).toMatchObject([[], { name: '/imu', frameId: 'imu' }])
  })

  test('are reported if the second starts late', async () => {
    expect((await read([shared(150)])).findings).toEqual([
      {
        code: 'two-publishers',
        severity: 'error',
        message: expect.stringContaining('--imu-topic /imu@FRAME'),
      },
    ])
    expectEvents((await read([shared(150)], { imuTopic: '/imu@imu' })).imu, imu)
  })
})

describe('radars', () => {
  const other = scans.map((scan) => ({ ...scan, points: scan.points.map((value) => 2 * value) }))
  const list = (name, some) =>
    topic(
      name,
      'radar_msgs/RadarScan',
      entries(some, (scan) => ({
        header: header(scan.timeS),
        returns: pointsOf(scan).map((point) => ({ ...point, doppler_velocity: point.doppler })),
      })),
      {
        ros2,
        text: `std_msgs/Header header\nradar_msgs/RadarReturn[] returns\n${'='.repeat(80)}\nMSG: radar_msgs/RadarReturn\n${['range', 'azimuth', 'elevation', 'doppler_velocity'].map((n) => `float32 ${n}`).join('\n')}`,
      },
    )
  const offered = async (...topics) =>
    (await surveyRecording({ path: fileWith(await mcapBytes(topics)) })).radar.choices.map(({ name }) => name)
  const cloud = (name, some = scans) => cloudTopic(some, { name, ros2 })

  test.each([
    ['/ars548/PointCloudDetection', '/ars548/DetectionList', other],
    ['/radar/detection_points', '/radar/scan_raw', other],
    ['/ti_mmwave/radar_scan_pcl_0', '/ti_mmwave/radar_scan', other],
    ['/front/viz', '/driver/out', scans],
  ])('%s is the better view of the radar on %s', async (better, poorer, points) => {
    expect(await offered(cloud(better), list(poorer, points))).toEqual([better])
  })

  test('in different layouts with different points are two', async () => {
    expect(await offered(cloud('/radar/front'), list('/radar/rear', other))).toHaveLength(2)
  })

  const framed = (scan, frame) => [
    scan.timeS,
    { ...cloudMessage(scan, 'x y z doppler snr'), header: header(scan.timeS, 0, frame) },
  ]
  const oneTopic = topic(
    '/radars',
    'sensor_msgs/PointCloud2',
    scans.flatMap((scan, i) => [framed(scan, 'a'), framed(other[i], 'b')]),
    { ros2 },
  )
  const otherCsv = csv(
    't,x,y,z,doppler,snr',
    other.flatMap((scan) => pointsOf(scan).map((p) => [scan.timeS, p.x, p.y, p.z, p.doppler, p.snr])),
  )
  const imuCsv = csv(
    'utime,rot_rate_x,rot_rate_y,rot_rate_z,linear_accel_x,linear_accel_y,linear_accel_z',
    imu.map((s) => [microseconds(s), ...s.gyroRadS, ...s.accelMps2]),
  )
  test.each([
    [
      'topics',
      async () => fileWith(await mcapBytes([imuTopic(imu, { ros2 }), cloud('/a'), cloud('/b', other)])),
    ],
    ['frames of one topic', async () => fileWith(await mcapBytes([imuTopic(imu, { ros2 }), oneTopic]))],
    [
      'files',
      async () => folderWith({ 'imu.csv': imuCsv, 'radar_a.csv': radarCsv, 'radar_b.csv': otherCsv }),
    ],
  ])('in several %s are read together, with the IMU once', async (_, make) => {
    const path = await make()
    const result = await readAll(path, { eachRadar: true })
    expectEvents(result.imu, imu)
    expectEvents(
      result.scans.filter((scan) => !('radar' in scan)),
      scans,
    )
    expectEvents(
      result.scans.filter((scan) => scan.radar === 1),
      other,
    )
    const { radar: first, radars } = result.origin
    expect([radars[0], radars.map(({ label }) => label.at(-1))]).toEqual([first, ['a', 'b']])
    expect(await refusal(readAll(path))).toContain('has 2 radars')
  })

  test('of which one cannot be read are not taken for all', async () => {
    const timeless = radarCsv.replace('t,x', 'other,x')
    const files = { 'imu.csv': imuCsv, 'radar_a.csv': radarCsv, 'radar_b.csv': timeless }
    expect((await readAll(folderWith(files), { eachRadar: true })).codes).toContain('unusable-radar')
  })

  test('are read together up to eight', async () => {
    const files = (count) => ({
      'imu.csv': imuCsv,
      ...Object.fromEntries(Array.from({ length: count }, (_, i) => [`radar_${i}.csv`, radarCsv])),
    })
    const { scans: all } = await readAll(folderWith(files(8)), { eachRadar: true })
    expect(all.slice(0, 9).map((scan) => scan.radar)).toEqual([undefined, 1, 2, 3, 4, 5, 6, 7, undefined])
    expect(await refusal(readAll(folderWith(files(9)), { eachRadar: true }))).toContain('at most 8')
    expect((await readAll(folderWith(files(1)), { eachRadar: true })).origin.radars).toBeUndefined()
  })

  const spherical = (change) =>
    fileWith(
      csv(
        't,range,azimuth,elevation,doppler,snr',
        rigData({ seconds: 4 }).scans.flatMap((scan) =>
          pointsOf(scan).map((p) => [
            scan.timeS,
            p.range,
            ...change(p.azimuth, p.elevation),
            p.doppler,
            p.snr,
          ]),
        ),
      ),
    )
  test.each([1, 180 / Math.PI])('with elevation from the zenith are converted (unit %d)', async (unit) => {
    const result = await look(spherical((az, el) => [az * unit, (Math.PI / 2 - el) * unit]))
    expectEvents(result.scans, rigData({ seconds: 4 }).scans)
    expect(result.codes).toEqual(['angle-units', 'angle-zero'])
  })

  test('with azimuth from another zero, or in bins, are named', async () => {
    expect((await look(spherical((az, el) => [az + Math.PI / 2, el]))).findings.at(-1).message).toMatch(
      /gather around \d\d°/,
    )
    expect((await look(spherical((az, el) => [(az + 2 * Math.PI) % (2 * Math.PI), el]))).codes).toEqual([
      'angle-units',
    ])
    expect(await refusal(look(spherical((az, el) => [az * 5730, el * 5730])))).toContain('beyond a full turn')
  })
})

describe("a topic's printout", () => {
  const echo = (messages) =>
    `WARNING: no messages received\n${messages.map((m) => `${stringify(m)}---\n`).join('')}`
  const clouds = scans
    .map((scan) => cloudMessage(scan, 'x y z doppler snr'))
    .map((m) => ({ ...m, data: [...m.data] }))
  const points = scans.flatMap((scan) =>
    pointsOf(scan).map(({ id, x, y, z, doppler, snr }) => ({
      header: header(scan.timeS),
      point_id: id,
      x,
      y,
      z,
      velocity: doppler,
      snr,
    })),
  )

  test.each([
    ['clouds', clouds],
    ['single points', points],
  ])('of %s and of an IMU is read', async (_, messages) => {
    const result = await readAll(
      folderWith({ 'imu.txt': echo(imu.map(imuMessage)), 'radar.csv': `${echo(messages)}header:\n  seq: 1` }),
    )
    expectEvents([...result.imu, ...result.scans], [...imu, ...scans])
    expect(result.codes).toEqual(['cut-off'])
  })

  test('says what it lacks', async () => {
    const short = clouds.map((m) => ({ ...m, data: [...m.data.slice(0, 50), '...'] }))
    expect(await refusal(look(fileWith(echo(short))))).toContain('--full-length')
    expect(await refusal(look(fileWith(echo([1, 2, 3].map((x) => ({ x, y: 1, speed: 0 }))))))).toContain(
      'rostopic echo -p',
    )
  })
})

test.each([
  [100, '0.1ms'],
  [10_000, 'us'],
])("Xsens's SampleTimeFine in steps of %d is in %s", async (step, unit) => {
  const rows = imu.map((s, i) => [5e6 + i * step, ...s.gyroRadS, ...s.accelMps2])
  const { origin } = await look(fileWith(csv('SampleTimeFine,Gyr_X,Gyr_Y,Gyr_Z,Acc_X,Acc_Y,Acc_Z', rows)))
  expect(origin.imu.clock).toContain(` in ${unit} `)
})
