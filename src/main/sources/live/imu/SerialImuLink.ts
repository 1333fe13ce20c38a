import type { SerialImuRequest } from '../../../../shared/liveSchema.ts'
import type { Notes } from '../../Notes.ts'
import { MAPPED } from '../Channel.ts'
import type { Connection } from '../Connection.ts'
import type { Write } from '../Line.ts'
import { networkLine } from '../networkLine.ts'
import { SerialLink } from '../SerialLink.ts'
import { Port } from '../serialPort.ts'
import { PacedClock } from '../time/PacedClock.ts'
import { POLL_S, type ImuDecoder, type ImuOutput, type ImuReading } from './ImuDecoder.ts'
import { LineDecoder } from './LineDecoder.ts'
import { MavlinkDecoder } from './MavlinkDecoder.ts'
import { VectorNavDecoder } from './VectorNavDecoder.ts'
import { XsensDecoder } from './XsensDecoder.ts'

const USUAL_BAUD = 115_200
/** As good as no limit on the rate. */
const NETWORK_BAUD = Infinity
/** Long enough for an autopilot to be heard, asked for a stream, and asked for another. */
const CHOOSING_S = 3

const PACKETS = {
  vectornav: 'a VectorNav packet',
  xsens: 'an Xsens message',
  mavlink: 'a MAVLink message',
  csv: 'a line of six or more numbers',
}

/** Clocks count in powers of ten of a second; anything else is a counter of samples. */
function roundUnitS(measuredS: number): number {
  const power = 10 ** Math.round(Math.log10(measuredS))
  return Math.abs(measuredS / power - 1) < 0.03 ? power : measuredS
}

/** The best of those that come at least half as often as the fastest. */
function bestOutput(readings: readonly ImuReading[]): ImuOutput | undefined {
  const tallies = new Map<string, { output: ImuOutput; count: number }>()
  for (const { output } of readings)
    tallies.set(output.name, { output, count: 1 + (tallies.get(output.name)?.count ?? 0) })
  const byCount = [...tallies.values()].sort((a, b) => b.count - a.count)
  const frequent = byCount.filter(({ count }) => 2 * count >= (byCount[0]?.count ?? 0))
  return frequent.sort((a, b) => a.output.rank - b.output.rank)[0]?.output
}

/** An IMU on a serial port, or on UDP or TCP. Of the outputs that it sends, one is chosen and kept to. */
export class SerialImuLink extends SerialLink {
  readonly format: SerialImuRequest['kind']
  readonly #decoder: ImuDecoder
  #output: ImuOutput | undefined
  /** What has come since the chosen output last did. */
  #others: ImuReading[] = []

  constructor(request: SerialImuRequest, notes: Notes) {
    super('imu', networkLine(request) ?? new Port(request.port, request.baud ?? USUAL_BAUD), notes)
    this.format = request.kind
    this.#decoder = this.#newDecoder(request)
    this.channel.hint = `Nothing comes from the IMU. Check ${this.port.checks}, and that it is set to send.`
  }

  origins() {
    const { name: type = this.format, clock } = this.#output ?? {}
    const times = clock
      ? `the IMU's ${clock.name} stamps, ${MAPPED}`
      : "arrival times on this computer's clock, with bursts spread evenly"
    return { imu: { name: this.location, type, clock: times } }
  }

  async connect(connection: Connection): Promise<void> {
    const decoder = this.#decoder
    decoder.restart()
    let isSilent = true
    let write: Write = () => undefined
    write = await this.listen(connection, (bytes, arrivalS) => {
      isSilent = false
      const damagedBefore = decoder.damaged
      const readings = decoder.push(bytes, arrivalS)
      this.noteDamage(decoder.damaged - damagedBefore)
      for (const reading of readings) this.#take(reading)
      for (const reply of decoder.replies?.() ?? []) write(reply)
    })
    connection.every(POLL_S, () => {
      for (const packet of decoder.poll?.() ?? []) write(packet)
      if (isSilent && decoder.resume) write(decoder.resume)
      isSilent = true
    })
    connection.onEnd(() => this.flush())
    this.watch(connection)
  }

  flush(): void {
    if (!this.#output) this.#choose()
    this.#others = []
  }

  protected problem(): string {
    const { baud } = this.port
    const checks = baud
      ? `the port, the kind of IMU and the baud rate (now ${baud})`
      : 'the port and the kind of IMU'
    return this.#decoder.problem ?? `none is ${PACKETS[this.format]}. Check ${checks}`
  }

  #newDecoder({ kind, fields = {} }: SerialImuRequest): ImuDecoder {
    switch (kind) {
      case 'vectornav':
        return new VectorNavDecoder()
      case 'xsens':
        return new XsensDecoder()
      case 'csv':
        return new LineDecoder(this.location, fields, this.notes)
      case 'mavlink':
        return new MavlinkDecoder(this.port.baud ?? NETWORK_BAUD, this.notes)
    }
  }

  #take(reading: ImuReading): void {
    const { output, stamp, gyroRadS, accelMps2, arrivalS } = reading
    if (![...gyroRadS, ...accelMps2].every(Number.isFinite)) {
      this.noteDamage(1)
      return
    }
    this.channel.hear()
    if (output.name === this.#output?.name) {
      this.#others.length = 0
      this.channel.push({ kind: 'imu', timeS: stamp, gyroRadS, accelMps2 }, arrivalS)
      return
    }
    this.#others.push(reading)
    if (arrivalS - (this.#others[0] ?? reading).arrivalS >= CHOOSING_S) this.#choose()
  }

  #choose(): void {
    const readings = this.#others.splice(0)
    const output = bestOutput(readings)
    if (!output) return
    if (this.#output) {
      this.notes.add(
        'imu-output-changed',
        'warning',
        `The IMU on ${this.location} stopped sending ${this.#output.name}, so ${output.name} is used from then on. ` +
          'Save its settings so that they outlast a restart, and run again.',
      )
    }
    this.#output = output
    const { clock } = output
    if (clock)
      this.channel.useDeviceClock((measuredS) => this.checkedUnitS(clock.unitS, measuredS, roundUnitS))
    else this.channel.useClock(new PacedClock())
    for (const reading of readings) if (reading.output.name === output.name) this.#take(reading)
  }
}
