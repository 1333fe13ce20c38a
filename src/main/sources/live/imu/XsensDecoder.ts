import type { Vec3 } from '../../../../shared/math/vec3.ts'
import { unwrapper } from '../../fields/timeUnits.ts'
import { Framer, type Measure } from './Framer.ts'
import { vectorAt, type ImuDecoder, type ImuOutput, type ImuReading } from './ImuDecoder.ts'

const [PREAMBLE, BUS, EXTENDED_LENGTH, MAX_LENGTH] = [0xfa, 0xff, 0xff, 2048]
const [MT_DATA, MT_DATA_2] = [0x32, 0x36]
const SAMPLE_TIME_FINE = 0x1060
const FINE_CLOCK = { name: 'SampleTimeFine', unitS: 1e-4 }

const OUTPUTS = [
  { name: 'MTData2', accel: 0x4020, gyro: 0x8020 },
  { name: 'MTData2 high rate', accel: 0x4040, gyro: 0x8040 },
]

/** By the two lowest bits of a data identifier: a float, fixed point 12.20 and 16.32, and a double. */
const NUMBERS: [size: number, read: (bytes: Buffer, at: number) => number][] = [
  [4, (bytes, at) => bytes.readFloatBE(at)],
  [4, (bytes, at) => bytes.readInt32BE(at) / 2 ** 20],
  [6, (bytes, at) => bytes.readUInt32BE(at) / 2 ** 32 + bytes.readInt16BE(at + 4)],
  [8, (bytes, at) => bytes.readDoubleBE(at)],
]

const dataStart = (bytes: Buffer, start: number) => start + (bytes[start + 3] === EXTENDED_LENGTH ? 6 : 4)

const measure: Measure = (bytes, start) => {
  if (bytes[start] !== PREAMBLE || (bytes[start + 1] ?? BUS) !== BUS) return 'none'
  const data = dataStart(bytes, start)
  if (data > bytes.length) return 'more'
  const length = bytes.readUIntBE(data === start + 4 ? start + 3 : start + 4, data === start + 4 ? 1 : 2)
  if (length > MAX_LENGTH) return 'none'
  const end = data + length + 1
  if (end > bytes.length) return 'more'
  if (bytes.subarray(start + 1, end).reduce((sum, byte) => sum + byte, 0) % 256 !== 0) return 'none'
  // One damaged frame in 256 passes so short a checksum, and would swallow the sound ones within it.
  const isPlausible = bytes[start + 2] !== MT_DATA_2 || itemsOf(bytes.subarray(data, end - 1))
  return isPlausible ? end - start : 'none'
}

type Items = Map<number, { format: number; value: Buffer }>

/** Undefined if the items do not fill the data exactly. */
function itemsOf(data: Buffer): Items | undefined {
  const items: Items = new Map()
  let at = 0
  while (at + 3 <= data.length) {
    const [id, end] = [data.readUInt16BE(at), at + 3 + data.readUInt8(at + 2)]
    items.set(id & 0xfff0, { format: id & 3, value: data.subarray(at + 3, end) })
    at = end
  }
  return at === data.length ? items : undefined
}

function vectorIn(items: Items, id: number): Vec3 | undefined {
  const item = items.get(id)
  const [size, read] = (item && NUMBERS[item.format]) ?? []
  return size && read && item?.value.length === 3 * size
    ? vectorAt((at) => read(item.value, at), 0, size)
    : undefined
}

/** An Xsens MTi's MTData2 messages. */
export class XsensDecoder implements ImuDecoder {
  /** GoToMeasurement. */
  readonly resume = Buffer.of(PREAMBLE, BUS, 0x10, 0, 0xf1)
  problem: string | undefined
  readonly #framer = new Framer(measure)
  #unwrap = unwrapper()
  /** The two sensors may come in separate messages and at different rates: a reading waits for both. */
  #halves = new Map<number, Vec3>()

  get damaged(): number {
    return this.#framer.damaged
  }

  restart(): void {
    this.#framer.restart()
    this.#halves.clear()
  }

  push(bytes: Buffer, arrivalS: number): ImuReading[] {
    return this.#framer.push(bytes).flatMap((frame) => {
      if (frame[2] === MT_DATA || frame[2] === MT_DATA_2) {
        this.problem =
          'the Xsens is not set to send Acceleration and Rate of Turn as MTData2. Choose those two and ' +
          'Sample Time Fine in MT Manager; free acceleration and the delta values will not do'
      }
      const items = frame[2] === MT_DATA_2 && itemsOf(frame.subarray(dataStart(frame, 0), -1))
      return items ? this.#read(items, arrivalS) : []
    })
  }

  #read(items: Items, arrivalS: number): ImuReading[] {
    const fine = items.get(SAMPLE_TIME_FINE)?.value
    const ticks = fine?.length === 4 ? fine.readUInt32BE() : undefined
    const stamp = ticks === undefined ? 0 : ticks + this.#unwrap(ticks)
    return OUTPUTS.flatMap(({ name, accel, gyro }, rank) => {
      const [accelMps2, gyroRadS] = [accel, gyro].map((id) => {
        const vector = vectorIn(items, id)
        if (vector) this.#halves.set(id, vector)
        return this.#halves.get(id)
      })
      if (!accelMps2 || !gyroRadS) return []
      this.#halves.delete(accel)
      this.#halves.delete(gyro)
      const output: ImuOutput =
        ticks === undefined
          ? { name: `${name} without time`, rank: rank + 2 }
          : { name, rank, clock: FINE_CLOCK }
      return [{ output, stamp, gyroRadS, accelMps2, arrivalS }]
    })
  }
}
