/** Of the bytes from `start`: a sound packet's length, or that it needs `more`, or is `none`. */
export type Measure = (bytes: Buffer, start: number, followsPacket: boolean) => number | 'more' | 'none'

/** Cuts a byte stream into packets. After damage it looks again from the very next byte, so no sound one is lost. */
export class Framer {
  /** Stretches of damage between sound packets. */
  damaged = 0
  readonly #measure: Measure
  #rest: Buffer = Buffer.alloc(0)
  #isInStep = false

  /** `measure` must bound the length for which it asks `more`. */
  constructor(measure: Measure) {
    this.#measure = measure
  }

  restart(): void {
    this.#rest = Buffer.alloc(0)
    this.#isInStep = false
  }

  push(piece: Buffer): Buffer[] {
    const bytes = Buffer.concat([this.#rest, piece])
    const packets: Buffer[] = []
    let start = 0
    while (start < bytes.length) {
      const length = this.#measure(bytes, start, this.#isInStep)
      if (length === 'more') break
      const isSound = typeof length === 'number'
      if (isSound) packets.push(bytes.subarray(start, start + length))
      else if (this.#isInStep) this.damaged++
      this.#isInStep = isSound
      start += isSound ? length : 1
    }
    this.#rest = bytes.subarray(start)
    return packets
  }
}
