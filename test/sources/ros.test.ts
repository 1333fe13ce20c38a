import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { degrees } from '../../src/main/engine/math/units.ts'
import { Notes } from '../../src/main/sources/Notes.ts'
import { surveyRecording } from '../../src/main/sources/openRecording.ts'
import { RosSensors } from '../../src/main/sources/ros/RosSensors.ts'
import { bagBytes, db3Bytes } from './support/containers.ts'
import {
  cloudMessage,
  cloudTopic,
  DELAY_S,
  entries,
  header,
  imuMessage,
  imuTopic,
  RULE,
  TI_CLOUD,
  topic,
} from './support/messages.ts'
import { expectEvents, fileWith, folderWith, look, readAll, refusal, shifted } from './support/recordings.ts'
import { pointsOf, rigData, START_S } from './support/rig.ts'

const { imu, scans } = rigData({ seconds: 4 })
const imu1 = imuTopic(imu)
const bag = (...topics) => fileWith(bagBytes([imu1, ...topics]))
const db3 = (...topics) => fileWith(db3Bytes([imuTopic(imu, { ros2: true }), ...topics]))
const lines = (type, names) =>
  names
    .split(' ')
    .map((name) => `${type} ${name}\n`)
    .join('')

/** A message with a header and one list of points. */
const listTopic = (type, list, item, itemText, point, ros2) =>
  topic(
    '/radar',
    type,
    entries(scans, (scan) => ({ header: header(scan.timeS), [list]: pointsOf(scan).map(point) })),
    {
      ros2,
      text: `std_msgs/Header header\n${item}[] ${list} # a comment = harmless\n${RULE}MSG: ${type.split('/')[0]}/${item}\n${itemText}`,
    },
  )

const ainstein = (angle, ros2 = false) =>
  listTopic(
    'ainstein_radar_msgs/RadarTargetArray',
    'targets',
    'RadarTarget',
    `uint16 target_id\n${lines('float64', 'snr range speed azimuth elevation')}`,
    (p) => ({
      ...p,
      target_id: p.id,
      speed: p.doppler,
      azimuth: angle(p.azimuth),
      elevation: angle(p.elevation),
    }),
    ros2,
  )

const radarMsgs = (ros2) =>
  listTopic(
    'radar_msgs/RadarScan',
    'returns',
    'RadarReturn',
    lines('float32', 'range azimuth elevation doppler_velocity amplitude'),
    (p) => ({ ...p, doppler_velocity: p.doppler, amplitude: p.snr }),
    ros2,
  )

/** One message a point; the first point of every other scan has been filtered out. */
function tiPoints(ros2) {
  const messages = scans.flatMap((scan, k) =>
    pointsOf(scan).map((p) => {
      const timeS = scan.timeS + p.id * 2e-5
      const point = { ...p, point_id: p.id + (k % 2), range: 0, velocity: p.doppler, intensity: p.snr }
      return [timeS + DELAY_S, { ...point, header: header(timeS), stamp: Math.floor(timeS) }]
    }),
  )
  const start = ros2 ? 'uint32 seq\nuint32 stamp\nstring frame_id' : 'std_msgs/Header header'
  const text = `${start}\nuint16 point_id\n${lines('float32', 'x y z range velocity')}uint16 doppler_bin\n${lines('float32', 'bearing intensity')}`
  return topic('/ti_mmwave/radar_scan', `ti_mmwave_rospkg${ros2 ? '_msgs' : ''}/RadarScan`, messages, {
    ros2,
    text,
  })
}

