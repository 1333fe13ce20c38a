import * as fc from 'fast-check'
import { describe, expect, it, vi } from 'vitest'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { LineDecoder } from '../../../src/main/sources/live/imu/LineDecoder.ts'
import { MavlinkDecoder } from '../../../src/main/sources/live/imu/MavlinkDecoder.ts'
import { VectorNavDecoder } from '../../../src/main/sources/live/imu/VectorNavDecoder.ts'
import { XsensDecoder } from '../../../src/main/sources/live/imu/XsensDecoder.ts'
import { Notes } from '../../../src/main/sources/Notes.ts'
import { damaged, settings } from '../support/damage.ts'
import { Autopilot, ROVER } from './support/Autopilot.ts'
import * as wire from './support/packets.ts'

const { bigEndian, floatsBE, floatsLE, u64 } = wire
const imuOf = (options) =>
  [...simulate({ durationS: 1.5, imu: { rateHz: 40 }, radar: { points: 1 }, ...options }).events].filter(
    ({ kind }) => kind === 'imu',
  )
const samples = imuOf({})
const SAMPLE = { accelMps2: [0.5, -1.25, 9.75], gyroRadS: [0.125, -0.25, 1.5] }
const lineDecoder = (mapping = {}, notes = new Notes()) => new LineDecoder('tty', mapping, notes)

/** The packets arrive 25 ms apart. */
const decode = (decoder, packets) => packets.flatMap((bytes, i) => decoder.push(Buffer.from(bytes), i / 40))

function expectValues(readings, expected, tolerance = 1e-5) {
  const values = (list) => list.flatMap(({ gyroRadS, accelMps2 }) => [...gyroRadS, ...accelMps2])
  const wanted = values(expected)
  expect(readings).toHaveLength(expected.length)
  expect(Math.max(...values(readings).map((value, i) => Math.abs(value - wanted[i])))).toBeLessThan(tolerance)
}

describe.each([
  ['VectorNav binary', () => new VectorNavDecoder(), wire.vectorNavBinary, 1e9],
  ['VectorNav ASCII', () => new VectorNavDecoder(), wire.vectorNavYmr, 0],
  ['Xsens', () => new XsensDecoder(), wire.xsensData, 1e4],
  ['MAVLink 2', () => new MavlinkDecoder(115_200), wire.highresImu, 1e6],
  ['MAVLink 1', () => new MavlinkDecoder(115_200), (...args) => wire.scaledImu(...args, { v1: true }), 1e3],
  ['CSV', lineDecoder, wire.csvLine, 1e6],
])('%s', (name, newDecoder, encode, perSecond) => {
  const packets = samples.map((sample) => encode(sample, 100 + sample.timeS))
  const stream = Buffer.concat(packets)
  const tolerance = name === 'MAVLink 1' ? 0.005 : 1e-5
  const inPieces = (bytes, size) => {
    const decoder = newDecoder()
    const readings = []
    for (let at = 0; at < bytes.length; at += size) {
      readings.push(...decoder.push(bytes.subarray(at, at + size), (1.5 * at) / stream.length))
    }
    return readings
  }

  it.each([1, 7, 300])('is read in pieces of %i bytes', (size) => {
    const readings = inPieces(stream, size)
    expectValues(readings, samples, tolerance)
    expect(readings.at(-1).stamp).toBeCloseTo(perSecond * (100 + samples.at(-1).timeS), 1)
  })

  it('recovers from cut and corrupted bytes', async () => {
    const recovers = (bytes, size) => {
      const readings = inPieces(Buffer.concat([bytes, stream, stream]), size)
      expectValues(readings.slice(-samples.length), samples, tolerance)
    }
    await fc.assert(
      fc.property(damaged(stream.subarray(0, 600)), fc.integer({ min: 20, max: 200 }), recovers),
      settings,
    )
  })

  it('neither hoards nor chokes on a flood of noise or of its own start bytes', () => {
    const random = new Random(1)
    const noise = Buffer.from(Array.from({ length: 4096 }, () => random.index(256)))
    const decoder = newDecoder()
    const concat = vi.spyOn(Buffer, 'concat')
    for (const fill of [noise, packets[0].subarray(0, 2), '1', 0]) {
      for (let i = 0; i < 8; i++) expect(decoder.push(Buffer.alloc(4096, fill), 0)).toEqual([])
    }
    expect(concat.mock.results.filter(({ value }) => value.length > 3 * 4096)).toEqual([])
    concat.mockRestore()
    expectValues(decode(decoder, [...packets, ...packets]).slice(-20), samples.slice(-20), tolerance)
  })

  // CSV lines have no checksum.
  if (name === 'CSV') return

  it('never gives wrong values for a packet with one bit flipped', async () => {
    const flipped = (at, bit) => {
      const packet = Buffer.from(packets[0])
      packet[2 + (at % (packet.length - 4))] ^= 1 << bit
      const readings = decode(newDecoder(), [packet, ...Array(20).fill(packets[0])])
      expect(readings.length).toBeGreaterThan(0)
      expectValues(readings, Array(readings.length).fill(samples[0]), tolerance)
    }
    await fc.assert(fc.property(fc.nat(200), fc.nat(7), flipped), settings)
  })
})

