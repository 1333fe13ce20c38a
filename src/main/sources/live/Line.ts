import { LinkError, type Connection } from './Connection.ts'

/** A line that falls silent for this long is opened afresh; one that has sent nothing yet may still be booting. */
const SILENCE_S = { afterData: 3, fromStart: 10 }

export type Receive = (bytes: Buffer, arrivalS: number) => void
export type Write = (data: Uint8Array | string) => void

/** What carries a device's bytes: a serial port or a socket. */
export abstract class Line {
  /** Fit to be shown. */
  abstract readonly name: string
  /** What to look at when the device is silent. It continues "Check ". */
  abstract readonly checks: string
  /** Only a serial port has one. */
  readonly baud?: number

  /** Stays open until `connection` ends, and ends it if the device goes away. Gives a function that writes. */
  abstract open(connection: Connection, receive: Receive): Promise<Write>

  /** Ends `connection` once `count` stops rising: a reset or half-pulled device gives no other sign. */
  watch(connection: Connection, count: () => number): void {
    const atStart = count()
    let [last, quietS] = [atStart, 0]
    connection.every(0.5, () => {
      quietS = count() === last ? quietS + 0.5 : 0
      last = count()
      if (quietS < SILENCE_S[last > atStart ? 'afterData' : 'fromStart']) return
      throw new LinkError(`Nothing comes from the device on ${this.name}. Check ${this.checks}.`)
    })
  }
}
