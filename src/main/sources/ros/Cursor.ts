import { checkLimit } from '../limits.ts'
import { MalformedMessage } from './values.ts'

/** CDR's encapsulation kinds without parameter lists or delimiters, and the alignment that each stops at. */
const CDR_ALIGNMENT = new Map([
  [0x00, 8],
  [0x06, 4],
  [0x10, 4],
])

const MAX_VALUES_PER_BYTE = 8

/** Walks one serialised message. ROS 1 is packed and little-endian; CDR is aligned, in either byte order. */
export class Cursor {
  readonly view: DataView
  readonly littleEndian: boolean = true
  readonly #bytes: Uint8Array
  readonly #maxAlignment: number = 1
  #offset = 0
  #values = 0

  constructor(bytes: Uint8Array, encoding: 'ros1' | 'cdr') {
    this.#bytes = bytes
    if (encoding === 'cdr') {
      const kind = bytes[1] ?? 0xff
      const alignment = bytes[0] === 0 ? CDR_ALIGNMENT.get(kind & ~1) : undefined
      if (!alignment) throw new MalformedMessage('it is not plain CDR')
      this.#maxAlignment = alignment
      this.littleEndian = (kind & 1) === 1
      this.#bytes = bytes.subarray(4)
    }
    this.view = new DataView(this.#bytes.buffer, this.#bytes.byteOffset, this.#bytes.length)
  }

  get remaining(): number {
    return this.#bytes.length - this.#offset
  }

  /** Steps over `count` values of `size` bytes, and gives the offset of the first. */
  take(size: number, count = 1): number {
    if (count === 0) return this.#offset
    const mask = Math.min(size, this.#maxAlignment) - 1
    const start = (this.#offset + mask) & ~mask
    this.#offset = start + size * count
    if (this.#offset > this.#bytes.length) throw new MalformedMessage('it is shorter than its definition')
    return start
  }

  length(): number {
    const length = this.view.getUint32(this.take(4), this.littleEndian)
    if (length > this.remaining) throw new MalformedMessage('an array in it is longer than the message')
    return length
  }

  /** A view of the message's own bytes, not a copy. */
  bytes(count: number): Uint8Array {
    const start = this.take(1, count)
    return this.#bytes.subarray(start, start + count)
  }

  /** Bounds the work by the message's size, since values of empty types take up no bytes. */
  spend(values: number): void {
    this.#values += values
    if (this.#values > MAX_VALUES_PER_BYTE * (this.#bytes.length + 8)) {
      throw new MalformedMessage('its definition has more values than it has bytes')
    }
    checkLimit('valuesPerMessage', this.#values, 'The number of values in a message')
  }
}
