import { axesOf, isRosTopic, type Turns } from '../../../shared/axes.ts'
import type { ReferenceMount } from '../../../shared/calibration/Verification.ts'
import type { StreamOrigin } from '../../../shared/origin.ts'
import { toRecordedAxes, toRosAxes } from '../rosAxes.ts'

type Stream = Pick<StreamOrigin, 'name' | 'type' | 'fields'>
export type Streams = Record<'radar' | 'imu', Stream | null>

const SENSORS = [
  {
    sensor: 'radar',
    key: 'turnRadar',
    name: 'radar',
    isDriver: ({ fields }: Stream) => fields?.includes('velocity'),
  },
  { sensor: 'imu', key: 'turnImu', name: 'IMU', isDriver: ({ name }: Stream) => name.includes('mavros') },
] as const

/**
 * Boresight's own result, for data from another source. A rig that was calibrated over its serial ports and is
 * verified through ROS has not moved, though its axes and stamps differ.
 */
export function forOtherSource<M extends ReferenceMount>(
  mount: M,
  then: Streams | undefined,
  now: Streams | undefined,
  chosen: Partial<Turns> = {},
): { mount: M; notes: string[] } {
  const toRos = { turnRadar: false, turnImu: false }
  const back = { turnRadar: chosen.turnRadar ?? false, turnImu: chosen.turnImu ?? false }
  const notes: string[] = []
  let { hasTimeOffset } = mount
  for (const { sensor, key, name, isDriver } of SENSORS) {
    const [before, after] = [then?.[sensor], now?.[sensor]]
    if (chosen[key] !== undefined || !before || !after || axesOf(before) === axesOf(after)) continue
    const other = axesOf(before) ? after : before
    const difference = `The ${name} was read from ${before.name} then, and is read from ${after.name} now.`
    if (isRosTopic(other) && isDriver(other)) {
      ;(axesOf(before) ? toRos : back)[key] = true
      hasTimeOffset = false
      notes.push(`${difference} The mount is turned to the present axes, and the time offset is left out.`)
    } else notes.push(`${difference} If these have different axes, the mount will appear turned.`)
  }
  const { R, p } = toRecordedAxes(toRosAxes({ R: mount.rotation, p: mount.translationM }, toRos), back)
  const isTurned = [toRos, back].some(({ turnRadar, turnImu }) => turnRadar || turnImu)
  return { mount: isTurned ? { ...mount, rotation: R, translationM: p, hasTimeOffset } : mount, notes }
}
