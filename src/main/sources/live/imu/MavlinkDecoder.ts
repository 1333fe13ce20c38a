import { clamp } from '../../../../shared/math/statistics.ts'
import { scale } from '../../../../shared/math/vec3.ts'
import { Notes } from '../../Notes.ts'
import { Framer } from './Framer.ts'
import { POLL_S, vectorAt, type ImuDecoder, type ImuReading } from './ImuDecoder.ts'
import * as mavlink from './mavlink.ts'
import { StreamRequests, type StreamRequest } from './StreamRequests.ts'

const MILLI_G_MPS2 = 9.80665e-3
/** The accelerometer's and the gyroscope's bits in HIGHRES_IMU's `fields_updated`. */
const INERTIAL_FIELDS = 0x3f
/** At this many baud to a hertz, HIGHRES_IMU takes two thirds of the line. */
const BAUD_PER_HZ = 1152
const AMPLE_HZ = 100

const SET_MESSAGE_INTERVAL = 511
const RESULT = { accepted: 0, inProgress: 5 }
/** A heartbeat's `autopilot`, from a ground station, a camera or this program. */
const NO_AUTOPILOT = 8
const OWN_HEARTBEAT = Buffer.of(0, 0, 0, 0, 0, NO_AUTOPILOT, 0, 0, 3)

function imuReading(
  { type, payload, system, component }: mavlink.Packet,
  arrivalS: number,
): ImuReading | undefined {
  const from = `from system ${system}, component ${component}`
  if (type === mavlink.HIGHRES_IMU) {
    const [updated, id] = [payload.readUInt16LE(60), payload.readUInt8(62)]
    if (updated !== 0 && !(updated & INERTIAL_FIELDS)) return undefined
    const read = (at: number) => payload.readFloatLE(at)
    return {
      output: {
        name: `${type.name} ${id} ${from}`,
        rank: id / 256,
        clock: { name: 'time_usec', unitS: 1e-6 },
      },
      stamp: Number(payload.readBigUInt64LE(0)),
      accelMps2: vectorAt(read, 8, 4),
      gyroRadS: vectorAt(read, 20, 4),
      arrivalS,
    }
  }
  if (!type || !mavlink.SCALED_IMUS.includes(type)) return undefined
  const read = (at: number) => payload.readInt16LE(at)
  return {
    output: {
      name: `${type.name} ${from}`,
      rank: 1 + mavlink.SCALED_IMUS.indexOf(type),
      clock: { name: 'time_boot_ms', unitS: 1e-3 },
    },
    stamp: payload.readUInt32LE(0),
    accelMps2: scale(vectorAt(read, 4, 2), MILLI_G_MPS2),
    gyroRadS: scale(vectorAt(read, 10, 2), 1e-3),
    arrivalS,
  }
}

/** An autopilot's IMU, which has to be asked for. */
export class MavlinkDecoder implements ImuDecoder {
  readonly #wantedHz: number
  readonly #notes: Notes
  readonly #framer = new Framer(mavlink.measure)
  #requests: StreamRequests | undefined
  /** The first that was heard. It stays the same through a break. */
  #autopilot: Pick<mavlink.Packet, 'system' | 'component' | 'version'> | undefined
  #outgoing: Uint8Array[] = []
  #hasPackets = false
  #readings = 0
  #sequence = 0

  constructor(baud: number, notes = new Notes()) {
    this.#wantedHz = clamp(baud / BAUD_PER_HZ, 25, 200)
    this.#notes = notes
  }

  get damaged(): number {
    return this.#framer.damaged
  }

  get problem(): string | undefined {
    if (!this.#hasPackets) return undefined
    if (!this.#autopilot)
      return "no autopilot's heartbeat is among them. Check that the autopilot is on, and that its messages are passed on to here"
    const verb = this.#requests?.areAllRefused
      ? 'refuses to send HIGHRES_IMU or SCALED_IMU at any rate'
      : 'sends neither HIGHRES_IMU nor SCALED_IMU, though asked to'
    return `the autopilot ${verb}. Turn one on for this port`
  }

  restart(): void {
    this.#framer.restart()
    this.#requests = undefined
    this.#readings = 0
  }

  push(bytes: Buffer, arrivalS: number): ImuReading[] {
    const readings = this.#framer
      .push(bytes)
      .flatMap((packet) => this.#read(mavlink.unpack(packet), arrivalS) ?? [])
    this.#readings += readings.length
    return readings
  }

  poll(): Uint8Array[] {
    // PX4 stays silent on USB, and any autopilot on a UDP port of its own, until it hears from us.
    if (!this.#requests) this.#send(mavlink.HEARTBEAT, OWN_HEARTBEAT, 1)
    this.#ask(this.#requests?.poll(this.#readings, POLL_S))
    this.#readings = 0
    return this.replies()
  }

  replies(): Uint8Array[] {
    return this.#outgoing.splice(0)
  }

  #read(packet: mavlink.Packet, arrivalS: number): ImuReading | undefined {
    this.#hasPackets = true
    if (packet.type === mavlink.HEARTBEAT && packet.payload[5] !== NO_AUTOPILOT) this.#onHeartbeat(packet)
    if (packet.system !== (this.#autopilot ?? packet).system) return undefined
    if (packet.type === mavlink.COMMAND_ACK) this.#onAnswer(packet.payload)
    return imuReading(packet, arrivalS)
  }

  #onHeartbeat({ system, component, version }: mavlink.Packet): void {
    const used = (this.#autopilot ??= { system, component, version }).system
    if (system === used) this.#requests ??= new StreamRequests(1000 / this.#wantedHz)
    else {
      const message =
        `More than one autopilot sends on this link. The IMU of system ${used} is used, and not that of system ` +
        `${system}. If the radar is on the other one, switch this one off or give each a port of its own.`
      this.#notes.tally('several-autopilots', 'warning', '', () => message)
    }
  }

  #onAnswer(payload: Buffer): void {
    const [command, result, target] = [payload.readUInt16LE(0), payload[2], payload[8]]
    const isForUs = target === 0 || target === mavlink.OWN.system
    if (command !== SET_MESSAGE_INTERVAL || !isForUs || result === RESULT.inProgress) return
    this.#ask(this.#requests?.answered(result === RESULT.accepted))
    const lowered = this.#requests?.lowered
    if (!lowered) return
    const rateHz = Math.round(1000 / lowered.intervalMs)
    const message =
      `The autopilot refused to send its IMU at ${Math.round(this.#wantedHz)} Hz, and agreed to ${rateHz} Hz. ` +
      'For more on ArduPilot, raise SCHED_LOOP_RATE: messages can have up to 0.8 times that rate.'
    this.#notes.tally('imu-rate-refused', rateHz < AMPLE_HZ ? 'warning' : 'info', '', () => message)
  }

  #ask(request: StreamRequest | undefined): void {
    if (!request || !this.#autopilot) return
    const { system, component, version } = this.#autopilot
    const payload = Buffer.alloc(mavlink.COMMAND_LONG.bytes)
    payload.writeFloatLE(request.type.id, 0)
    payload.writeFloatLE(Math.round(1000 * request.intervalMs), 4)
    payload.writeUInt16LE(SET_MESSAGE_INTERVAL, 28)
    payload.set([system, component], 30)
    this.#send(mavlink.COMMAND_LONG, payload, version)
  }

  #send(type: mavlink.MessageType, payload: Buffer, version: mavlink.Version): void {
    this.#outgoing.push(mavlink.pack(type, payload, version, this.#sequence++))
  }
}
