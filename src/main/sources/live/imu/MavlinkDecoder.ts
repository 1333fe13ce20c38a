import {
  common,
  MavLinkPacketSignature,
  MavLinkProtocolV1,
  MavLinkProtocolV2,
  minimal,
  MSG_ID_MAGIC_NUMBER,
  x25crc,
  type MavLinkData,
} from 'node-mavlink'
import { clamp } from '../../../engine/math/statistics.ts'
import { scale } from '../../../engine/math/vec3.ts'
import { Framer, type Measure } from './Framer.ts'
import type { ImuDecoder, ImuReading } from './ImuDecoder.ts'

const CHECKSUM_BYTES = 2
const MILLI_G_MPS2 = 9.80665e-3
/** The accelerometer's and the gyroscope's bits in HIGHRES_IMU's `fields_updated`. */
const INERTIAL_FIELDS = 0x3f
const SCALED_IMUS = [common.ScaledImu, common.ScaledImu2, common.ScaledImu3]
/** At this many baud to a hertz, HIGHRES_IMU takes two thirds of the line. */
const BAUD_PER_HZ = 1152
/** An output with fewer messages than this between two polls has not been turned up. */
const STREAMING = 10

const [V1, V2] = [new MavLinkProtocolV1(), new MavLinkProtocolV2()]
type Protocol = typeof V1 | typeof V2

const protocolOf = (packet: Buffer): Protocol => (packet[0] === MavLinkProtocolV1.START_BYTE ? V1 : V2)

/**
 * In place of the library's splitter, which skips whatever looks like an unknown message: a start byte that recurs
 * in a steady reading can keep it out of step for good.
 */
const measure: Measure = (bytes, start, followsPacket) => {
  const version = [MavLinkProtocolV1, MavLinkProtocolV2].find(({ START_BYTE }) => START_BYTE === bytes[start])
  if (!version) return 'none'
  const rest = bytes.subarray(start)
  if (rest.length < version.PAYLOAD_OFFSET) return 'more'
  const { msgid, payloadLength, incompatibilityFlags } = protocolOf(rest).header(rest)
  const crcExtra = MSG_ID_MAGIC_NUMBER[msgid]
  if (crcExtra === undefined && !followsPacket) return 'none'
  const checked = version.PAYLOAD_OFFSET + payloadLength + CHECKSUM_BYTES
  const isSigned = incompatibilityFlags & MavLinkProtocolV2.IFLAG_SIGNED
  const length = checked + (isSigned ? MavLinkPacketSignature.SIGNATURE_LENGTH : 0)
  if (rest.length < length) return 'more'
  if (crcExtra === undefined) return length
  return x25crc(rest.subarray(0, checked), 1, CHECKSUM_BYTES, crcExtra) === protocolOf(rest).crc(rest)
    ? length
    : 'none'
}

/** An autopilot's IMU, which has to be asked for. Headers, checksums and messages are node-mavlink's. */
export class MavlinkDecoder implements ImuDecoder {
  problem: string | undefined
  readonly #rateHz: number
  readonly #framer = new Framer(measure)
  #autopilot: { system: number; component: number; protocol: Protocol } | undefined
  #readings = 0
  #requests = 0
  #sequence = 0

  constructor(baud: number) {
    this.#rateHz = clamp(baud / BAUD_PER_HZ, 25, 200)
  }

  get damaged(): number {
    return this.#framer.damaged
  }

  restart(): void {
    this.#framer.restart()
    this.#autopilot = undefined
    this.#readings = this.#requests = 0
  }

  push(bytes: Buffer, arrivalS: number): ImuReading[] {
    const readings = this.#framer.push(bytes).flatMap((packet) => this.#read(packet, arrivalS) ?? [])
    this.#readings += readings.length
    return readings
  }

  poll(): Uint8Array[] {
    const isStreaming = this.#readings >= STREAMING
    this.#readings = 0
    if (!this.#autopilot) {
      // PX4 stays silent on USB until it hears a heartbeat. Not a ground station's, whose loss can be a failsafe.
      const fields = {
        type: minimal.MavType.GENERIC,
        autopilot: minimal.MavAutopilot.INVALID,
        mavlinkVersion: 3,
      }
      return [this.#packet(Object.assign(new minimal.Heartbeat(), fields), V1)]
    }
    if (isStreaming && this.#requests > 0) return []
    // Not every autopilot has the better message, and one that restarts forgets what it was asked.
    const { MSG_ID } = this.#requests++ % 2 === 0 ? common.HighresImu : common.ScaledImu
    const { system, component, protocol } = this.#autopilot
    const command = new common.SetMessageIntervalCommand(system, component)
    command.messageId = MSG_ID
    command.interval = Math.round(1e6 / this.#rateHz)
    return [this.#packet(command, protocol)]
  }

  #packet(message: MavLinkData, protocol: Protocol): Buffer {
    return protocol.serialize(message, this.#sequence++ & 0xff)
  }

  #read(packet: Buffer, arrivalS: number): ImuReading | undefined {
    const protocol = protocolOf(packet)
    const { msgid, sysid, compid } = protocol.header(packet)
    const from = `from system ${sysid}, component ${compid}`
    this.problem =
      'the autopilot sends neither HIGHRES_IMU nor SCALED_IMU, though asked to. Turn one on for this port'
    if (msgid === minimal.Heartbeat.MSG_ID) {
      const { autopilot } = protocol.data(protocol.payload(packet), minimal.Heartbeat)
      if (autopilot !== minimal.MavAutopilot.INVALID)
        this.#autopilot ??= { system: sysid, component: compid, protocol }
    }
    if (msgid === common.HighresImu.MSG_ID) {
      const imu = protocol.data(protocol.payload(packet), common.HighresImu)
      const updated: number = imu.fieldsUpdated
      if (updated !== 0 && !(updated & INERTIAL_FIELDS)) return undefined
      return {
        output: {
          name: `HIGHRES_IMU ${imu.id} ${from}`,
          rank: imu.id / 256,
          clock: { name: 'time_usec', unitS: 1e-6 },
        },
        stamp: Number(imu.timeUsec),
        gyroRadS: [imu.xgyro, imu.ygyro, imu.zgyro],
        accelMps2: [imu.xacc, imu.yacc, imu.zacc],
        arrivalS,
      }
    }
    const index = SCALED_IMUS.findIndex(({ MSG_ID }) => MSG_ID === msgid)
    const type = SCALED_IMUS[index]
    if (!type) return undefined
    const imu = protocol.data(protocol.payload(packet), type)
    return {
      output: {
        name: `${type.MSG_NAME} ${from}`,
        rank: 1 + index,
        clock: { name: 'time_boot_ms', unitS: 1e-3 },
      },
      stamp: imu.timeBootMs,
      gyroRadS: scale([imu.xgyro, imu.ygyro, imu.zgyro], 1e-3),
      accelMps2: scale([imu.xacc, imu.yacc, imu.zacc], MILLI_G_MPS2),
      arrivalS,
    }
  }
}
