import { ULog } from '@foxglove/ulog'
import { describe, expect, test } from 'vitest'
import { Notes } from '../../src/main/sources/Notes.ts'
import { imuStreams } from '../../src/main/sources/ros/imuStreams.ts'
import { RosSensors } from '../../src/main/sources/ros/RosSensors.ts'
import { bagBytes, db3Bytes, mcapBytes } from './support/containers.ts'
import { cloudTopic, entries, header, imuMessage, imuTopic, topic, xyz } from './support/messages.ts'
import { expectEvents, fileWith, folderWith, look, readAll, refusal } from './support/recordings.ts'
import { START_S } from './support/rig.ts'
import { ulogBytes, ulogRecord } from './support/ulog.ts'
import {
  combined,
  csv,
  imu,
  microseconds,
  own,
  px4,
  radar,
  radarCsv,
  read,
  ros2,
  scans,
} from './support/streams.ts'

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
