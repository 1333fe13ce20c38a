import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { StreamSummary } from '../../../shared/calibration/Inspection.ts'
import { pickImu, type ImuSeries, type RadarScan } from '../samples.ts'
import { order, type Ordering } from './order.ts'
import { cadenceOf, evenOut, looksLikeLostPackets, rising, roughness, type Cadence } from './stamps.ts'
import { twoPublishers } from './twoSensors.ts'
import { spanInWords } from './wording.ts'

export const MIN_IMU_GAP_S = 0.05
const MIN_RADAR_GAP_S = 0.5

/** A stream after a step of the diagnosis, and what that step found. */
export interface Checked<Stream> {
  stream: Stream
  findings: Finding[]
}

/** Its stream has strictly rising stamps. */
export type Timeline<Stream> = Checked<Stream> & { cadence: Cadence }

export const stampsOf = (scans: readonly RadarScan[]): Float64Array =>
  Float64Array.from(scans, (scan) => scan.timeS)

export function orderImu(raw: ImuSeries): Checked<ImuSeries> {
  const { gyroRadS: gyro, accelMps2: accel } = raw
  const ordering = order({
    timesS: raw.timeS,
    minStepS: MIN_IMU_GAP_S / 2,
    isUsable: (i) => sizeAt(gyro, i) + sizeAt(accel, i) < 1e6,
    isSame: (a, b) =>
      [0, 1, 2].every((j) => gyro[3 * a + j] === gyro[3 * b + j] && accel[3 * a + j] === accel[3 * b + j]),
  })
  const stream = ordering.indices ? pickImu(raw, ordering.indices) : raw
  return { stream, findings: orderFindings('IMU', 'samples', ordering) }
}

export function orderScans(raw: readonly RadarScan[]): Checked<readonly RadarScan[]> {
  const ordering = order({
    timesS: stampsOf(raw),
    minStepS: 0,
    isUsable: () => true,
    isSame: (a, b) => {
      const [first, second] = [raw[a]!.points, raw[b]!.points]
      return first.length === second.length && first.every((value, i) => Object.is(value, second[i]))
    },
  })
  const stream = ordering.indices?.map((i) => raw[i]!) ?? raw
  return { stream, findings: orderFindings('radar', 'scans', ordering) }
}

/** For samples in order, on one clock. */
export function evenImuTimeline(ordered: ImuSeries): Timeline<ImuSeries> {
  const findings: Finding[] = []
  let imu = ordered
  const cadence = cadenceOf(imu.timeS, MIN_IMU_GAP_S)
  if (cadence.unevenShare > 0.02 && cadence.periodS > 0) {
    const timeS = evenOut(imu.timeS, cadence)
    const shared = imu.timeS.length - rising(imu.timeS).length > 0.05 * timeS.length
    // Where the signal cannot decide, as under vibration, the pattern of the stamps does.
    const allowance = looksLikeLostPackets(imu.timeS, cadence) ? 0.8 : 1.02
    if (shared || roughness(timeS, imu.gyroRadS) < allowance * roughness(imu.timeS, imu.gyroRadS)) {
      imu = { ...imu, timeS }
      findings.push(evenedOut('IMU', cadence))
    }
  }
  if (cadence.gapEnds.length > 0) {
    findings.push({
      code: 'imu-gap',
      severity: 'warning',
      message:
        `The IMU has ${cadence.gapEnds.length === 1 ? 'a gap of' : `${cadence.gapEnds.length} gaps of up to`} ` +
        `${cadence.longestGapS.toFixed(2)} s. The fit does not rely on the IMU there. ` +
        'Check the cable and the load on the recording computer.',
    })
  }
  const isRising = imu.timeS.every((timeS, i) => i === 0 || timeS > imu.timeS[i - 1]!)
  return { stream: isRising ? imu : pickImu(imu, rising(imu.timeS)), cadence, findings }
}

const sizeAt = (vectors: Float64Array, i: number): number =>
  Math.abs(vectors[3 * i]!) + Math.abs(vectors[3 * i + 1]!) + Math.abs(vectors[3 * i + 2]!)

export function evenRadarTimeline(ordered: readonly RadarScan[]): Timeline<RadarScan[]> {
  const findings: Finding[] = []
  let scans = ordered
  const cadence = cadenceOf(stampsOf(scans), MIN_RADAR_GAP_S)
  // Radars skip frames, so only bunching shows that the stamps are wrong. Mere jitter is left to the fit.
  if (cadence.bunchedShare > 0.15) {
    const timeS = evenOut(stampsOf(scans), cadence)
    scans = scans.map((scan, i) => ({ ...scan, timeS: timeS[i]! }))
    findings.push(evenedOut('radar', cadence))
  }
  return { stream: rising(stampsOf(scans)).map((i) => scans[i]!), cadence, findings }
}

function evenedOut(sensor: string, { periodS }: Cadence): Finding {
  return {
    code: `${sensor.toLowerCase()}-stamps`,
    severity: 'warning',
    message:
      `The ${sensor}'s time stamps are uneven, repeated or in bursts, so they were spread evenly at ` +
      `${(1 / periodS).toFixed(1)} Hz. The time offset includes their mean delay. ` +
      "For better timing, record the sensor's own clock.",
  }
}

function orderFindings(sensor: string, entries: string, ordering: Ordering): Finding[] {
  if (ordering.secondClockS > 0) {
    const sign = `the stamps take turns between two clocks that are ${spanInWords(ordering.secondClockS)} apart`
    return [twoPublishers(sensor, sign)]
  }
  const done = [
    ordering.reordered > 0 && `${ordering.reordered} out of order were sorted`,
    ordering.repeats > 0 && `${ordering.repeats} repeated ones were left out`,
    ordering.unusable > 0 && `${ordering.unusable} with an impossible value or stamp were left out`,
  ].filter(Boolean)
  if (done.length === 0) return []
  const message = `Of the ${sensor}'s ${entries}, ${done.join(', and ')}.`
  return [{ code: `${sensor.toLowerCase()}-tidied`, severity: 'info', message }]
}

/** @deprecated Use `orderImu`, `cutToOneClock` and `evenImuTimeline`. */
export const repairImuTimeline = (raw: ImuSeries): Timeline<ImuSeries> =>
  followedBy(orderImu(raw), evenImuTimeline)

/** @deprecated Use `orderScans`, `cutToOneClock` and `evenRadarTimeline`. */
export const repairRadarTimeline = (raw: readonly RadarScan[]): Timeline<RadarScan[]> =>
  followedBy(orderScans(raw), evenRadarTimeline)

function followedBy<From, To>(
  { stream, findings }: Checked<From>,
  step: (stream: From) => Timeline<To>,
): Timeline<To> {
  const timeline = step(stream)
  return { ...timeline, findings: [...findings, ...timeline.findings] }
}

/** @deprecated Use `cutToOneClock`, which also mends what it finds. */
export function findRadarClockJump(imu: StreamSummary, radar: StreamSummary): Finding[] {
  const jumpS = radar.longestGapS - imu.longestGapS
  if (jumpS < 1 || Math.abs(radar.durationS - imu.durationS - jumpS) > jumpS / 4) return []
  const message =
    `The radar's clock seems to jump ahead by ${jumpS.toFixed(0)} s while the IMU's does not, so a time offset ` +
    'holds on one side of the jump only. Stamp both from one clock, and record again before you rely on it.'
  return [{ code: 'clock-jump', severity: 'warning', message }]
}
