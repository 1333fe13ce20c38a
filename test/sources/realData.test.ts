import { readFileSync } from 'node:fs'
import { Bag } from '@foxglove/rosbag'
import { describe, expect, it } from 'vitest'
import { pointCount } from '../../src/main/engine/samples.ts'
import { openLog } from '../../src/main/sources/containers/openLog.ts'
import { Notes } from '../../src/main/sources/Notes.ts'
import { messageDecoder } from '../../src/main/sources/ros/messageDecoder.ts'
import { hasTestData, testData } from '../support/testData.ts'
import { expectEvents, look, readAll } from './support/recordings.ts'

const points = (scans) => scans.reduce((total, scan) => total + pointCount(scan), 0)
const spanS = (events) => events.at(-1).timeS - events[0].timeS

describe.runIf(hasTestData)("other people's recordings", () => {
  it("ti-handheld gives what Foxglove's reader gives, timed by its triggers", async () => {
    const path = testData('ti-handheld', 'ti_mmwave_rospkg_demo.bag')
    const bytes = readFileSync(path)
    const bag = new Bag({
      size: () => bytes.length,
      read: async (at, length) => Uint8Array.from(bytes.subarray(at, at + length)),
    })
    await bag.open()
    const all = await Array.fromAsync(bag.messageIterator())
    const on = (ending) => all.filter(({ topic }) => topic.endsWith(ending)).map(({ message }) => message)
    const seconds = ({ stamp }) => stamp.sec + stamp.nsec / 1e9
    const vector = ({ x, y, z }) => [x, y, z]
    const triggers = new Map(on('trigger').map((trigger) => [trigger.seq, seconds(trigger)]))
    const read = await readAll(path)
    expectEvents(
      read.imu,
      on('imu').map((m) => ({
        timeS: seconds(m.header),
        gyroRadS: vector(m.angular_velocity),
        accelMps2: vector(m.linear_acceleration),
      })),
      0,
    )
    const scanOf = ({ header, width, data }) => {
      const floats = new Float32Array(Uint8Array.from(data).buffer)
      return {
        timeS: triggers.get(header.seq),
        points: Array.from({ length: width }, (_, i) => [0, 1, 2, 5, 4].map((k) => floats[8 * i + k])).flat(),
      }
    }
    expectEvents(read.scans, on('pcl').map(scanOf), 0)
    expect([read.imu.length, read.scans.length]).toEqual([8270, 412])
  })

  it('riscalib-sim has its angles in radians', async () => {
    const read = await readAll(testData('riscalib-sim', 'radar_imu.bag'))
    expect([read.imu.length, points(read.scans)]).toEqual([3999, 10_000])
    expect(read.findings).toMatchObject([
      { code: 'angle-units', message: expect.stringContaining('radians') },
    ])
  })

  it.each(['A', 'B'])('gokart, with radar %s, lasts half a minute on both clocks', async (radar) => {
    const read = await readAll(testData('gokart'), {
      radarFile: testData('gokart', `radar${radar}_outside2.csv`),
    })
    expect([Math.round(spanS(read.imu)), Math.round(spanS(read.scans))]).toEqual([30, 29])
    expect(read.codes).toEqual(['time-units', 'repeated-rows'])
  })

  it.each([
    ['data_ngimu_sensors.csv', 499, 10],
    ['data_xio3_Inertial.csv', 500, 10],
    ['data_xsens.txt', 953, 19],
    ['tumvi_room1_first10s.csv', 2000, 10],
  ])('%s starts at 1 g, with no flags', async (name, samples, seconds) => {
    const { imu } = await look(testData('imu-csv', name))
    expect([imu.length, Math.round(spanS(imu))]).toEqual([samples, seconds])
    expect(Math.hypot(...imu[0].accelMps2)).toBeCloseTo(9.81, 0)
  })

  it('ti-uart has 199 whole frames', async () => {
    const { scans, codes } = await look(testData('ti-uart', 'dynmer1.dat'))
    expect([scans.length, points(scans), codes]).toEqual([199, 27_981, ['cut-off']])
    expect(spanS(scans)).toBeCloseTo(19.8, 6)
  })

  it('a rosbag2 folder from Humble holds an IMU', async () => {
    expect((await look(testData('containers', 'imu-without-gravity'))).imu).toHaveLength(2040)
  })

  it.each([
    ['example-bz2.bag', 8647],
    ['example-lz4.bag', 8647],
    ['talker', 20],
  ])('every message of %s decodes', async (name, count) => {
    const log = await openLog(testData('containers', name))
    const decoders = new Map(
      await Promise.all(log.topics.map(async (topic) => [topic.name, await messageDecoder(topic)])),
    )
    const batches = await Array.fromAsync(log.read(new Set(decoders.keys()), new Notes()))
    expect(
      batches.flatMap(({ messages }) => messages.map(({ topic, bytes }) => decoders.get(topic)(bytes))),
    ).toHaveLength(count)
  })
})
