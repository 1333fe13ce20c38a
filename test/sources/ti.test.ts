import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { TiParser } from '../../src/main/sources/ti/TiParser.ts'
import { expectEvents, fileWith, folderWith, look, readAll, refusal } from './support/recordings.ts'
import { rigData } from './support/rig.ts'
import { imuCsv } from './support/tables.ts'
import { f32, i16, tiFrame, tiPacket } from './support/tiFrames.ts'

const { imu, scans } = rigData({ startS: 0 })
const frames = scans.map((scan, i) => tiFrame(scan, 300 + i))
const timed = (periodS) => scans.map((scan, i) => ({ ...scan, timeS: (300 + i) * periodS }))
const numbers = (bytes) => new TiParser().push(bytes).map(({ frameNumber }) => frameNumber - 300)

describe('the parser', () => {
  it.each([1, 7, 100, 1e6])('gives the same frames from pieces of %i bytes', (size) => {
    const bytes = Buffer.concat([Buffer.from('mmwDemo:/>\x02\x01'), ...frames])
    const parser = new TiParser()
    const parsed = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
      parser.push(bytes.subarray(i * size, (i + 1) * size)),
    ).flat()
    expect(parsed.map(({ points }) => points)).toEqual(scans.map(({ points }) => points))
    expect([parser.skippedBytes, parser.damagedFrames, parser.midFrame]).toEqual([12, 0, false])
  })

  it.each([
    ['lost bytes', (frame) => Buffer.concat([frame.subarray(0, 60), frame.subarray(90)])],
    ['a wrong length', (frame) => Buffer.from(frame).fill(7, 13, 15)],
    ['a wrong count', (frame) => Buffer.from(frame).fill(99, 28, 29)],
    ['an absurd value', (frame) => Buffer.from(frame).fill(0x7e, 48, 52)],
  ])('drops a frame with %s, and no other', (_, damage) => {
    expect(numbers(Buffer.concat([frames[0], damage(frames[1]), frames[2]]))).toEqual([0, 2])
  })

  it('reads an empty frame and both compressed layouts', () => {
    const points = (count, type, ...parts) => [
      ...new TiParser().push(tiPacket(1, count, [[type, Buffer.concat(parts)]]))[0].points,
    ]
    expect(points(0, 1)).toEqual([])
    expect(points(1, 301, f32(0.25, 0.5, 2, 1), i16(1, 0, -4, 8, 2, -3), Buffer.from([7, 0]))).toEqual([
      -1, 2, 0.5, -1.5, 14,
    ])
    // 30° to the right and 30° down, at 4 m.
    const spherical = points(
      1,
      1020,
      f32(Math.PI / 60, Math.PI / 120, 0.5, 0.25, 2),
      Buffer.from([-10, 20]),
      i16(-3, 16, 7),
    )
    ;[Math.sqrt(3), 3, -2, -1.5, 14].forEach((value, i) => expect(spherical[i]).toBeCloseTo(value, 5))
  })
})

describe('a capture', () => {
  const capture = Buffer.concat(frames)

  it('is timed by the .cfg beside it, a stated rate, or else its cycle counter', async () => {
    const folder = folderWith({
      'run.dat': capture,
      'run.cfg': '% frameCfg 0 1 16 0 999 1 0\r\n# frameCfg 0 1 16 0 998 1 0\r\nframeCfg 0 1 16 0 50 1 0\r\n',
    })
    expectEvents((await look(join(folder, 'run.dat'))).scans, timed(0.05))
    expectEvents((await look(folder, { radarRateHz: 25 })).scans, timed(0.04))
    const counted = await look(fileWith(capture))
    expectEvents(counted.scans, timed(0.1))
    expect(counted.codes).toEqual(['time-units'])
  })

  it('needs its rate if the counter sleeps between frames', async () => {
    const sleepy = Buffer.concat(scans.map((scan, i) => tiFrame(scan, i, { cycles: i * 3_456_789 })))
    expect(await refusal(look(fileWith(sleepy)))).toMatch(/--radar-config.*--radar-rate/)
  })

  it('leaves out a frame whose number is damaged, but follows a real gap', async () => {
    const numberOf = (i) => (i === 5 ? 9e8 : i < 12 ? i : i + 500)
    const read = await look(fileWith(Buffer.concat(scans.map((scan, i) => tiFrame(scan, numberOf(i))))), {
      radarRateHz: 1,
    })
    expect(read.scans.map(({ timeS }) => timeS)).toEqual(scans.map((_, i) => numberOf(i)).toSpliced(5, 1))
    expect(read.codes).toEqual(['damaged-messages'])
  })

  it('names the firmware that it needs', async () => {
    expect(await refusal(look(fileWith(tiFrame(scans[0], 1, { version: 0x02010004 }))))).toMatch(/SDK 3/)
  })

  it("pairs with an IMU's file", async () => {
    const read = await readAll(undefined, { radarFile: fileWith(capture), imuFile: fileWith(imuCsv(imu)) })
    expect([read.origin.format, read.imu.length, read.scans.length]).toEqual([
      'csv+ti-capture',
      imu.length,
      scans.length,
    ])
  })
})

it('a sub-frame number of −1, as the xWRL6432 writes it, is no later sub-frame', async () => {
  const capture = Buffer.concat(scans.map((scan, i) => tiFrame(scan, i + 1, { subFrame: -1 })))
  const { scans: read, codes } = await look(fileWith(capture), { radarRateHz: 10 })
  expect([read.length, codes]).toEqual([scans.length, []])
})
