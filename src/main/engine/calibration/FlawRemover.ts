import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import { clamp } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { POINT_STRIDE, sentPoints, type ImuSample, type RadarScan, type SensorEvent } from '../samples.ts'
import type { Path } from './refinement/Path.ts'
import type { RadarFit } from './refinement/RadarFit.ts'
import { imuCorrection } from './sensors.ts'

/** The flaws that a fit has found, as plain JSON. */
export interface KnownFlaws {
  gyro: Mat3
  accel: Mat3
  accelLagS: number
  toAntenna: Mat3
  azimuthScale: number
  elevationScale: number
  azimuthPerDoppler: number
  dopplerZeroMps: number
  dopplerScale: number
  delayPerPointS: number
  offsetAtPoints: number
}

export function knownFlaws(
  { flaws: ofImu }: Path,
  { flaws, dopplerScale, toAntenna, offsetAtPoints }: RadarFit,
): KnownFlaws {
  return {
    gyro: imuCorrection(ofImu, 'gyro'),
    accel: imuCorrection(ofImu, 'accel'),
    accelLagS: ofImu.get('accelLagS'),
    toAntenna,
    azimuthScale: flaws.get('azimuthScale'),
    elevationScale: flaws.get('elevationScale'),
    azimuthPerDoppler: flaws.get('azimuthPerDoppler'),
    dopplerZeroMps: flaws.get('dopplerZeroMps'),
    dopplerScale,
    delayPerPointS: flaws.get('delayPerPointS'),
    offsetAtPoints,
  }
}

/** Turns a stream into that of flawless sensors, which is what the paper's filter takes. */
export class FlawRemover {
  readonly #flaws: KnownFlaws
  /** The samples of the last `accelLagS`. */
  readonly #recent: ImuSample[] = []

  constructor(flaws: KnownFlaws) {
    this.#flaws = flaws
  }

  clean(event: SensorEvent): SensorEvent {
    return event.kind === 'imu' ? this.#cleanSample(event) : this.#cleanScan(event)
  }

  /** Whichever of the two readings comes first waits for the other. */
  #cleanSample(sample: ImuSample): ImuSample {
    const { gyro, accel, accelLagS } = this.#flaws
    const recent = this.#recent
    const earlierS = sample.timeS - Math.abs(accelLagS)
    if (!(sample.timeS > (recent.at(-1)?.timeS ?? -Infinity))) recent.length = 0
    recent.push(sample)
    while (recent.length > 1 && recent[1]!.timeS <= earlierS) recent.shift()
    const [before, after = before!] = recent
    const share = clamp((earlierS - before!.timeS) / (after.timeS - before!.timeS), 0, 1) || 0
    const earlier = (key: 'gyroRadS' | 'accelMps2'): Vec3 =>
      vec3.addScaled(before![key], vec3.sub(after[key], before![key]), share)
    return {
      kind: 'imu',
      timeS: accelLagS > 0 ? earlierS : sample.timeS,
      gyroRadS: mat3.apply(gyro, accelLagS > 0 ? earlier('gyroRadS') : sample.gyroRadS),
      accelMps2: mat3.apply(accel, accelLagS > 0 ? sample.accelMps2 : earlier('accelMps2')),
    }
  }

  #cleanScan(scan: RadarScan): RadarScan {
    const flaws = this.#flaws
    const points = scan.points.slice()
    const isBent = flaws.azimuthScale !== 0 || flaws.elevationScale !== 0 || flaws.azimuthPerDoppler !== 0
    for (let o = 0; o < points.length; o += POINT_STRIDE) {
      const doppler = points[o + 3]! - flaws.dopplerZeroMps
      points[o + 3] = doppler / flaws.dopplerScale
      if (!isBent) continue
      const [x, y, z] = mat3.apply(flaws.toAntenna, vec3.at(points, o))
      const rangeM = Math.sqrt(x * x + y * y + z * z)
      const across = clamp((y / rangeM - flaws.azimuthPerDoppler * doppler) / (1 + flaws.azimuthScale), -1, 1)
      const upward = clamp(z / rangeM / (1 + flaws.elevationScale), -1, 1)
      const ahead = Math.sign(x) * Math.sqrt(Math.max(0, 1 - across * across - upward * upward))
      if (rangeM > 0)
        points.set(
          mat3.applyTransposed(flaws.toAntenna, [rangeM * ahead, rangeM * across, rangeM * upward]),
          o,
        )
    }
    return {
      ...scan,
      points,
      timeS: scan.timeS - flaws.delayPerPointS * (sentPoints(scan) - flaws.offsetAtPoints),
    }
  }
}
