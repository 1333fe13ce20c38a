import { describe, expect, test } from 'vitest'
import { stringify } from 'yaml'
import { surveyRecording } from '../../src/main/sources/openRecording.ts'
import { mcapBytes } from './support/containers.ts'
import { cloudMessage, cloudTopic, entries, header, imuMessage, imuTopic, topic } from './support/messages.ts'
import { expectEvents, fileWith, folderWith, look, readAll, refusal } from './support/recordings.ts'
import { pointsOf, rigData } from './support/rig.ts'
import { csv, imu, microseconds, radarCsv, ros2, scans } from './support/streams.ts'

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
