import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { Framer, type Measure } from './Framer.ts'
import { vectorAt, type ImuDecoder, type ImuReading } from './ImuDecoder.ts'

const BINARY_SYNC = 0xfa
const ASCII_SYNC = '$'.charCodeAt(0)
const MAX_LINE = 256

const GPS_SIZES = [8, 8, 2, 1, 1, 24, 24, 12, 12, 12, 4, 4, 2, 28]
/** A packet states no length: it is the sum of these, by group and by field. */
const FIELD_SIZES = [
  [8, 8, 8, 12, 16, 12, 24, 12, 12, 24, 20, 28, 2, 4, 8],
  [8, 8, 8, 2, 8, 8, 8, 4, 4, 1],
  [2, 12, 12, 12, 4, 4, 16, 12, 12, 12, 12, 2, 40],
  GPS_SIZES,
  [2, 12, 16, 36, 12, 12, 12, 12, 12, 12, 28, 24, 12],
  [2, 24, 24, 12, 12, 12, 12, 12, 12, 4, 4, 68, 64],
  GPS_SIZES,
]
const GROUP = { common: 0, time: 1, imu: 2 }
const field = (group: keyof typeof GROUP, bit: number) => 16 * GROUP[group] + bit

/** Each as a field and an offset in it. Uncompensated values come first: the onboard filter's biases wander. */
const SOURCES = {
  time: [
    [field('common', 0), 0],
    [field('time', 0), 0],
  ],
  accel: [
    [field('imu', 2), 0],
    [field('common', 9), 0],
    [field('imu', 9), 0],
    [field('common', 8), 0],
  ],
  gyro: [
    [field('imu', 3), 0],
    [field('common', 9), 12],
    [field('imu', 10), 0],
    [field('common', 5), 0],
  ],
} as const

/** Where acceleration starts among a line's values; the turn rates follow it. */
const LINES = new Map([
  ['VNIMU', { rank: 2, accelAt: 3 }],
  ['VNYMR', { rank: 3, accelAt: 6 }],
  ['VNQMR', { rank: 3, accelAt: 7 }],
  ['VNMAR', { rank: 3, accelAt: 3 }],
])

/** CRC-16/XMODEM. */
function crc16(bytes: Uint8Array): number {
  let crc = 0
  for (const byte of bytes) {
    crc ^= byte << 8
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff
  }
  return crc
}

interface Layout {
  offsets: Map<number, number>
  length: number
}

function layoutAt(bytes: Buffer, start: number): Layout | 'more' | 'none' {
  const mask = bytes[start + 1]
  if (mask === undefined) return 'more'
  if (mask === 0 || mask >> FIELD_SIZES.length) return 'none'
  const groups = [...FIELD_SIZES.entries()].filter(([group]) => mask & (1 << group))
  let length = 2 + 2 * groups.length
  if (start + length > bytes.length) return 'more'
  const offsets = new Map<number, number>()
  for (const [i, [group, sizes]] of groups.entries()) {
    const fields = bytes.readUInt16LE(start + 2 + 2 * i)
    if (fields === 0 || fields >> sizes.length) return 'none'
    sizes.forEach((size, bit) => {
      if (!(fields & (1 << bit))) return
      offsets.set(16 * group + bit, length)
      length += size
    })
  }
  return { offsets, length: length + 2 }
}

function measureLine(bytes: Buffer, start: number): ReturnType<Measure> {
  const text = bytes.toString('latin1', start, start + MAX_LINE)
  const [line, body = '', check = ''] =
    /^\$(VN[ -#%-)+-~]*)\*([\dA-F]{2}|[\dA-F]{4}|XX)\r?\n/i.exec(text) ?? []
  if (!line) return text.length < MAX_LINE && /^[ -~]*\r?$/.test(text) ? 'more' : 'none'
  const covered = bytes.subarray(start + 1, start + 1 + body.length)
  const sum = check.length === 4 ? crc16(covered) : covered.reduce((xor, byte) => xor ^ byte, 0)
  return check === 'XX' || sum === parseInt(check, 16) ? line.length : 'none'
}

const measure: Measure = (bytes, start) => {
  if (bytes[start] === ASCII_SYNC) return measureLine(bytes, start)
  const layout = bytes[start] === BINARY_SYNC ? layoutAt(bytes, start) : 'none'
  if (typeof layout === 'string') return layout
  if (start + layout.length > bytes.length) return 'more'
  return crc16(bytes.subarray(start + 1, start + layout.length)) === 0 ? layout.length : 'none'
}

function readBinary(packet: Buffer, arrivalS: number): ImuReading | undefined {
  const layout = layoutAt(packet, 0)
  if (typeof layout === 'string') return undefined
  const [time, accel, gyro] = [SOURCES.time, SOURCES.accel, SOURCES.gyro].map((sources) =>
    sources.map(([key, within]) => (layout.offsets.get(key) ?? NaN) + within).find(Number.isFinite),
  )
  if (accel === undefined || gyro === undefined) return undefined
  const vector = (start: number) => vectorAt((at) => packet.readFloatLE(at), start, 4)
  const name = `binary output ${packet.toString('hex', 1, Math.min(...layout.offsets.values()))}`
  return {
    output:
      time === undefined ? { name, rank: 1 } : { name, rank: 0, clock: { name: 'TimeStartup', unitS: 1e-9 } },
    stamp: time === undefined ? 0 : Number(packet.readBigUInt64LE(time)),
    gyroRadS: vector(gyro),
    accelMps2: vector(accel),
    arrivalS,
  }
}

function readLine(packet: Buffer, arrivalS: number): ImuReading | undefined {
  const [name = '', ...cells] = packet.toString('latin1', 1, packet.indexOf('*')).split(',')
  const line = LINES.get(name)
  if (!line) return undefined
  const vector = (start: number): Vec3 => vectorAt((at) => parseFloat(cells[at] ?? ''), start, 1)
  const output = { name: `$${name}`, rank: line.rank }
  return { output, stamp: 0, accelMps2: vector(line.accelAt), gyroRadS: vector(line.accelAt + 3), arrivalS }
}

/** A VectorNav's binary packets and ASCII lines, which may come mixed. */
export class VectorNavDecoder implements ImuDecoder {
  readonly resume = Buffer.from('$VNASY,1*4E\r\n')
  problem: string | undefined
  readonly #framer = new Framer(measure)

  get damaged(): number {
    return this.#framer.damaged
  }

  restart(): void {
    this.#framer.restart()
  }

  push(bytes: Buffer, arrivalS: number): ImuReading[] {
    return this.#framer.push(bytes).flatMap((packet) => {
      const reading = (packet[0] === BINARY_SYNC ? readBinary : readLine)(packet, arrivalS)
      if (reading) return [reading]
      this.problem =
        'the VectorNav is not set to send acceleration and turn rate. Send it $VNWRG,06,0*6C and ' +
        '$VNWRG,75,1,4,05,0001,000C*2A, or choose those outputs in its Control Center'
      return []
    })
  }
}
