import type { Vec3 } from '../../../../shared/math/vec3.ts'

export const POLL_S = 0.5

/** One of the outputs that a device may be sending side by side. */
export interface ImuOutput {
  name: string
  /** Of outputs at a similar rate, the lowest rank is used. */
  rank: number
  /** Left out if it has no stamps. Without `unitS`, the unit is found from the pace. */
  clock?: { name: string; unitS?: number }
}

export interface ImuReading {
  output: ImuOutput
  /** In the clock's unit, and already unwrapped. */
  stamp: number
  gyroRadS: Vec3
  accelMps2: Vec3
  arrivalS: number
}

/** Turns a serial IMU's bytes, in pieces of any size, into readings. It never throws on what it is fed. */
export interface ImuDecoder {
  /** How many packets have been left out as damaged. */
  readonly damaged: number
  /** Why there are no readings, with the remedy, if the packets themselves are sound. It continues "…, but ". */
  readonly problem: string | undefined
  push(bytes: Buffer, arrivalS: number): ImuReading[]
  /** The port was opened afresh. */
  restart(): void
  /** What to send to the device now, if it has to be asked for its data. Called every `POLL_S`. */
  poll?(): Uint8Array[]
  /** What to send at once, in answer to the bytes that were pushed. */
  replies?(): Uint8Array[]
  /** Sent while nothing comes, for a device that its maker's software leaves paused. It changes no setting. */
  readonly resume?: Uint8Array
}

export const vectorAt = (read: (offset: number) => number, start: number, size: number): Vec3 => [
  read(start),
  read(start + size),
  read(start + 2 * size),
]
