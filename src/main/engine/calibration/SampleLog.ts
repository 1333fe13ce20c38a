import { POINT_STRIDE, pointCount, type RadarScan, type SensorData, type SensorEvent } from '../samples.ts'

/** Beyond this, more points add memory and time but no accuracy: errors that they share dominate. */
export const MAX_POINTS_KEPT = 256

/** Everything received so far, packed tightly. */
export class SampleLog {
  #imuCount = 0
  #timeS: Float64Array = new Float64Array(1024)
  #gyroRadS: Float64Array = new Float64Array(3 * 1024)
  #accelMps2: Float64Array = new Float64Array(3 * 1024)
  readonly #scans: RadarScan[] = []
  #elapsedS = 0

  /** IMU time covered, not counting jumps of its clock. */
  get elapsedS(): number {
    return this.#elapsedS
  }

  /** Returns the event as it is kept. */
  push(event: SensorEvent): SensorEvent {
    if (event.kind === 'scan') {
      const scan = thin(event)
      this.#scans.push(scan)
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
    const stepS = i > 0 ? event.timeS - this.#timeS[i - 1]! : 0
    if (Math.abs(stepS) < 3600) this.#elapsedS = Math.max(0, this.#elapsedS + stepS)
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
      scans: this.#scans.slice(firstWithin(this.#scans.length, (i) => this.#scans[i]!.timeS, spanS)),
    }
  }
}

function firstWithin(count: number, timeOf: (i: number) => number, spanS: number): number {
  let i = spanS === Infinity ? 0 : count
  while (i > 0 && !(timeOf(count - 1) - timeOf(i - 1) > spanS)) i--
  return i
}

function doubled(values: Float64Array): Float64Array {
  const larger = new Float64Array(2 * values.length)
  larger.set(values)
  return larger
}

function thin(scan: RadarScan): RadarScan {
  const count = pointCount(scan)
  if (count <= MAX_POINTS_KEPT) return scan
  const points = new Float32Array(MAX_POINTS_KEPT * POINT_STRIDE)
  for (let i = 0; i < MAX_POINTS_KEPT; i++) {
    // One from each equal share, at an irregular place: a fixed stride could pick a single row of an ordered cloud.
    const from = Math.floor(((i + ((i * 0.618034) % 1)) * count) / MAX_POINTS_KEPT) * POINT_STRIDE
    points.set(scan.points.subarray(from, from + POINT_STRIDE), i * POINT_STRIDE)
  }
  return { kind: 'scan', timeS: scan.timeS, points, recordedPoints: count }
}
