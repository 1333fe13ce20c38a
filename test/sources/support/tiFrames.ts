import { u32 } from './containers.ts'
import { pointsOf } from './rig.ts'

export const f32 = (...values) => Buffer.from(Float32Array.from(values).buffer)
export const i16 = (...values) => Buffer.from(Int16Array.from(values).buffer)

export function tiPacket(
  frameNumber,
  count,
  tlvs,
  { cycles = frameNumber * 20e6, subFrame = 0, version = 0x03060000 } = {},
) {
  const body = Buffer.concat(tlvs.flatMap(([type, payload]) => [u32(type, payload.length), payload]))
  const length = Math.ceil((40 + body.length) / 32) * 32
  const header = u32(
    0x03040102,
    0x07080506,
    version,
    length,
    0xa6843,
    frameNumber,
    cycles,
    count,
    tlvs.length,
    subFrame,
  )
  return Buffer.concat([header, body, Buffer.alloc(length - 40 - body.length, 0xbe)])
}

/** As the out-of-box demo sends a scan, with a range profile between the parts that matter. */
export function tiFrame(scan, frameNumber, options = {}) {
  const points = pointsOf(scan)
  const tlvs = [
    [1, f32(...points.flatMap(({ x, y, z, doppler }) => [x, y, z, doppler]))],
    [2, Buffer.alloc(64, 9)],
    [7, i16(...points.flatMap(({ snr }) => [10 * snr, 500]))],
  ]
  return tiPacket(frameNumber, points.length, tlvs, options)
}
