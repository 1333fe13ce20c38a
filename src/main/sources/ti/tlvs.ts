import { POINT_STRIDE } from '../../engine/samples.ts'

const TLV = { points: 1, sideInfo: 7, compressed: 301, spherical: 1020 }
const SCALES_BYTES = 20

function gather(
  payload: Buffer,
  start: number,
  step: number,
  read: (at: number, index: number) => number[],
): Float32Array | 'damaged' {
  const count = (payload.length - start) / step
  if (!Number.isInteger(count) || count < 0) return 'damaged'
  const points = new Float32Array(count * POINT_STRIDE)
  for (let i = 0; i < count; i++) points.set(read(start + i * step, i), i * POINT_STRIDE)
  return points
}

/** The out-of-box demo: floats, with SNR in tenths of a decibel beside them. */
function floatPoints(payload: Buffer, side: Buffer | undefined, count: number) {
  if (payload.length !== 16 * count || (side && side.length !== 4 * count)) return 'damaged'
  return gather(payload, 0, 16, (at, i) => [
    ...[0, 4, 8, 12].map((offset) => payload.readFloatLE(at + offset)),
    side ? side.readInt16LE(4 * i) / 10 : 0,
  ])
}

/** xWRL6432: integers, after their scales. */
const compressedPoints = (payload: Buffer) =>
  gather(payload, SCALES_BYTES, 10, (at) => [
    ...[0, 2, 4].map((offset) => payload.readInt16LE(at + offset) * payload.readFloatLE(0)),
    payload.readInt16LE(at + 6) * payload.readFloatLE(4),
    payload.readUInt8(at + 8) * payload.readFloatLE(8),
  ])

/** People-tracking firmware: range and angles, with azimuth positive to the right. */
const sphericalPoints = (payload: Buffer) =>
  gather(payload, SCALES_BYTES, 8, (at) => {
    const elevation = payload.readInt8(at) * payload.readFloatLE(0)
    const azimuth = payload.readInt8(at + 1) * payload.readFloatLE(4)
    const range = payload.readUInt16LE(at + 4) * payload.readFloatLE(12)
    const level = range * Math.cos(elevation)
    return [
      level * Math.sin(azimuth),
      level * Math.cos(azimuth),
      range * Math.sin(elevation),
      payload.readInt16LE(at + 2) * payload.readFloatLE(8),
      payload.readUInt16LE(at + 6) * payload.readFloatLE(16),
    ]
  })

/** A frame's points from its payloads by type; undefined if it counts some, but in no layout known here. */
export function pointsOf(tlvs: Map<number, Buffer>, count: number): Float32Array | 'damaged' | undefined {
  const [floats, compressed, spherical] = [TLV.points, TLV.compressed, TLV.spherical].map((type) =>
    tlvs.get(type),
  )
  if (floats) return floatPoints(floats, tlvs.get(TLV.sideInfo), count)
  if (compressed) return compressedPoints(compressed)
  if (spherical) return sphericalPoints(spherical)
  return count === 0 ? new Float32Array() : undefined
}
