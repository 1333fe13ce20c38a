// Written from the makers' descriptions, sharing nothing with the decoders under test.

const float32 = (values, write) => {
  const bytes = Buffer.alloc(4 * values.length)
  values.forEach((value, i) => bytes[write](value, 4 * i))
  return bytes
}
export const floatsLE = (...values) => float32(values, 'writeFloatLE')
export const floatsBE = (...values) => float32(values, 'writeFloatBE')
export const u64 = (value) => Buffer.from(BigUint64Array.of(BigInt(Math.round(value))).buffer)
export const bigEndian = (value, size) => Buffer.from(value.toString(16).padStart(2 * size, '0'), 'hex')
const u16 = (value) => bigEndian(value, 2).reverse()

/** In the form in which VectorNav's manual gives it. */
function vectorNavCrc(bytes) {
  return bytes.reduce((crc, byte) => {
    crc = (((crc >> 8) | (crc << 8)) & 0xffff) ^ byte
    crc ^= (crc & 0xff) >> 4
    crc ^= (crc << 12) & 0xffff
    return crc ^ ((crc & 0xff) << 5)
  }, 0)
}

export function vectorNavPacket(groups, fieldMasks, ...payload) {
  const body = Buffer.concat([Buffer.of(groups), ...fieldMasks.map(u16), ...payload])
  return Buffer.concat([Buffer.of(0xfa), body, bigEndian(vectorNavCrc(body), 2)])
}

export const vectorNavBinary = ({ gyroRadS, accelMps2 }, deviceS) =>
  vectorNavPacket(0x05, [0x0001, 0x000c], u64(1e9 * deviceS), floatsLE(...accelMps2, ...gyroRadS))

export function vectorNavLine(body, { crc = false } = {}) {
  const bytes = Buffer.from(body)
  const check = crc ? bigEndian(vectorNavCrc(bytes), 2) : Buffer.of(bytes.reduce((a, b) => a ^ b))
  return Buffer.from(`$${body}*${check.toString('hex').toUpperCase()}\r\n`)
}

const signed = (value) => (value < 0 ? '' : '+') + value.toFixed(6)
export const vectorNavYmr = ({ gyroRadS, accelMps2 }) =>
  vectorNavLine(['VNYMR', ...[10, 20, 30, 0.2, 0.1, 0.4, ...accelMps2, ...gyroRadS].map(signed)].join(','))

/** `items` are `[data id, bytes]`. */
export function xsensMessage(items, id = 0x36) {
  const data = Buffer.concat(
    items.flatMap(([key, bytes]) => [bigEndian(key, 2), Buffer.of(bytes.length), bytes]),
  )
  const length =
    data.length < 255 ? Buffer.of(data.length) : Buffer.concat([Buffer.of(255), bigEndian(data.length, 2)])
  const body = Buffer.concat([Buffer.of(0xff, id), length, data])
  return Buffer.concat([Buffer.of(0xfa), body, Buffer.of(-body.reduce((a, b) => a + b) & 0xff)])
}

export const xsensData = ({ gyroRadS, accelMps2 }, deviceS, modulus = 2 ** 32) =>
  xsensMessage([
    [0x1020, bigEndian(7, 2)],
    [0x1060, bigEndian(Math.round(1e4 * deviceS) % modulus, 4)],
    [0x4020, floatsBE(...accelMps2)],
    [0x8020, floatsBE(...gyroRadS)],
  ])

const CRC_EXTRA = { 0: 50, 26: 170, 30: 39, 77: 143, 105: 93, 116: 76 }

function mavlinkPacket(id, payload, { v1 = false, system = 1, signed = false } = {}) {
  const sent = v1 ? payload : payload.subarray(0, Math.max(1, payload.findLastIndex(Boolean) + 1))
  const head = v1 ? [sent.length, 0, system, 1, id] : [sent.length, Number(signed), 0, 0, system, 1, id, 0, 0]
  const crc = [...head, ...sent, CRC_EXTRA[id]].reduce((sum, byte) => {
    sum ^= byte
    for (let bit = 0; bit < 8; bit++) sum = sum & 1 ? (sum >> 1) ^ 0x8408 : sum >> 1
    return sum
  }, 0xffff)
  return Buffer.concat([
    Buffer.of(v1 ? 0xfe : 0xfd, ...head),
    sent,
    u16(crc),
    Buffer.alloc(signed ? 13 : 0, 5),
  ])
}

/** Of a PX4 quadrotor, unless another `autopilot` is named. */
export const heartbeat = ({ autopilot = 12, ...options } = {}) =>
  mavlinkPacket(0, Buffer.of(0, 0, 0, 0, 2, autopilot, 0, 3, 3), options)

/** One of the many messages that are of no use here. */
export const attitude = () => mavlinkPacket(30, floatsLE(0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6))

/** The answer to SET_MESSAGE_INTERVAL, for the system that asked. */
export const commandAck = (result, target = 254) =>
  mavlinkPacket(77, Buffer.concat([u16(511), Buffer.of(result, 0, 0, 0, 0, 0, target, 1)]))

export function highresImu({ gyroRadS, accelMps2 }, deviceS, { imu = 0, updated = 0x3f, ...options } = {}) {
  const values = floatsLE(...accelMps2, ...gyroRadS, 0, 0, 0, 0, 0, 0, 0)
  return mavlinkPacket(
    105,
    Buffer.concat([u64(1e6 * deviceS), values, u16(updated), Buffer.of(imu)]),
    options,
  )
}

export function scaledImu({ gyroRadS, accelMps2 }, deviceS, { id = 26, ...options } = {}) {
  const milli = [...accelMps2.map((a) => a / 9.80665), ...gyroRadS, 0, 0, 0].map((value) =>
    Math.round(1000 * value),
  )
  const parts = [Uint32Array.of(Math.round(1000 * deviceS)), Int16Array.from(milli)]
  return mavlinkPacket(id, Buffer.concat(parts.map(({ buffer }) => Buffer.from(buffer))), options)
}

/** As an Arduino sketch prints it: `micros()`, which wraps, and then the accelerometer first. */
export const csvLine = ({ gyroRadS, accelMps2 }, deviceS) =>
  Buffer.from(
    `${Math.round(1e6 * deviceS) % 2 ** 32},${[...accelMps2, ...gyroRadS].map((v) => v.toFixed(6))}\r\n`,
  )