describe('VectorNav', () => {
  const { accelMps2, gyroRadS } = SAMPLE
  const other = floatsLE(7, 7, 7)
  const read = (...packets) => decode(new VectorNavDecoder(), packets)

  it.each([
    [
      'Common group, with the gyro first',
      [0x01, [0x0129], u64(5), other, floatsLE(...gyroRadS, ...accelMps2)],
    ],
    [
      'uncompensated values before compensated',
      [0x01, [0x0321], u64(5), other, other, floatsLE(...accelMps2, ...gyroRadS)],
    ],
    [
      'Time, IMU and Attitude groups',
      [0x16, [0x0001, 0x0610, 0x0002], u64(5), floatsLE(21, ...accelMps2, ...gyroRadS), other],
    ],
  ])('finds the fields: %s', (_, parts) => {
    expect(read(wire.vectorNavPacket(...parts))).toMatchObject([{ ...SAMPLE, stamp: 5 }])
  })

  it('reads lines between packets, with either checksum and an appended count', () => {
    const body = `VNIMU,1,2,3,${[...accelMps2, ...gyroRadS]},21.5,101.3,T00012`
    const readings = read(
      wire.vectorNavLine(body),
      wire.vectorNavBinary(SAMPLE, 1),
      wire.vectorNavLine(body, { crc: true }),
    )
    expectValues(readings, [SAMPLE, SAMPLE, SAMPLE])
    expect(readings[1].output.rank).toBeLessThan(readings[0].output.rank)
  })

  it('says what to send to a unit that gives only its attitude, in commands that are sound', () => {
    const decoder = new VectorNavDecoder()
    expect(decode(decoder, [wire.vectorNavLine('VNYPR,1,2,3')])).toEqual([])
    const commands = [...decoder.problem.matchAll(/\$(VNWRG[^*]*)\*\w\w/g)]
    expect(commands).toHaveLength(2)
    for (const [command, body] of commands) expect(`${command}\r\n`).toBe(String(wire.vectorNavLine(body)))
  })
})

