import type { SerialImuRequest } from '../../../../shared/liveSchema.ts'
import type { Notes } from '../../Notes.ts'
import { MAPPED } from '../Channel.ts'
import type { Connection } from '../Connection.ts'
import { SerialLink } from '../SerialLink.ts'
import { Port } from '../serialPort.ts'
import { PacedClock } from '../time/PacedClock.ts'
import type { ImuDecoder, ImuOutput, ImuReading } from './ImuDecoder.ts'
import { LineDecoder } from './LineDecoder.ts'
import { VectorNavDecoder } from './VectorNavDecoder.ts'
import { XsensDecoder } from './XsensDecoder.ts'

const USUAL_BAUD = 115_200
const POLL_S = 0.5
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

/** An IMU on a serial port. Of the outputs that it sends, one is chosen and kept to. */
export class SerialImuLink extends SerialLink {
  readonly format: SerialImuRequest['kind']
  readonly #request: SerialImuRequest
  #decoder: ImuDecoder | undefined
  #output: ImuOutput | undefined
  /** What has come since the chosen output last did. */
  #others: ImuReading[] = []

  constructor(request: SerialImuRequest, notes: Notes) {
    super('imu', new Port(request.port, request.baud ?? USUAL_BAUD), notes)
    this.format = request.kind
    this.#request = request
    this.channel.hint = 'Nothing comes from the IMU. Check its power and cable, and that it is set to send.'
  }

  origins() {
    const { name: type = this.format, clock } = this.#output ?? {}
    const times = clock
      ? `the IMU's ${clock.name} stamps, ${MAPPED}`
      : "arrival times on this computer's clock, with bursts spread evenly"
    return { imu: { name: this.location, type, clock: times } }
  }

  async connect(connection: Connection): Promise<void> {
    const decoder = (this.#decoder ??= await this.#newDecoder())
    decoder.restart()
    const write = await this.listen(connection, (bytes, arrivalS) => {
      const damagedBefore = decoder.damaged
      const readings = decoder.push(bytes, arrivalS)
      this.noteDamage(decoder.damaged - damagedBefore)
      for (const reading of readings) this.#take(reading)
    })
    connection.every(POLL_S, () => decoder.poll?.().forEach(write))
    connection.onEnd(() => this.flush())
    this.watch(connection)
  }

  flush(): void {
    if (!this.#output) this.#choose()
    this.#others = []
  }

  protected problem(): string {
    return (
      this.#decoder?.problem ??
      `none is ${PACKETS[this.format]}. Check the port, the kind of IMU and the baud rate (now ${this.port.baud})`
    )
  }

  async #newDecoder(): Promise<ImuDecoder> {
    switch (this.format) {
      case 'vectornav':
        return new VectorNavDecoder()
      case 'xsens':
        return new XsensDecoder()
      case 'csv':
        return new LineDecoder(this.location, this.#request.fields ?? {}, this.notes)
      case 'mavlink':
        // The message tables take a while to load.
        return new (await import('./MavlinkDecoder.ts')).MavlinkDecoder(this.port.baud)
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
