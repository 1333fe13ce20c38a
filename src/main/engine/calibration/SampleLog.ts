import { median } from '../../../shared/math/statistics.ts'
import { POINT_STRIDE, pointCount, type RadarScan, type SensorData, type SensorEvent } from '../samples.ts'
import { StreamClock } from '../StreamClock.ts'

/** Beyond this, more points add memory and time but no accuracy: errors that they share dominate. */
const MAX_POINTS_KEPT = 256
/** Once a run holds so many points (two minutes of the densest), fewer of each further scan will do. */
const AMPLE_POINTS = 2 ** 19
const MAX_POINTS_KEPT_LATER = 56
/** A stamp further than this from the newest counts only once the next one bears it out. */
const MAX_STEP_S = 2
/** Longer is no gap, but a clock being set. */
const MAX_GAP_S = 3600

/** Everything received so far, packed tightly. */
export class SampleLog {
  #imuCount = 0
  #timeS: Float64Array = new Float64Array(1024)
  #gyroRadS: Float64Array = new Float64Array(3 * 1024)
  #accelMps2: Float64Array = new Float64Array(3 * 1024)
  /** By radar, since each may have a clock of its own. */
  readonly #scans = new Map<number, RadarScan[]>()
  #pointCount = 0
  readonly #clock = new StreamClock({ maxStepS: MAX_STEP_S, maxGapS: MAX_GAP_S, doubtsLeaps: true })

  /** IMU time covered, not counting jumps of its clock. It never falls. */
  get elapsedS(): number {
    return this.#clock.elapsedS
  }

  /** Returns the event as it is kept. */
  push(event: SensorEvent): SensorEvent {
    if (event.kind === 'scan') {
      const scan = thin(event, this.#pointCount < AMPLE_POINTS ? MAX_POINTS_KEPT : MAX_POINTS_KEPT_LATER)
      this.#pointCount += pointCount(scan)
      const { radar = 0 } = scan
      ;(this.#scans.get(radar) ?? this.#scans.set(radar, []).get(radar)!).push(scan)
      return scan
    }
    const i = this.#imuCount++
    if (i === this.#timeS.length) {
      this.#timeS = doubled(this.#timeS)
      this.#gyroRadS = doubled(this.#gyroRadS)
      this.#accelMps2 = doubled(this.#accelMps2)
    }
    this.#timeS[i] = event.timeS
    this.#gyroRadS.set(event.gyroRadS, 3 * i)
    this.#accelMps2.set(event.accelMps2, 3 * i)
    this.#clock.count(event.timeS)
    return event
  }

  /** The last `spanS` seconds of each sensor. The arrays are views: do not write to them. */
  data(spanS = Infinity): SensorData {
    const end = this.#imuCount
    const from = firstWithin(end, (i) => this.#timeS[i]!, spanS)
    return {
      imu: {
        timeS: this.#timeS.subarray(from, end),
        gyroRadS: this.#gyroRadS.subarray(3 * from, 3 * end),
        accelMps2: this.#accelMps2.subarray(3 * from, 3 * end),
      },
      scans: [...this.#scans.values()].flatMap((scans) =>
        scans.slice(firstWithin(scans.length, (i) => scans[i]!.timeS, spanS)),
      ),
    }
  }
}

/** One stray stamp neither sets the end of the span nor cuts it short. */
function firstWithin(count: number, timeOf: (i: number) => number, spanS: number): number {
  if (spanS === Infinity || count < 3) return 0
  const endS = median([count - 3, count - 2, count - 1].map(timeOf))
  const isOld = (i: number): boolean => i < 0 || endS - timeOf(i) > spanS
  let i = count
  while (!(isOld(i - 1) && isOld(i - 2))) i--
  return i
}

function doubled(values: Float64Array): Float64Array {
  const larger = new Float64Array(2 * values.length)
  larger.set(values)
  return larger
}

function thin(scan: RadarScan, kept: number): RadarScan {
  const count = pointCount(scan)
  if (count <= kept) return scan
  const points = new Float32Array(kept * POINT_STRIDE)
  for (let i = 0; i < kept; i++) {
    // One from each equal share, at an irregular place: a fixed stride could pick a single row of an ordered cloud.
    const from = Math.floor(((i + ((i * 0.618034) % 1)) * count) / kept) * POINT_STRIDE
    for (let j = 0; j < POINT_STRIDE; j++) points[i * POINT_STRIDE + j] = scan.points[from + j]!
  }
  return { ...scan, points, recordedPoints: scan.recordedPoints ?? count }
}
