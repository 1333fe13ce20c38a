import type { SoundImu, SoundRadar } from '../diagnosis/diagnose.ts'
import { Tracker } from '../filter/Tracker.ts'
import type { FilterEstimate, ScanReport } from '../filter/tracking.ts'
import * as vec3 from '../math/vec3.ts'
import { withDopplerScaled, type SensorEvent } from '../samples.ts'
import type { FilterSetup } from './filterSetup.ts'
import type { TrajectoryPose } from './result.ts'
import type { MatcherName } from './settings.ts'

export interface FilterRunOptions extends FilterSetup {
  imu: SoundImu
  radar: SoundRadar
  /** Of the diagnosed scans' Doppler to the true one. */
  dopplerScale: number
  matcher: MatcherName | undefined
}

/** The diagnosed data as one stream, in the order of the IMU's clock so that little of it has to wait. */
export function* soundEvents(
  imu: SoundImu,
  radar: SoundRadar,
  dopplerScale: number,
  offsetS: number,
): Generator<SensorEvent> {
  const { timeS, gyroRadS, accelMps2 } = imu.series
  const scans = radar.sweeps.map(({ scan }) => scan)
  for (let i = 0, k = 0; i < timeS.length || k < scans.length;) {
    if (k < scans.length && scans[k]!.timeS + offsetS <= (timeS[i] ?? Infinity)) {
      yield withDopplerScaled(scans[k++]!, 1 / dopplerScale)
    } else {
      yield {
        kind: 'imu',
        timeS: timeS[i]!,
        gyroRadS: vec3.at(gyroRadS, 3 * i),
        accelMps2: vec3.at(accelMps2, 3 * i),
      }
      i++
    }
  }
}

/** The filter, replayed over the buffered data and ready to go on with samples as they are recorded. */
export class FilterRun {
  /** Over the buffered data. */
  readonly trajectory: TrajectoryPose[] = []
  latest: ScanReport | null = null
  readonly #tracker: Tracker
  readonly #scales: { gyro: number; accel: number; doppler: number }
  #isReplaying = true

  constructor({ start, noise, matcher, imu, radar, dopplerScale }: FilterRunOptions) {
    this.#scales = { ...imu.scales, doppler: (radar.signFromRanges < 0 ? -1 : 1) / dopplerScale }
    const onScan = (report: ScanReport): void => {
      this.latest = report
      if (this.#isReplaying) this.trajectory.push(report.pose)
    }
    this.#tracker = new Tracker({ start, noise, matcher, onScan })
    for (const event of soundEvents(imu, radar, dopplerScale, start.mount.timeOffsetS))
      this.#tracker.push(event)
    this.#isReplaying = false
  }

  /** Takes an event as recorded, and puts its units and sign right as the buffered ones were. */
  push(event: SensorEvent): void {
    const { gyro, accel, doppler } = this.#scales
    this.#tracker.push(
      event.kind === 'scan'
        ? withDopplerScaled(event, doppler)
        : {
            ...event,
            gyroRadS: vec3.scale(event.gyroRadS, gyro),
            accelMps2: vec3.scale(event.accelMps2, accel),
          },
    )
  }

  estimate(): FilterEstimate {
    return this.#tracker.estimate()
  }
}
