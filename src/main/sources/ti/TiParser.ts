import { POINT_STRIDE } from '../../engine/samples.ts'
import { TI_MAGIC } from '../files/fileKind.ts'
import { LIMITS } from '../limits.ts'
import { pointsOf } from './tlvs.ts'

const HEADER_BYTES = 40
/** No TI radar sees this far or this fast: such a value is a damaged one. */
const MAX_MAGNITUDE = 2000

export const TI_FIELDS = ['x', 'y', 'z', 'doppler', 'snr']
/** With the remedy, for a frame whose `points` are undefined. */
export const NO_KNOWN_POINTS =
  'no point cloud in a known layout. Use the out-of-box demo of SDK 3 or later, with "guiMonitor -1 1 0 0 0 0 0"'

export interface TiFrame {
  /** Counts frame starts, so it serves as a clock. */
  frameNumber: number
  subFrame: number
  /** A 32-bit counter, nominally at 200 MHz, read after processing. */
  cpuCycles: number
  /** The SDK's major version. */
  sdk: number
  /** As in `RadarScan`; x right, y forward, z up. Undefined if the frame has points, but in no known layout. */
  points: Float32Array | undefined
}

function parseFrame(packet: Buffer): TiFrame | undefined {
  const frame = {
    frameNumber: packet.readUInt32LE(20),
    // The xWRL6432's demo has no sub-frames, and writes −1.
    subFrame: Math.max(0, packet.readInt32LE(36)),
    cpuCycles: packet.readUInt32LE(24),
    sdk: packet.readUInt8(11),
  }
  if (frame.sdk < 3) return { ...frame, points: undefined }
  const tlvs = new Map<number, Buffer>()
  let offset = HEADER_BYTES
  for (let left = packet.readUInt32LE(32); left > 0; left--) {
    const end = offset + 8 <= packet.length ? offset + 8 + packet.readUInt32LE(offset + 4) : Infinity
    if (end > packet.length) return undefined
    tlvs.set(packet.readUInt32LE(offset), packet.subarray(offset + 8, end))
    offset = end
  }
  const points = pointsOf(tlvs, packet.readUInt32LE(28))
  if (points === 'damaged') return undefined
  const sound = points?.every(
    (value, i) => Math.abs(value) < MAX_MAGNITUDE || (i % POINT_STRIDE === 4 && Number.isFinite(value)),
  )
  return sound === false ? undefined : { ...frame, points }
}

/** A frame that lost a few bytes ends in the first bytes of the next. */
const magicBegunAtEnd = (packet: Buffer): number =>
  [7, 6, 5, 4, 3, 2, 1].find((count) => packet.subarray(-count).equals(TI_MAGIC.subarray(0, count))) ?? 0

/**
 * The data port of a TI mmWave demo (SDK 3 and later), in pieces of any size. The stream has no checksum, so a
 * frame counts as damaged if its parts do not add up, or if the next one starts within it.
 */
export class TiParser {
  damagedFrames = 0
  /** Bytes that belonged to no frame. */
  skippedBytes = 0
  #buffer = Buffer.alloc(1 << 12)
  #length = 0
  /** Up to here, the frame at the start of the buffer is known to hold no magic word. */
  #searched = 0

  /** Whether a frame has begun and not yet ended. */
  get midFrame(): boolean {
    return this.#length >= TI_MAGIC.length
  }

  push(piece: Uint8Array): TiFrame[] {
    if (this.#length + piece.length > this.#buffer.length) {
      this.#buffer = Buffer.concat([this.#buffer], 2 * (this.#length + piece.length))
    }
    this.#buffer.set(piece, this.#length)
    let bytes = this.#buffer.subarray(0, this.#length + piece.length)
    const advance = (count: number) => {
      bytes = bytes.subarray(count)
      if (count > 0) this.#searched = 0
    }
    const frames: TiFrame[] = []
    for (;;) {
      const start = bytes.indexOf(TI_MAGIC)
      const skipped = start >= 0 ? start : Math.max(0, bytes.length - TI_MAGIC.length + 1)
      this.skippedBytes += skipped
      advance(skipped)
      if (start < 0 || bytes.length < HEADER_BYTES) break
      const length = bytes.readUInt32LE(12)
      const packet = bytes.subarray(0, length)
      const sized = length >= HEADER_BYTES && length <= LIMITS.tiPacketBytes
      const span = bytes.subarray(0, length + TI_MAGIC.length - 1)
      const intact = sized && !span.includes(TI_MAGIC, Math.max(1, this.#searched - TI_MAGIC.length))
      this.#searched = packet.length
      if (intact && packet.length < length) break
      const frame = intact ? parseFrame(packet) : undefined
      if (frame) frames.push(frame)
      else this.damagedFrames++
      advance(frame ? length - magicBegunAtEnd(packet) : TI_MAGIC.length)
    }
    if (bytes.byteOffset !== this.#buffer.byteOffset) bytes.copy(this.#buffer)
    this.#length = bytes.length
    return frames
  }
}