describe('radar layouts', () => {
  it.each([
    ['TI', TI_CLOUD, { padding: 12 }],
    ['rio', 'x y z snr_db=snr noise_db v_doppler_mps=doppler range'],
    ['ETH, with SNR in tenths', 'x y z doppler snr=tenths:i16 noise:i16'],
    ['ColoRadar', 'x y z intensity=snr range doppler'],
    ['Oculii', 'x y z Doppler=doppler Range=range Power=snr Alpha Beta recoveredSpeed'],
    ['ARS548, unaligned', 'x y z v=doppler r=range RCS=snr:i8 azimuth elevation'],
    ['SNAIL', 'x y z doppler_std doppler intensity=snr range_std'],
    ['smartmicro', 'x y z radial_speed=doppler power rcs noise snr azimuth_angle elevation_angle range'],
    ['Ainstein', 'x y z snr range speed=doppler azimuth elevation'],
    ['View-of-Delft', 'x y z RCS=snr v_r_compensated v_r=doppler time'],
    ['Provizio', 'x y z ground_relative_radial_velocity radar_relative_radial_velocity=doppler snr'],
    ['Altos, whose v is no velocity', 'x y z h=doppler s=snr v'],
    ['a home-made driver', 'rdot=doppler:f64 z:f64 y:f64 x:f64 snr', { bigEndian: true }],
    ['range and angles', 'range azimuth elevation doppler snr'],
  ])('reads the cloud of %s', async (_, layout, options = {}) => {
    expectEvents((await readAll(bag(cloudTopic(scans, { layout, ...options })))).scans, scans)
  })

  it("reads Oculii's sensor_msgs/PointCloud", async () => {
    const message = (scan) => {
      const points = pointsOf(scan)
      const channel = (name) => ({
        name,
        values: points.map((point) => point[{ Doppler: 'doppler', Range: 'range', Power: 'snr' }[name]]),
      })
      return { header: header(scan.timeS), points, channels: ['Doppler', 'Range', 'Power'].map(channel) }
    }
    const text = `std_msgs/Header header\ngeometry_msgs/Point32[] points\nChannel[] channels${RULE}MSG: sensor_msgs/Channel\nstring name\nfloat32[] values`
    expectEvents(
      (await readAll(bag(topic('/pcl', 'sensor_msgs/PointCloud', entries(scans, message), { text })))).scans,
      scans,
    )
  })

  it.each([
    ['degrees', degrees],
    ['radians', (angle) => angle],
  ])('finds that Ainstein angles are in %s', async (unit, angle) => {
    const read = await readAll(bag(ainstein(angle)))
    expectEvents(read.scans, scans)
    expect(read.findings).toMatchObject([{ code: 'angle-units', message: expect.stringContaining(unit) }])
  })

  it('stops when angles taken for radians turn out too large, and obeys a stated unit', async () => {
    let count = 0
    const path = bag(ainstein((angle) => (++count < 500 ? angle : 40)))
    expect(await refusal(readAll(path))).toMatch(/--angle-unit/)
    const [x, y] = (await readAll(path, { angleUnit: 'deg' })).scans.at(-1).points
    expect(degrees(Math.atan2(y, x))).toBeCloseTo(40, 4)
  })

  it("gathers TI's one message a point into scans, when its cloud lacks Doppler", async () => {
    const cloud = cloudTopic(scans, { name: '/ti_mmwave/radar_scan_pcl', layout: 'x y z intensity=snr' })
    expectEvents((await readAll(bag(cloud, tiPoints(false)))).scans, scans)
    expect(await refusal(readAll(bag(cloud)))).toMatch(
      /no Doppler field is among x, y, z, intensity.*radar_scan/,
    )
    expect((await look(bag(cloud))).findings).toMatchObject([{ code: 'unusable-radar', severity: 'error' }])
  })

  it.each([
    ['radar_msgs', () => radarMsgs(true), 0],
    ['Ainstein', () => ainstein(degrees, true), 0],
    ["TI's points, which have no header", () => tiPoints(true), DELAY_S],
  ])('knows %s where a .db3 stores no definition', async (_, make, lateS) => {
    expectEvents((await readAll(db3(make()))).scans, shifted(scans, lateS))
  })

  it("takes only the slots in use of the ARS548's list", async () => {
    const origin = 'xpos xstd ypos ystd zpos zstd roll rollstd pitch pitchstd yaw yawstd'
    const text =
      `std_msgs/Header header\nuint64 crc\n${lines('uint32', 'length sqc id ns s')}uint8 sync\nuint32 event\nuint8 extended\nuint16 invalid\n` +
      `${lines('float32', origin)}uint8 flags\nDetection[800] list\n${lines('float32', 'low high')}uint32 used\n${lines('float32', 'az el')}uint8 status` +
      `${RULE}MSG: ars548_messages/Detection\n${lines('float32', 'azimuth azimuth_std')}uint8 flags\n` +
      `${lines('float32', 'elevation elevation_std range range_std doppler doppler_std')}int8 snr\nuint16 id\n${lines('uint8', 'a b c')}uint16 object\nuint8 flag\nuint16 sort`
    const message = (scan) => ({
      header: header(scan.timeS),
      used: pointsOf(scan).length,
      list: Array.from({ length: 800 }, (_, i) => pointsOf(scan)[i] ?? { range: 9 }),
    })
    const few = scans.slice(0, 3)
    const radar = topic('/DetectionList', 'ars548_messages/DetectionList', entries(few, message), {
      ros2: true,
      text,
    })
    expectEvents((await readAll(db3(radar))).scans, few)
  })

  it('asks for the definition of an unknown type, and follows it to the files beside it', async () => {
    const path = db3({ ...radarMsgs(true), type: 'acme/msg/Scan' })
    expect(await refusal(readAll(path))).toMatch(/--message-definition/)
    const folder = folderWith({
      'Scan.msg': 'std_msgs/Header header\r\nuint8 KIND=1\r\nHit[<=500] hits\r\n',
      'Hit.msg': lines('float32', 'range azimuth elevation doppler snr'),
      'Wrong.msg': 'std_msgs/Header header\nfloat32 range\n',
    })
    expectEvents((await readAll(path, { messageDefinition: join(folder, 'Scan.msg') })).scans, scans)
    expect(await refusal(readAll(path, { messageDefinition: join(folder, 'Wrong.msg') }))).toMatch(
      /not radar points/,
    )
  })

  it.each([
    'v_r_compensated',
    'v_r_comp',
    'vx_comp',
    'ground_relative_radial_velocity',
    'vx',
    'speed_absolute',
    'recoveredSpeed',
  ])('never takes %s for Doppler', async (name) => {
    const path = bag(cloudTopic(scans, { layout: `x y z ${name}=doppler` }))
    expect(await refusal(readAll(path))).toContain(`${name} cannot serve`)
    expect(await refusal(readAll(path, { radarFields: { doppler: name } }))).toMatch(/own motion removed/)
  })

  it('offers a mapping for an unknown layout', async () => {
    const path = bag(cloudTopic(scans, { layout: 'a=x b=y c=z d=doppler e=snr' }))
    expect((await surveyRecording({ path })).radar).toMatchObject({
      needs: 'mapping',
      choices: [{ fields: [...'abcde'] }],
    })
    const radarFields = { x: 'a', y: 'b', z: 'c', doppler: 'd', snr: 'e' }
    expectEvents((await readAll(path, { radarFields })).scans, scans)
    expect(await refusal(readAll(path, { radarFields: { ...radarFields, z: 'f' } }))).toMatch(/no field "f"/)
  })

  it('keeps every point when the strength is 0 or absent, and drops those that are NaN', async () => {
    const silent = scans.map((scan) => ({
      ...scan,
      points: scan.points.map((value, i) => (i % 5 === 4 ? 0 : value)),
    }))
    expectEvents((await readAll(bag(cloudTopic(silent)))).scans, silent)
    const holed = scans.map((scan) => ({ ...scan, points: Float32Array.of(1, NaN, 1, 1, 1, ...scan.points) }))
    expectEvents((await readAll(bag(cloudTopic(holed, { layout: 'x y z rdot=doppler' })))).scans, silent)
  })

  it('passes on the empty scans of a standstill, and names the remedy if all are empty', async () => {
    const resting = (count) =>
      scans.map((scan, i) => (i < count ? { ...scan, points: new Float32Array() } : scan))
    expectEvents((await readAll(bag(cloudTopic(resting(25))))).scans, resting(25))
    expect(await refusal(readAll(bag(cloudTopic(resting(Infinity)))))).toMatch(/is empty.*CFAR/)
  })
})

