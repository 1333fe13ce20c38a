import { UserError } from '../../shared/UserError.ts'
import { POINT_STRIDE, pointCount, type SensorEvent } from '../engine/samples.ts'

/*
 * Events as bytes, without loss, for the database and for the trip between threads. All is little-endian.
 * An IMU sample: i32 −1, f64 time, 3 f64 gyro, 3 f64 acceleration. A scan: i32 points, f64 time, 5 f32 a point.
 */
const IMU_TAG = -1
const HEAD_BYTES = 12

const bodyBytes = (tag: number): number => (tag === IMU_TAG ? 48 : tag * POINT_STRIDE * 4)
const tagOf = (event: SensorEvent): number => (event.kind === 'imu' ? IMU_TAG : pointCount(event))

export function packEvents(events: readonly SensorEvent[]): Uint8Array {
  const bytes = new Uint8Array(events.reduce((sum, event) => sum + HEAD_BYTES + bodyBytes(tagOf(event)), 0))
  const view = new DataView(bytes.buffer)
  let at = 0
  for (const event of events) {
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
  for (let at = 0; at < bytes.length;) {
    const body = at + HEAD_BYTES
    const tag = body <= bytes.length ? view.getInt32(at, true) : NaN
    const end = body + bodyBytes(tag)
    if (!(tag >= IMU_TAG && end <= bytes.length)) throw new UserError('a block of samples is cut short')
    const timeS = f64(at + 4)
    events.push(
      tag === IMU_TAG
        ? { kind: 'imu', timeS, gyroRadS: vector(body), accelMps2: vector(body + 24) }
        : { kind: 'scan', timeS, points: new Float32Array(new Uint8Array(bytes.subarray(body, end)).buffer) },
    )
    at = end
  }
  return events
}