describe('Xsens', () => {
  const read = (...messages) =>
    decode(
      new XsensDecoder(),
      messages.map((items) => wire.xsensMessage(items)),
    )
  const whole = (value, size) => bigEndian(BigInt.asUintN(8 * size, BigInt(value)), size)

  it.each([
    [1, (value) => whole(value * 2 ** 20, 4)],
    [
      2,
      (value) =>
        Buffer.concat([whole((value - Math.floor(value)) * 2 ** 32, 4), whole(Math.floor(value), 2)]),
    ],
    [3, (value) => Buffer.from(Float64Array.of(value).buffer).reverse()],
  ])('reads number format %i, in a message of extended length', (format, encode) => {
    const item = (id, vector) => [id | 4 | format, Buffer.concat(vector.map(encode))]
    const items = [
      [0x7010, Buffer.alloc(250, 0xfa)],
      item(0x4020, SAMPLE.accelMps2),
      item(0x8020, SAMPLE.gyroRadS),
    ]
    expectValues(read(items), [SAMPLE])
  })

  it.each([2 ** 32, 864e6])('unwraps SampleTimeFine at %i', (modulus) => {
    const packets = [-0.01, 0, 0.01].map((timeS) => wire.xsensData(SAMPLE, modulus / 1e4 + timeS, modulus))
    expect(decode(new XsensDecoder(), packets).map(({ stamp }) => stamp - modulus)).toEqual([-100, 0, 100])
  })

  it('pairs high-rate sensors that come apart and at different rates', () => {
    const [accel, gyro] = [
      [[0x4040, floatsBE(...SAMPLE.accelMps2)]],
      [[0x8040, floatsBE(...SAMPLE.gyroRadS)]],
    ]
    expectValues(read(accel, accel, gyro, accel, accel, gyro), [SAMPLE, SAMPLE])
  })

  it('does not take free acceleration for acceleration', () => {
    const decoder = new XsensDecoder()
    expect(
      decode(decoder, [
        wire.xsensMessage([
          [0x4030, floatsBE(0, 0, 0)],
          [0x8020, floatsBE(0, 0, 0)],
        ]),
      ]),
    ).toEqual([])
    expect(decoder.problem).toContain('MT Manager')
  })
})

