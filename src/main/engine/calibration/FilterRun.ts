import type { TrajectoryPose } from '../../../shared/calibration/result.ts'
import type { MatcherName } from '../../../shared/calibration/settings.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { SoundImu, SoundRadar } from '../diagnosis/diagnose.ts'
import { Tracker } from '../filter/Tracker.ts'
import type { FilterEstimate, ScanReport } from '../filter/tracking.ts'
import type { SensorEvent } from '../samples.ts'
import type { FilterSetup } from './filterSetup.ts'
import { FlawRemover, type KnownFlaws } from './FlawRemover.ts'

export interface FilterRunOptions extends FilterSetup {
  /** Null to take the sensors as they are. */
  flaws: KnownFlaws | null
  matcher: MatcherName | undefined
  /** Whether to keep a pose for each scan. */
  keepsPath?: boolean
}

/** The diagnosed data as one stream, in the order of the IMU's clock so that little of it has to wait. */
export function* soundEvents(
  imu: SoundImu,
  radar: SoundRadar,
  offsetS: number,
  [fromS, toS]: readonly [number, number] = [-Infinity, Infinity],
): Generator<SensorEvent> {
  const { timeS, gyroRadS, accelMps2 } = imu.series
  const scans = radar.sweeps.flatMap(({ scan }) =>
    scan.timeS + offsetS >= fromS && scan.timeS + offsetS <= toS ? scan : [],
  )
  const end = timeS.findLastIndex((t) => t <= toS) + 1
  for (let i = Math.max(0, timeS.findIndex((t) => t >= fromS) - 1), k = 0; i < end || k < scans.length;) {
    if (k < scans.length && (i >= end || scans[k]!.timeS + offsetS <= timeS[i]!)) yield scans[k++]!
    else
      yield {
        kind: 'imu',
        timeS: timeS[i]!,
        gyroRadS: vec3.at(gyroRadS, 3 * i),
        accelMps2: vec3.at(accelMps2, 3 * i++),
      }
  }
}

/** The filter on diagnosed data, with the sensors' flaws taken out. */
export class FilterRun {
  readonly trajectory: TrajectoryPose[] = []
  latest: ScanReport | null = null
  readonly #tracker: Tracker
  readonly #remover: FlawRemover | null

  constructor({ start, noise, matcher, flaws, keepsPath }: FilterRunOptions) {
    const onScan = (report: ScanReport): void => {
      this.latest = report
      if (keepsPath) this.trajectory.push(report.pose)
    }
    this.#tracker = new Tracker({ start, noise, matcher, onScan })
    this.#remover = flaws && new FlawRemover(flaws)
  }

  push(event: SensorEvent): void {
    this.#tracker.push(this.#remover?.clean(event) ?? event)
  }

  replay(events: Iterable<SensorEvent>): this {
    for (const event of events) this.push(event)
    return this
  }

  estimate(): FilterEstimate {
    return this.#tracker.estimate()
  }
}
