import type { Finding } from '../../shared/calibration/Finding.ts'
import type { StreamOrigin } from '../../shared/origin.ts'
import { shownPath, withShownPaths } from '../../shared/paths.ts'
import type { SensorEvent } from '../engine/samples.ts'
import type { SensorSource } from '../sources/SensorSource.ts'

/** Seconds since 1970 for the years 2001 to 2096. Any other stamp counts from a boot, or from the start. */
const isDate = ({ timeS }: SensorEvent): boolean => timeS >= 1e9 && timeS <= 4e9

const shown = (stream: StreamOrigin): StreamOrigin => ({
  ...stream,
  name: shownPath(stream.name),
  clock: withShownPaths(stream.clock),
})

/**
 * A source as results name it: a recording with the date that its stamps give, and without an upload's temporary
 * folder. `added` are findings about the run's settings.
 */
export function identified(source: SensorSource, added: readonly Finding[] = []): SensorSource {
  const firstDateS: Partial<Record<SensorEvent['kind'], number>> = {}
  return {
    get origin() {
      if (source.origin.kind !== 'recording') return source.origin
      const { location, imu, radar, radars } = source.origin
      const dateS = firstDateS.imu ?? firstDateS.scan
      return {
        ...source.origin,
        location: shownPath(location),
        imu: imu && shown(imu),
        radar: radar && shown(radar),
        ...(radars && { radars: radars.map(shown) }),
        ...(dateS !== undefined && { recordedAt: new Date(1000 * dateS).toISOString() }),
      }
    },
    get findings() {
      return [...source.findings, ...added].map((finding) => ({
        ...finding,
        message: withShownPaths(finding.message),
      }))
    },
    async *read(signal) {
      for await (const batch of source.read(signal)) {
        for (const event of batch.events) if (isDate(event)) firstDateS[event.kind] ??= event.timeS
        yield batch
      }
    },
  }
}
