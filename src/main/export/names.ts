import { axesOf, isRosTopic, turnsOf } from '../../shared/axes.ts'
import type { ExportOptions, ExportSubject } from '../../shared/formats.ts'
import type { StreamOrigin } from '../../shared/origin.ts'
import { usageError } from '../../shared/UserError.ts'

/** Nothing here means anything to a shell, to XML or to roslaunch. */
const FRAME_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_./-]*$/u

/** tf2 has no leading slash. */
export const bareFrame = (name = ''): string => name.trim().replace(/^\//, '')

export function frameName(chosen: string | undefined, fallback: string): string {
  const name = bareFrame(chosen) || fallback
  if (FRAME_NAME.test(name)) return name
  throw usageError(`"${name}" cannot be a frame name. Use letters, digits and _ . / - only.`)
}

export function framesOf({ origin }: ExportSubject, options: ExportOptions): { imu: string; radar: string } {
  const recorded = [bareFrame(origin.imu?.frameId), bareFrame(origin.radar?.frameId)]
  // Drivers left at their defaults often stamp both sensors with one frame.
  const [imuId, radarId] = recorded.map((id) =>
    FRAME_NAME.test(id) && recorded[0] !== recorded[1] ? id : undefined,
  )
  const imu = frameName(options.imuFrame, imuId ?? 'imu_link')
  const radar = frameName(options.radarFrame, radarId ?? 'radar_link')
  requireDistinct([imu, radar])
  return { imu, radar }
}

export function requireDistinct(names: readonly string[]): void {
  const repeated = names.find((name, i) => names.indexOf(name) !== i)
  if (repeated === undefined) return
  throw usageError(`"${repeated}" names two different things. Give each a name of its own.`)
}

/** Consumers take neither PX4's own messages, nor gyro and accelerometer on two topics (named `/a+/b`). */
export const isConsumable = (stream: StreamOrigin | null): boolean =>
  isRosTopic(stream) && !axesOf(stream) && !stream?.name.includes('+')

export function topicsOf({ origin }: ExportSubject, options: ExportOptions): { imu: string; radar: string } {
  const { turnImu, turnRadar } = turnsOf(origin, options)
  const topic = (chosen = '', stream: StreamOrigin | null, fallback: string): string =>
    chosen.trim() || (stream && isConsumable(stream) ? stream.name : fallback)
  const imu = topic(options.imuTopic, origin.imu, turnImu ? '/mavros/imu/data_raw' : '/imu/data')
  const radar = topic(
    options.radarTopic,
    origin.radar,
    turnRadar ? '/ti_mmwave/radar_scan_pcl' : '/radar/points',
  )
  requireDistinct([imu, radar])
  return { imu, radar }
}
