import {
  common,
  MavLinkPacketSplitter,
  MavLinkProtocolV1,
  MavLinkProtocolV2,
  minimal,
  type MavLinkData,
} from 'node-mavlink'
import { clamp } from '../../../engine/math/statistics.ts'
import { scale } from '../../../engine/math/vec3.ts'
import type { ImuDecoder, ImuReading } from './ImuDecoder.ts'

const MAX_PACKET_BYTES = 280
const MILLI_G_MPS2 = 9.80665e-3
/** The accelerometer's and the gyroscope's bits in HIGHRES_IMU's `fields_updated`. */
const INERTIAL_FIELDS = 0x3f
const SCALED_IMUS = [common.ScaledImu, common.ScaledImu2, common.ScaledImu3]
/** At this many baud to a hertz, HIGHRES_IMU takes two thirds of the line. */
const BAUD_PER_HZ = 1152
/** An output with fewer messages than this between two polls has not been turned up. */
const STREAMING = 10

/** An autopilot's IMU, which has to be asked for. Framing and checksums are node-mavlink's. */
export class MavlinkDecoder implements ImuDecoder {
  damaged = 0
  problem: string | undefined
  readonly #rateHz: number
  readonly #protocols = { v1: new MavLinkProtocolV1(), v2: new MavLinkProtocolV2() }
  #splitter = new MavLinkPacketSplitter()
  #sinceStartByte = Infinity
  #autopilot: { system: number; component: number; protocol: 'v1' | 'v2' } | undefined
  #readings = 0
  #requests = 0
  #sequence = 0

  constructor(baud: number) {
    this.#rateHz = clamp(baud / BAUD_PER_HZ, 25, 200)
  }

  restart(): void {
    this.#splitter = new MavLinkPacketSplitter()
    this.#autopilot = undefined
    this.#readings = this.#requests = 0
  }

  push(bytes: Buffer, arrivalS: number): ImuReading[] {
    // The splitter hoards bytes for as long as none of them could start a packet.
    const last = Math.max(bytes.lastIndexOf(MavLinkProtocolV1.START_BYTE), bytes.lastIndexOf(MavLinkProtocolV2.START_BYTE))
    if (last < 0 && this.#sinceStartByte > MAX_PACKET_BYTES) return []
    this.#sinceStartByte = last < 0 ? this.#sinceStartByte + bytes.length : bytes.length - last
    this.#splitter.write(bytes)
    const readings: ImuReading[] = []
    for (let next: unknown; (next = this.#splitter.read());) {
      const reading = this.#read((next as { buffer: Buffer }).buffer, arrivalS)
      if (reading) readings.push(reading)
    }
    this.damaged += this.#splitter.invalidPackages
    this.#splitter.resetInvalidPackagesCount()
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
      return [this.#packet(Object.assign(new minimal.Heartbeat(), fields), 'v1')]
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

  #packet(message: MavLinkData, protocol: 'v1' | 'v2'): Buffer {
    return this.#protocols[protocol].serialize(message, this.#sequence++ & 0xff)
  }

  #read(packet: Buffer, arrivalS: number): ImuReading | undefined {
    const version = packet[0] === MavLinkProtocolV1.START_BYTE ? 'v1' : 'v2'
    const protocol = this.#protocols[version]
    const { msgid, sysid, compid } = protocol.header(packet)
    const from = `from system ${sysid}, component ${compid}`
    this.problem =
      'the autopilot sends neither HIGHRES_IMU nor SCALED_IMU, though asked to. Turn one on for this port'
    if (msgid === minimal.Heartbeat.MSG_ID) {
      const { autopilot } = protocol.data(protocol.payload(packet), minimal.Heartbeat)
      if (autopilot !== minimal.MavAutopilot.INVALID)
        this.#autopilot ??= { system: sysid, component: compid, protocol: version }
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
