import { constantOffsetS } from '../../shared/explain/flaws.ts'
import type { ExportSubject } from '../../shared/formats.ts'
import { median } from '../../shared/math/statistics.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { decimal } from './text.ts'

/** Boresight timed these data itself, so a ROS driver will stamp them otherwise. */
export const isTimedByLink = ({ imu, radar }: SourceOrigin): boolean =>
  [imu, radar].some((stream) => stream?.type === 'ti-uart' || stream?.clock.includes("this computer's clock"))

const isTimedByArrival = ({ imu, radar }: SourceOrigin): boolean =>
  [imu, radar].some((stream) => stream?.clock.startsWith('receive times'))

/** Whether the offset is one between the stamps that a consumer finds in the two sensors' messages. */
export const offsetFitsStamps = (origin: SourceOrigin): boolean =>
  !isTimedByLink(origin) && !isTimedByArrival(origin) && origin.radar?.triggerTopic === undefined

/** What the offset is added to, and what that gives. */
export function offsetInWords({ result, origin }: ExportSubject): string {
  const offset = `${decimal(constantOffsetS(result), 6)} s`
  const trigger = origin.radar?.triggerTopic
  if (result.timeOffset.status === 'unobservable') return 'The time offset was not measured.'
  if (offsetFitsStamps(origin)) return `Add ${offset} to the radar's stamps to get IMU time.`
  if (isTimedByLink(origin) || isTimedByArrival(origin)) {
    const times = isTimedByLink(origin)
      ? 'times that Boresight gave the data'
      : 'the times at which messages arrived'
    return `The time offset of ${offset} was measured with ${times}. It does not hold for your drivers' stamps.`
  }
  return `Add ${offset} to the stamp of a scan's trigger on ${trigger ?? ''} to get IMU time.`
}

/** Other tools take one constant offset, which is not the result's own where points delay a scan. */
export function meanScanNotes({ result }: ExportSubject): string[] {
  const delay = result.sensors?.radar.meanScanDelayS
  if (!delay) return []
  return [
    `The radar's stamps depend on how many points a scan has. The time offset here, ${decimal(constantOffsetS(result), 6)} s, is that of a mean ` +
      `scan: Boresight's ${decimal(result.timeOffset.s, 6)} s less a delay of ${decimal(delay.value, 6)} s. It is less right for larger and smaller scans.`,
  ]
}

/** For formats with no place for it. */
export const offsetNote = (subject: ExportSubject): string =>
  `This format has no time offset. ${offsetInWords(subject)}`

/** From the steps between scans, so that neither lost scans nor a longer IMU log lower it. */
export function scanRateHz({ trajectory = [], result: { data } }: ExportSubject): number | undefined {
  const steps = trajectory.slice(1).map(({ timeS }, i) => timeS - (trajectory[i]?.timeS ?? NaN))
  const usual = median(steps)
  const regular = steps.filter((step) => Math.abs(step - usual) < usual / 2)
  if (regular.length > 0) return regular.length / regular.reduce((sum, step) => sum + step)
  return data.durationS > 0 ? data.scans / data.durationS : undefined
}
