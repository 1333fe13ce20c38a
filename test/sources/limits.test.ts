import { truncateSync } from 'node:fs'
import { zstdCompressSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { LIMITS } from '../../src/main/sources/limits.ts'
import { openRecording } from '../../src/main/sources/openRecording.ts'
import { messageDecoder } from '../../src/main/sources/ros/messageDecoder.ts'
import { MalformedMessage } from '../../src/main/sources/ros/values.ts'
import { openSqlite } from '../../src/main/sqlite.ts'
import { bagBytes, db3Bytes, record, u32 } from './support/containers.ts'
import { cloudTopic, imuTopic } from './support/messages.ts'
import { fileWith, look, refusal } from './support/recordings.ts'
import { rigData } from './support/rig.ts'
import { imuCsv } from './support/tables.ts'

const { imu, scans } = rigData()
const decoder = (definition, encoding = 'ros1') => messageDecoder({ type: 'test/Root', encoding, definition })
const bagHeader = bagBytes([])

describe('past a limit, reading is refused', () => {
  it('for the size of a record, before it is read', async () => {
    const chunk = record(5, { compression: 'none', size: u32(0) }, Buffer.alloc(0))
    chunk.writeUInt32LE(LIMITS.recordBytes + 1, chunk.length - 4)
    const path = fileWith(Buffer.concat([bagHeader, chunk]))
    truncateSync(path, LIMITS.recordBytes + 10_000)
    expect(await refusal(look(path))).toMatch(/size of a chunk.*above the limit of 256 MiB/)
  })

  it('for unpacked size, whether declared or not', async () => {
    const declared = record(5, { compression: 'lz4', size: u32(2 ** 31) }, Buffer.alloc(20))
    expect(await refusal(look(fileWith(Buffer.concat([bagHeader, declared]))))).toMatch(
      /unpacked size.*2048 MiB/,
    )
    const messages = [{ receiveS: 1, bytes: zstdCompressSync(Buffer.alloc(LIMITS.sensorMessageBytes + 1)) }]
    expect(await refusal(look(fileWith(db3Bytes([{ ...imuTopic([], { ros2: true }), messages }]))))).toMatch(
      /unpacked size.*32 MiB/,
    )
  })

  it('for points in a scan', async () => {
    const crowded = { ...scans[0], points: new Float32Array(5 * (LIMITS.pointsPerScan + 1)).fill(1) }
    expect(await refusal(look(fileWith(bagBytes([cloudTopic([crowded])]))))).toMatch(
      /points in a scan is 100001/,
    )
  })

  it('for the rate of messages', async () => {
    const flood = Array.from({ length: 2100 }, (_, i) => ({
      timeS: 100 + i / 2000,
      points: scans[0].points.subarray(0, 5),
    }))
    expect(await refusal(look(fileWith(bagBytes([cloudTopic(flood)]))))).toMatch(
      /scans a second is 200\d, above the limit of 1000/,
    )
  })

  it('for the length of a line', async () => {
    expect(await refusal(look(fileWith(imuCsv(imu) + '1'.repeat(2 * LIMITS.lineCharacters))))).toMatch(
      /length of line 202/,
    )
  })

  it('for nesting, a type that holds itself, and the size of a definition', async () => {
    const chain = Array.from({ length: 40 }, (_, i) => `T${i} next\nMSG: test/T${i}\n`).join('')
    expect(await refusal(decoder(`${chain}uint8 end`))).toMatch(/nesting/)
    expect(await refusal(decoder('Root[] children'))).toMatch(/nesting/)
    expect(await refusal(decoder('uint8 a\n'.repeat(40_000)))).toMatch(/above the limit/)
  })

  it('for the number of values, also of those that take up no bytes', async () => {
    const doubling = Array.from({ length: 30 }, (_, i) => `T${i} a\nT${i} b\nMSG: test/T${i}\n`).join('')
    for (const definition of [doubling, 'Empty[4000000000] all\nMSG: test/Empty']) {
      const decode = await decoder(definition)
      expect(() => decode(new Uint8Array())).toThrow(MalformedMessage)
    }
    const decode = await decoder('int8[] values')
    const count = LIMITS.valuesPerMessage + 1
    expect(() => decode(Buffer.concat([u32(count), Buffer.alloc(count)]))).toThrow(/number of values/)
  })
})

describe('what a file defines is only data', () => {
  it('in a message definition', async () => {
    expect(await refusal(decoder('uint8"];globalThis.ran=1;// x'))).toMatch(/cannot be understood/)
    const message = (await decoder('Inner __proto__\nuint8 constructor\nMSG: test/Inner\nuint8 polluted'))(
      Uint8Array.of(1, 2),
    )
    expect([message.constructor, message.polluted, globalThis.ran]).toEqual([2, undefined, undefined])
  })

  it('in a database', async () => {
    const endless =
      'WITH RECURSIVE n(topic_id) AS (SELECT 1 UNION ALL SELECT topic_id FROM n) SELECT * FROM n'
    const database = openSqlite(':memory:').exec(
      `CREATE TABLE topics(id); CREATE VIEW messages AS ${endless}`,
    )
    expect(await refusal(look(fileWith(database.serialize())))).toMatch(/no rosbag2 recording/)
  })

  it('in the length of an array', async () => {
    const decode = await decoder('float64[] values')
    expect(() => decode(u32(2 ** 32 - 1))).toThrow(MalformedMessage)
  })
})

it('reads CDR in either byte order, with its alignment', async () => {
  const decode = await decoder('uint8 a\nfloat64 b\nstring<=5 c "x"\nint16[2] d', 'cdr')
  const expected = { a: 7, b: 1.5, c: 'hi', d: [-2, 3] }
  const bytes = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex')
  expect(decode(bytes('00010000 07ffffffffffffff 000000000000f83f 03000000 686900ff feff0300'))).toEqual(
    expected,
  )
  expect(decode(bytes('00000000 07ffffffffffffff 3ff8000000000000 00000003 686900ff fffe0003'))).toEqual(
    expected,
  )
})

it('stops at once when cancelled, without an error', async () => {
  const source = await openRecording({
    path: fileWith(bagBytes([imuTopic(imu), cloudTopic(scans)], { perChunk: 10 })),
  })
  const abort = new AbortController()
  const progress = []
  for await (const batch of source.read(abort.signal)) {
    if (progress.push(batch.progress) === 2) abort.abort()
  }
  expect(progress).toHaveLength(2)
  expect(progress[1]).toBeLessThan(0.3)
})
