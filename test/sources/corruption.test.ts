import { writeFileSync } from 'node:fs'
import { zstdCompressSync } from 'node:zlib'
import * as fc from 'fast-check'
import { expect, it } from 'vitest'
import { readPoses } from '../../src/main/sources/readPoses.ts'
import { messageDecoder } from '../../src/main/sources/ros/messageDecoder.ts'
import { MalformedMessage } from '../../src/main/sources/ros/values.ts'
import { TiParser } from '../../src/main/sources/ti/TiParser.ts'
import { UserError } from '../../src/shared/UserError.ts'
import { bagBytes, db3Bytes, mcapBytes } from './support/containers.ts'
import { damaged, settings } from './support/damage.ts'
import { cloudTopic, imuTopic } from './support/messages.ts'
import { fileWith, look } from './support/recordings.ts'
import { rigData } from './support/rig.ts'
import { csv, imuCsv, radarCsv } from './support/tables.ts'
import { tiFrame } from './support/tiFrames.ts'

const data = rigData({ points: 2 })
const [imu, scans] = [data.imu.slice(0, 15), data.scans.slice(0, 14)]
const topics = (ros2) => [imuTopic(imu, { ros2 }), cloudTopic(scans, { ros2 })]
const capture = Buffer.concat(scans.map((scan, i) => tiFrame(scan, i)))

const isExplained = (error) => {
  if (!(error instanceof UserError)) throw error
}

it.each([
  ['a ROS 1 bag', () => bagBytes(topics(false), { perChunk: 10 })],
  ['a bag with lz4', () => bagBytes(topics(false), { perChunk: 10, compression: 'lz4' })],
  ['an unclosed bag', () => bagBytes(topics(false), { perChunk: 10, active: true })],
  ['MCAP with zstd', () => mcapBytes(topics(true), { chunkSize: 2000, compression: 'zstd' })],
  ['MCAP with no chunks', () => mcapBytes(topics(true), { useChunks: false })],
  ['a .db3', () => db3Bytes(topics(true), { definitions: true })],
  ['a packed .db3', () => zstdCompressSync(db3Bytes(topics(true)))],
  ["an IMU's CSV", () => Buffer.from(imuCsv(imu))],
  ["a radar's CSV", () => Buffer.from(radarCsv(scans, 't,range,azimuth (deg),elevation,doppler,frame'))],
  ['a TI capture', () => capture],
])('%s, damaged, gives finite values or a clear error', async (_, make) => {
  const path = fileWith('')
  let read = 0
  const check = ({ events }) => {
    read++
    expect(events.length).toBeLessThan(2 * (imu.length + scans.length))
    const values = events.flatMap((event) => [
      event.timeS,
      ...(event.points ?? [...event.gyroRadS, ...event.accelMps2]),
    ])
    expect(values.filter((value) => !Number.isFinite(value))).toEqual([])
  }
  const property = fc.asyncProperty(damaged(await make()), async (bytes) => {
    writeFileSync(path, bytes)
    await look(path).then(check, isExplained)
  })
  await fc.assert(property, settings)
  expect(read).toBeGreaterThan(0)
  expect(process.memoryUsage().arrayBuffers).toBeLessThan(2 ** 28)
})

it('damaged ground truth gives unit quaternions or a clear error', async () => {
  const path = fileWith('')
  const text = csv(
    '# t x y z qx qy qz qw',
    imu.map(({ timeS, gyroRadS }) => [timeS, ...gyroRadS, 0, 0.6, 0, 0.8]),
    ' ',
  )
  const check = ({ poses }) => poses.forEach(({ xyzw }) => expect(Math.hypot(...xyzw)).toBeCloseTo(1, 12))
  const property = fc.asyncProperty(damaged(Buffer.from(text)), async (bytes) => {
    writeFileSync(path, bytes)
    await readPoses({ path, topicFlag: '--topic' }).then(check, isExplained)
  })
  await fc.assert(property, settings)
})

it.each([false, true])('a damaged definition or message is refused as such (ROS 2: %s)', async (ros2) => {
  const { messages, ...schema } = topics(ros2)[1]
  const either = (bytes) => fc.oneof(fc.constant(bytes), damaged(bytes))
  const property = fc.asyncProperty(
    either(Buffer.from(schema.definition)),
    either(messages[0].bytes),
    async (text, bytes) => {
      try {
        const decode = await messageDecoder({ ...schema, definition: text.toString() })
        expect(decode(bytes)).toBeTypeOf('object')
      } catch (error) {
        if (!(error instanceof MalformedMessage)) isExplained(error)
      }
    },
  )
  await fc.assert(property, settings)
})

it('the TI parser finds the first whole frame after any damage', async () => {
  const property = fc.property(damaged(capture), fc.integer({ min: 1, max: 300 }), (bytes, size) => {
    const stream = Buffer.concat([bytes, tiFrame(scans[0], 777)])
    const parser = new TiParser()
    const frames = []
    for (let at = 0; at < stream.length; at += size)
      frames.push(...parser.push(stream.subarray(at, at + size)))
    expect(frames.at(-1)).toMatchObject({ frameNumber: 777, points: scans[0].points })
  })
  await fc.assert(property, settings)
})