describe('stamps', () => {
  const unstamped = cloudTopic(scans, { stampOf: () => 0 })
  /** Each arrives a whole period before its scan, so the latest trigger is always the wrong one. */
  const trigger = (name, { lateS = 0, firstSeq = 0, receivedS = -0.1 } = {}) =>
    topic(
      name,
      'std_msgs/Header',
      scans.map(({ timeS }, i) => [timeS + receivedS, header(timeS + lateS, firstSeq + i)]),
    )

  it.each([-0.1, 0.25])(
    'gives a scan the time of the trigger with its number, received %s s from it',
    async (receivedS) => {
      const read = await readAll(
        bag(unstamped, trigger('/sync', { receivedS }), trigger('/camera/sync', { firstSeq: 900 })),
      )
      expectEvents(read.scans, scans)
      expect(read.origin.radar.triggerTopic).toBe('/sync')
      expect(read.findings).toMatchObject([{ code: 'header-stamps', severity: 'info' }])
    },
  )

  it('prefers the trigger named like the radar, and asks when none is', async () => {
    const other = trigger('/a', { lateS: 0.01 })
    expectEvents((await readAll(bag(unstamped, other, trigger('/radar/trigger')))).scans, scans)
    const path = bag(unstamped, other, trigger('/b'))
    expect(await refusal(readAll(path))).toMatch(/--trigger-topic/)
    expectEvents((await readAll(path, { triggerTopic: '/a' })).scans, shifted(scans, 0.01))
  })

  it('leaves out a scan whose trigger was lost', async () => {
    const sync = trigger('/sync')
    const read = await readAll(bag(unstamped, { ...sync, messages: sync.messages.toSpliced(20, 1) }))
    expectEvents(read.scans, scans.toSpliced(20, 1))
    expect(read.codes).toContain('missing-stamps')
  })

  it.each([
    ['are 0', () => 0],
    ['barely advance', ({ timeS }) => Math.floor(timeS) / 1e6],
    ['are too coarse', ({ timeS }) => Math.floor(timeS)],
  ])('falls back on receive times when header stamps %s and no trigger fits', async (fault, stampOf) => {
    const path = bag(cloudTopic(scans, { stampOf }), trigger('/home_made', { firstSeq: 5000 }))
    const read = await readAll(path)
    expectEvents(read.scans, shifted(scans, DELAY_S))
    expectEvents(read.imu, imu)
    expect(read.findings).toMatchObject([
      { code: 'header-stamps', severity: 'warning', message: expect.stringContaining(fault) },
    ])
    expect(await refusal(readAll(path, { stamps: 'header' }))).toContain(fault)
    expect(await refusal(readAll(path, { stamps: 'trigger' }))).toMatch(/No trigger/)
  })

  it('does the same for an IMU', async () => {
    const unset = topic(
      '/imu',
      'sensor_msgs/Imu',
      entries(imu, (sample) => imuMessage({ ...sample, timeS: 0 })),
    )
    expectEvents((await look(fileWith(bagBytes([unset])))).imu, shifted(imu, DELAY_S))
  })

  it('keeps good header stamps unless told otherwise', async () => {
    const path = bag(cloudTopic(scans), trigger('/sync', { lateS: -0.002 }))
    const read = await readAll(path)
    expectEvents(read.scans, scans)
    expect(read.codes).toEqual(['unused-trigger'])
    expectEvents((await readAll(path, { stamps: 'trigger' })).scans, shifted(scans, -0.002))
    expectEvents((await readAll(path, { stamps: 'receive' })).imu, shifted(imu, DELAY_S))
  })

  it('tells a stray stamp of 0 from a clock that starts there', async () => {
    const stray = cloudTopic(scans, { stampOf: ({ timeS }, i) => (i % 20 === 0 ? 0 : timeS) })
    expect((await readAll(bag(stray))).scans).toHaveLength(scans.length - 2)
    const fromZero = shifted(imu, -START_S)
    expectEvents((await look(fileWith(bagBytes([imuTopic(fromZero)])))).imu, fromZero)
  })

  it("passes on bursts, repeats and wrong units, which are the engine's to judge", async () => {
    const faulty = imu.map((sample, i) => ({
      ...sample,
      timeS: imu[i - (i % 4)].timeS,
      accelMps2: [0, 0, 1],
    }))
    expectEvents((await look(fileWith(bagBytes([imuTopic(faulty)])))).imu, faulty)
  })
})

