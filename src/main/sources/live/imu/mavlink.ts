// The few messages of MAVLink 1 and 2 that an IMU link needs. Every library for it brings all dialects and a compiler.
import type { Measure } from './Framer.ts'

export interface MessageType {
  name: string
  id: number
  /** Stands for the message's layout, and is the last byte to go into its checksum. */
  crcExtra: number
  /** Of the payload, with the extensions that are read. */
  bytes: number
}

export const HEARTBEAT = { name: 'HEARTBEAT', id: 0, crcExtra: 50, bytes: 9 }
export const COMMAND_LONG = { name: 'COMMAND_LONG', id: 76, crcExtra: 152, bytes: 33 }
export const COMMAND_ACK = { name: 'COMMAND_ACK', id: 77, crcExtra: 143, bytes: 10 }
export const HIGHRES_IMU = { name: 'HIGHRES_IMU', id: 105, crcExtra: 93, bytes: 63 }
export const SCALED_IMU = { name: 'SCALED_IMU', id: 26, crcExtra: 170, bytes: 22 }
export const SCALED_IMUS: MessageType[] = [
  SCALED_IMU,
  { name: 'SCALED_IMU2', id: 116, crcExtra: 76, bytes: 22 },
  { name: 'SCALED_IMU3', id: 129, crcExtra: 46, bytes: 22 },
]
const TYPES = new Map<number, MessageType>(
  [HEARTBEAT, COMMAND_LONG, COMMAND_ACK, HIGHRES_IMU, ...SCALED_IMUS].map((type) => [type.id, type]),
)

/** Not 255: an autopilot takes that for its ground station, whose loss can be a failsafe. */
export const OWN = { system: 254, component: 1 }

const VERSIONS = {
  1: { start: 0xfe, headerBytes: 6, idBytes: 1 },
  2: { start: 0xfd, headerBytes: 10, idBytes: 3 },
}
export type Version = keyof typeof VERSIONS
const CHECKSUM_BYTES = 2
const SIGNATURE_BYTES = 13

export interface Packet {
  version: Version
  system: number
  component: number
  /** Undefined for a message that is not listed above. */
  type?: MessageType
  /** With the zeros put back that MAVLink 2 cuts from its end. */
  payload: Buffer
}

/** CRC-16/MCRF4XX, one byte further. */
function crcStep(crc: number, byte: number): number {
  const low = (byte ^ crc) & 0xff
  const mixed = (low ^ (low << 4)) & 0xff
  return (crc >> 8) ^ (mixed << 8) ^ (mixed << 3) ^ (mixed >> 4)
}

const crcOf = (bytes: Uint8Array) => bytes.reduce(crcStep, 0xffff)

function typeOf(packet: Buffer, version: Version): MessageType | undefined {
  const { headerBytes, idBytes } = VERSIONS[version]
  return TYPES.get(packet.readUIntLE(headerBytes - idBytes, idBytes))
}

const versionOf = (startByte: number | undefined) =>
  ([1, 2] as const).find((version) => VERSIONS[version].start === startByte)

/**
 * An unknown message can be checked only to eight bits, as having a checksum that some layout would give. That is
 * enough to stay in step but not to get into it, since a start byte can recur in every steady reading.
 */
export const measure: Measure = (bytes, start, followsPacket) => {
  const version = versionOf(bytes[start])
  if (!version) return 'none'
  const rest = bytes.subarray(start)
  const { headerBytes } = VERSIONS[version]
  if (rest.length < headerBytes) return 'more'
  const type = typeOf(rest, version)
  if (!type && !followsPacket) return 'none'
  const end = headerBytes + rest.readUInt8(1)
  const isSigned = version === 2 && rest.readUInt8(2) & 1
  const length = end + CHECKSUM_BYTES + (isSigned ? SIGNATURE_BYTES : 0)
  if (rest.length < length) return 'more'
  const [crc, stated] = [crcOf(rest.subarray(1, end)), rest.readUInt16LE(end)]
  if (type) return crcStep(crc, type.crcExtra) === stated ? length : 'none'
  for (let extra = 0; extra < 256; extra++) if (crcStep(crc, extra) === stated) return length
  return 'none'
}

/** Of a packet that `measure` found sound. */
export function unpack(packet: Buffer): Packet {
  const version = versionOf(packet[0]) ?? 2
  const { headerBytes, idBytes } = VERSIONS[version]
  const type = typeOf(packet, version)
  const sent = packet.subarray(headerBytes, headerBytes + packet.readUInt8(1))
  return {
    version,
    system: packet.readUInt8(headerBytes - idBytes - 2),
    component: packet.readUInt8(headerBytes - idBytes - 1),
    type,
    payload: Buffer.concat([sent], type?.bytes ?? 0),
  }
}

export function pack(type: MessageType, payload: Buffer, version: Version, sequence: number): Buffer {
  const sender = [sequence & 0xff, OWN.system, OWN.component]
  const header = version === 1 ? [...sender, type.id] : [0, 0, ...sender, type.id, 0, 0]
  const body = Buffer.of(payload.length, ...header, ...payload)
  const crc = crcStep(crcOf(body), type.crcExtra)
  return Buffer.of(VERSIONS[version].start, ...body, crc & 0xff, crc >> 8)
}
