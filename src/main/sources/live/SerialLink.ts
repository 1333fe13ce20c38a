import { counted } from '../../../shared/figures.ts'
import type { StreamOrigin } from '../../../shared/origin.ts'
import type { Sensor } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import type { PerSensor } from '../Input.ts'
import type { Notes } from '../Notes.ts'
import { Channel } from './Channel.ts'
import type { Connection } from './Connection.ts'
import type { Line, Receive } from './Line.ts'
import type { Link } from './Link.ts'

/** A port that has sent for this long, and never a sample, is the wrong port or is set up wrongly. */
const PATIENCE_S = 8
/** Beyond what any oscillator is off by. */
const WRONG_RATE = 0.05

/** What the links to a sensor that sends a stream of bytes have in common. */
export abstract class SerialLink implements Link {
  abstract readonly format: string
  readonly location: string
  readonly channels: Channel[]
  protected readonly channel: Channel
  protected readonly port: Line
  protected readonly notes: Notes
  #bytes = 0

  constructor(sensor: Sensor, port: Line, notes: Notes) {
    this.location = port.name
    this.channel = new Channel(sensor, port.name, notes)
    this.channels = [this.channel]
    this.port = port
    this.notes = notes
  }

  abstract origins(): PerSensor<StreamOrigin>
  abstract connect(connection: Connection): Promise<void>
  /** Why the bytes give no samples, and the remedy. It continues "Data come from PORT, but ". */
  protected abstract problem(): string

  protected listen(connection: Connection, receive: Receive) {
    return this.port.open(connection, (bytes, arrivalS) => {
      this.#bytes += bytes.length
      receive(bytes, arrivalS)
    })
  }

  /** From now on the device is expected to send. */
  protected watch(connection: Connection): void {
    this.port.watch(connection, () => this.#bytes)
    const quietHint = this.channel.hint
    let [last, busyS] = [this.#bytes, 0]
    connection.onEnd(() => (this.channel.hint = quietHint))
    connection.every(1, () => {
      const isBusy = this.#bytes > last
      last = this.#bytes
      this.channel.hint = isBusy ? `Data come from ${this.location}, but ${this.problem()}.` : quietHint
      if (isBusy && ++busyS >= PATIENCE_S && !this.channel.hasHeard) throw new UserError(this.channel.hint)
    })
  }

  /** Opening a port in mid-stream cuts a packet, which is no fault: only what follows a sound one counts. */
  protected noteDamage(count: number): void {
    if (count === 0 || !this.channel.hasHeard) return
    const describe = (total: number) =>
      `Left out ${counted(total, 'damaged packet')} from ${this.location}. If that is many, check the cable, and ` +
      'raise the baud rate or send fewer outputs.'
    this.notes.tally('damaged-messages', 'warning', this.location, describe, count)
  }

  /** The seconds to a unit of the device's clock: as stated, unless its arrivals plainly say otherwise. */
  protected checkedUnitS(
    statedS: number | undefined,
    measuredS: number | undefined,
    round: (measuredS: number) => number,
  ): number | undefined {
    if (measuredS === undefined) return statedS
    if (statedS === undefined) return round(measuredS)
    if (Math.abs(measuredS / statedS - 1) < WRONG_RATE) return statedS
    this.notes.add(
      'clock-rate',
      'warning',
      `The clock of the device on ${this.location} runs at ${(statedS / measuredS).toFixed(2)} times its stated ` +
        'rate, so its rate was taken from the arrival of its data. Check its settings, and that the baud rate can carry them.',
    )
    return round(measuredS)
  }
}
