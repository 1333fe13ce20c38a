import { UserError } from '../../shared/UserError.ts'
import { POINT_STRIDE, pointCount, type SensorEvent } from '../engine/samples.ts'

/*
 * Events as bytes, without loss, for the database and for the trip between threads. All is little-endian.
 * An IMU sample: i32 −1, f64 time, 3 f64 gyro, 3 f64 acceleration. A scan: i32 points, f64 time, 5 f32 a point.
 * A scan of any radar but the first comes after a mark: i32 −2, f64 the radar's index.
 */
const IMU_TAG = -1
const RADAR_TAG = -2
const HEAD_BYTES = 12

const bodyBytes = (tag: number): number => (tag === IMU_TAG ? 48 : Math.max(0, tag) * POINT_STRIDE * 4)
const tagOf = (event: SensorEvent): number => (event.kind === 'imu' ? IMU_TAG : pointCount(event))
const radarOf = (event: SensorEvent): number => (event.kind === 'scan' && event.radar) || 0
const bytesOf = (event: SensorEvent): number =>
  (radarOf(event) ? 2 : 1) * HEAD_BYTES + bodyBytes(tagOf(event))

export function packEvents(events: readonly SensorEvent[]): Uint8Array {
  const bytes = new Uint8Array(events.reduce((sum, event) => sum + bytesOf(event), 0))
  const view = new DataView(bytes.buffer)
  let at = 0
  for (const event of events) {
    if (radarOf(event)) {
      view.setInt32(at, RADAR_TAG, true)
      view.setFloat64(at + 4, radarOf(event), true)
      at += HEAD_BYTES
    }
    view.setInt32(at, tagOf(event), true)
    view.setFloat64(at + 4, event.timeS, true)
    at += HEAD_BYTES
    if (event.kind === 'imu') {
      event.gyroRadS.forEach((value, i) => view.setFloat64(at + 8 * i, value, true))
      event.accelMps2.forEach((value, i) => view.setFloat64(at + 24 + 8 * i, value, true))
    } else {
      new Float32Array(bytes.buffer, at, event.points.length).set(event.points)
    }
    at += bodyBytes(tagOf(event))
  }
  return bytes
}

export function unpackEvents(bytes: Uint8Array): SensorEvent[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  const f64 = (at: number) => view.getFloat64(at, true)
  const vector = (at: number) => [f64(at), f64(at + 8), f64(at + 16)] as const
  const events: SensorEvent[] = []
  let ofRadar: { radar?: number } = {}
  for (let at = 0; at < bytes.length;) {
    const body = at + HEAD_BYTES
    const tag = body <= bytes.length ? view.getInt32(at, true) : NaN
    const end = body + bodyBytes(tag)
    if (!(tag >= RADAR_TAG && end <= bytes.length)) throw new UserError('a block of samples is cut short')
    const timeS = f64(at + 4)
    at = end
    if (tag === RADAR_TAG) {
      if (!Number.isInteger(timeS) || timeS < 1) throw new UserError('a scan names no radar')
      ofRadar = { radar: timeS }
      continue
    }
    events.push(
      tag === IMU_TAG
        ? { kind: 'imu', timeS, gyroRadS: vector(body), accelMps2: vector(body + 24) }
        : {
            kind: 'scan',
            timeS,
            points: new Float32Array(new Uint8Array(bytes.subarray(body, end)).buffer),
            ...ofRadar,
          },
    )
    ofRadar = {}
  }
  return events
}