describe('choosing topics', () => {
  const lidar = cloudTopic(scans, { name: '/lidar', layout: 'x y z intensity ring u v' })
  const later = shifted(scans, 0.05)

  it('passes over lidars, tracks, idle topics and second views of one sensor', async () => {
    const topics = [
      ...['/radar_pcl2', '/radar_enhanced_pcl2', '/radar_trk'].map((name) => cloudTopic(scans, { name })),
      ...['/imu/data', '/imu/data_raw'].map((name) => imuTopic(imu, { name })),
      ...[lidar, imuTopic([], { name: '/idle' })],
    ]
    const { origin } = await readAll(fileWith(bagBytes(topics)))
    expect([origin.imu.name, origin.radar.name]).toEqual(['/imu/data_raw', '/radar_pcl2'])
  })

  it('asks which of several radars, and can read each in turn', async () => {
    const path = bag(lidar, cloudTopic(scans, { name: '/left' }), cloudTopic(later, { name: '/right' }))
    expect(await refusal(readAll(path))).toMatch(/2 radars: \/left, \/right.*--radar-topic/)
    const survey = await surveyRecording({ path })
    expect([survey.imu.needs, survey.radar.needs, survey.radar.candidates.length]).toEqual([
      'nothing',
      'choice',
      3,
    ])
    const [left, right] = await Promise.all(survey.radar.choices.map(({ select }) => readAll(path, select)))
    expectEvents(left.scans, scans)
    expectEvents(right.scans, later)
    expect((await look(path)).codes).toEqual(['several-radars'])
    expect(await refusal(readAll(path, { radarTopic: '/rear' }))).toMatch(/no radar data on "\/rear".*\/left/)
  })

  it('asks which of several IMUs', async () => {
    const path = bag(cloudTopic(scans), imuTopic(imu.slice(50), { name: '/camera/imu' }))
    expect(await refusal(readAll(path))).toMatch(/2 IMUs.*--imu-topic/)
    expectEvents((await readAll(path, { imuTopic: '/camera/imu' })).imu, imu.slice(50))
  })

  it('keeps control characters in names out of its messages', async () => {
    const message = await refusal(readAll(fileWith(bagBytes([imuTopic(imu, { name: '/imu\x1b[2J' })]))))
    expect(message).toContain('/imu?[2J')
  })
})

it('takes messages as a bridge sends them in JSON, and counts those it cannot use', () => {
  const notes = new Notes()
  const sensors = new RosSensors(
    { imu: { name: '/imu', type: 'Imu' }, radar: { name: '/radar', type: 'Cloud' } },
    {},
    notes,
  )
  const asJson = (message) =>
    JSON.parse(
      JSON.stringify(message, (key, value) =>
        key === 'data'
          ? Buffer.from(value).toString('base64')
          : key === 'stamp'
            ? { secs: value.sec, nsecs: value.nsec }
            : value,
      ),
    )
  for (const scan of scans) sensors.push('/radar', scan.timeS, () => asJson(cloudMessage(scan, TI_CLOUD)))
  for (const junk of [null, 'text', { fields: [], point_step: -1 }]) sensors.push('/radar', 0, () => junk)
  sensors.push('/imu', 0, () => asJson(imuMessage({ ...imu[0], gyroRadS: [NaN, 0, 0] })))
  sensors.flush()
  expectEvents(sensors.take(), scans)
  expect(notes.findings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/3 unreadable/),
    expect.stringMatching(/1 unreadable/),
  ])
})