describe('MAVLink', () => {
  it("keeps an autopilot's IMUs apart, reads signed packets, and skips a message with only the barometer new", () => {
    const readings = decode(new MavlinkDecoder(115_200), [
      wire.highresImu(SAMPLE, 1, { signed: true }),
      wire.highresImu(SAMPLE, 1, { imu: 1 }),
      wire.highresImu(SAMPLE, 1, { system: 2 }),
      wire.scaledImu(SAMPLE, 1, { id: 116 }),
      wire.highresImu(SAMPLE, 2, { updated: 0x200 }),
    ])
    expectValues(readings, Array(4).fill(SAMPLE), 0.005)
    expect(new Set(readings.map(({ output }) => output.name)).size).toBe(4)
  })

  it('gets in step though every packet holds a start byte, and passes over messages that it does not know', () => {
    const tilted = wire.scaledImu({ accelMps2: [-6, 0, -7], gyroRadS: [0, 0, 0] }, 1)
    const unknown = wire.attitude()
    const decoder = new MavlinkDecoder(115_200)
    expect(decode(decoder, [tilted.subarray(5), ...Array(20).fill(tilted), unknown, tilted])).toHaveLength(21)
    expect(decoder.damaged).toBe(0)
  })

  it('sends heartbeats until it is answered, then asks for each message in turn until one streams', () => {
    const decoder = new MavlinkDecoder(921_600)
    const asked = () =>
      decoder
        .poll()
        .map((packet) => (packet[0] === 0xfe ? packet[5] : [packet.readFloatLE(10), packet.readFloatLE(14)]))
    expect(asked()).toEqual([0])
    decode(decoder, [wire.heartbeat()])
    expect([asked(), asked()]).toEqual([[[105, 5000]], [[26, 5000]]])
    decode(
      decoder,
      samples.map((sample) => wire.scaledImu(sample, sample.timeS)),
    )
    expect(asked()).toEqual([])
  })

  it('loses no packet to an unknown message whose length is damaged', () => {
    const [packet, unknown] = [wire.highresImu(SAMPLE, 1), wire.attitude()]
    unknown[1] = 200
    expect(decode(new MavlinkDecoder(115_200), [packet, unknown, ...Array(9).fill(packet)])).toHaveLength(10)
  })

  it('writes the bytes that node-mavlink 2.3.0 writes', () => {
    const decoder = new MavlinkDecoder(921_600)
    expect(decoder.poll()[0].toString('hex')).toBe('fe0900fe0100000000000008000003a347')
    decode(decoder, [wire.heartbeat({ v1: true })])
    expect(decoder.poll()[0].toString('hex')).toBe(
      `fe2101fe014c0000d24200409c45${'00'.repeat(20)}ff010101001205`,
    )
  })

  /** Lets a decoder and an autopilot talk for `polls` half-seconds. */
  function converse(autopilot, polls, decoder = new MavlinkDecoder(921_600)) {
    let count = 0
    autopilot.write = (bytes) => {
      count += decoder.push(bytes, 0).length
      decoder.replies().forEach(autopilot.receive)
    }
    for (let tick = 0; tick < 100 * polls; tick++) {
      if (tick % 100 === 0) decoder.poll().forEach(autopilot.receive)
      autopilot.send(SAMPLE, tick / 200)
    }
    return { decoder, count }
  }

  it.each([
    [400, [105, 26], 105, 5000, []],
    [200, [105, 26], 105, 10_000, ['info']],
    [100, [105, 26], 105, 13_000, ['warning']],
    [50, [105, 26], 105, 25_000, ['warning']],
    [50, [26], 26, 25_000, ['warning']],
    [400, [26], 26, 5000, []],
    [15, [26], 26, 100_000, ['warning']],
  ])(
    'at a loop rate of %i Hz with messages %j, gets %i every %i µs',
    (loopHz, messages, id, us, severities) => {
      const [autopilot, notes] = [new Autopilot({ loopHz, messages }), new Notes()]
      const { count } = converse(autopilot, 20, new MavlinkDecoder(921_600, notes))
      expect([...autopilot.intervals]).toEqual([[id, us]])
      expect(autopilot.granted).toBe(1)
      expect(count).toBeGreaterThan(9e6 / us)
      expect(notes.findings.map(({ severity }) => severity)).toEqual(severities)
    },
  )

  it('asks again for the rate that was granted, when a ground station has reset it', () => {
    const autopilot = new Autopilot(ROVER)
    const { decoder } = converse(autopilot, 6)
    autopilot.intervals.clear()
    converse(autopilot, 2, decoder)
    expect([...autopilot.intervals]).toEqual([[105, 25_000]])
  })

  it("says when every rate is refused, and heeds no answer that is another's", () => {
    const { decoder } = converse(new Autopilot({ loopHz: 400, messages: [] }), 3)
    expect(decoder.problem).toContain('refuses to send')
    decoder.poll()
    decode(decoder, [wire.commandAck(2, 255)])
    expect(decoder.replies()).toEqual([])
  })

  it('keeps to one of two vehicles and says so, and takes no ground station for one', () => {
    const notes = new Notes()
    const decoder = new MavlinkDecoder(115_200, notes)
    decode(decoder, [wire.heartbeat({ system: 255, autopilot: 8 })])
    expect(decoder.problem).toContain("no autopilot's heartbeat")
    const from = (system) => [wire.heartbeat({ system }), wire.highresImu(SAMPLE, 1, { system })]
    expect(decode(decoder, [...from(3), ...from(4)])).toHaveLength(1)
    expect(notes.findings).toMatchObject([{ message: expect.stringMatching(/system 3 is used.*system 4/) }])
  })
})

