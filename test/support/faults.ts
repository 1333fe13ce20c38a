/** Ways to spoil a stream of events, as drivers and loggers do. */
import { POINT_STRIDE } from '../../src/main/engine/samples.ts'

/** `change` returns the fields to replace, or null to drop the event. */
const editing = (kind) => (events, change) => {
  let index = 0
  return [...events].flatMap((event) => {
    if (event.kind !== kind) return [event]
    const fields = change(event, index++)
    return fields ? [{ ...event, ...fields }] : []
  })
}

export const editImu = editing('imu')
export const editScans = editing('scan')

/** `change` takes and returns [x, y, z, doppler, strength]. */
export const editPoints = (events, change) =>
  editScans(events, ({ points, timeS }) => {
    const changed = points.slice()
    for (let o = 0; o < points.length; o += POINT_STRIDE) {
      changed.set(change([...points.subarray(o, o + POINT_STRIDE)], timeS), o)
    }
    return { points: changed }
  })

export const scaleImu = (events, { gyro = 1, accel = 1 }) =>
  editImu(events, ({ gyroRadS, accelMps2 }) => ({
    gyroRadS: gyroRadS.map((value) => value * gyro),
    accelMps2: accelMps2.map((value) => value * accel),
  }))

export const scaleDoppler = (events, factor) =>
  editPoints(events, ([x, y, z, doppler]) => [x, y, z, doppler * factor])

export const delayRadar = (events, delayS) => editScans(events, ({ timeS }) => ({ timeS: timeS + delayS }))

/** Each point at a random range: Doppler is untouched, but no target can be followed from scan to scan. */
export const withoutLastingTargets = (events, random) =>
  editPoints(events, ([x, y, z]) => {
    const factor = random.uniform(1.5, 15) / Math.hypot(x, y, z)
    return [x * factor, y * factor, z * factor]
  })