describe('CSV lines', () => {
  const lines = (format, from = samples) =>
    from.map(
      ({ timeS, gyroRadS: w, accelMps2: a }, i) => `${format({ ms: Math.round(1000 * timeS), w, a, i })}\n`,
    )
  const inG = (a) => a.map((value) => value / 9.81)
  const inDegrees = (w) => w.map((value) => (value * 180) / Math.PI)

  it.each([
    ['the plain header', 't,wx,wy,wz,ax,ay,az\n', ({ ms, w, a }) => [ms / 1000, ...w, ...a]],
    [
      'chatter, tabs and units',
      'Booting the IMU sketch, please wait a bit\r\n# ms\tAcc X (g)\tAcc Y (g)\tAcc Z (g)\tGyro X (°/s)\tGyro Y (°/s)\tGyro Z (°/s)\r\nready\r\n',
      ({ ms, w, a }) => [ms, ...inG(a), ...inDegrees(w)].join('\t'),
    ],
    [
      'more columns, and the time last',
      'yaw,gx,gy,gz,ax,ay,az,temp,n,millis\n',
      ({ ms, w, a, i }) => [1, ...w, ...a, 20 + i / 7, i, ms],
    ],
    [
      'named values',
      '\n',
      ({ ms, w, a }) =>
        ['time', 'ax', 'ay', 'az', 'gx', 'gy', 'gz']
          .map((name, i) => `${name}:${[ms, ...a, ...w][i]}`)
          .join(' '),
    ],
    ['no header, and the gyro first', '', ({ ms, w, a }) => [ms, ...w, ...a].join(', ')],
    [
      'no header, a tag, spaces and a cut first line',
      '3 0.5\n',
      ({ ms, w, a }) => ['IMU', ms, ...a, ...w].join(' '),
    ],
    ['a delimiter at the end', '', ({ ms, w, a }) => `${[ms, ...a, ...w].join(';')};`],
  ])('are read with %s', (_, start, format) => {
    const readings = decode(lineDecoder(), [start, ...lines(format)])
    expectValues(readings, samples)
    expect([1, 1000]).toContain(Math.round(readings[40].stamp))
  })

  it('are told apart by gravity when at rest in g and deg/s, with no time, and say so', () => {
    const [still, notes] = [imuOf({ motion: 'still' }), new Notes()]
    const readings = decode(lineDecoder({}, notes), [
      '\n',
      ...lines(({ w, a }) => [...inG(a), ...inDegrees(w)], still),
    ])
    expectValues(
      readings,
      still.map(({ gyroRadS, accelMps2 }) => ({ gyroRadS: inDegrees(gyroRadS), accelMps2: inG(accelMps2) })),
    )
    expect(readings[0].output.clock).toBeUndefined()
    expect(notes.findings[0].message).toContain("columns 1, 2, 3 are the accelerometer's")
  })

  it.each([
    ['nine unnamed values', ({ ms, w, a }) => [ms, ...a, ...w, 0.2, 0.1, 0.4], '9 unnamed values'],
    [
      'raw counts',
      ({ ms, w, a }) => [ms, ...[...a, ...w].map((value) => Math.round(1670 * value))],
      'raw counts',
    ],
  ])('are not guessed at with %s', (_, format, problem) => {
    const decoder = lineDecoder()
    expect(decode(decoder, lines(format))).toEqual([])
    expect(decoder.problem).toContain(problem)
    expect(decoder.problem).toContain('--imu-fields')
  })

  it('are read by column number when told', () => {
    const mapping = { t: '1', ax: '5', ay: '6', az: '7', wx: '8', wy: '9', wz: '10' }
    expectValues(
      decode(
        lineDecoder(mapping),
        lines(({ ms, w, a }) => [ms, 0.2, 0.1, 0.4, ...a, ...w]),
      ),
      samples,
    )
  })

  it('keep their layout when the port is opened again, and count damaged lines', () => {
    const [decoder, all] = [lineDecoder(), lines(({ w, a }) => [...w, ...a])]
    decode(decoder, ['wx,wy,wz,ax,ay,az\n', ...all, '1,2,3'])
    decoder.restart()
    expectValues(
      decode(decoder, ['25,2,3,4,5,6\n', all[1], '1,2,3\n', '1,2,3,4,5,6,7\n', all[2]]),
      samples.slice(1, 3),
    )
    expect(decoder.damaged).toBe(2)
  })
})
