import type { Finding } from '../Finding.ts'
import { pickImu, type ImuSeries, type RadarScan } from '../samples.ts'
import type { StreamSummary } from './Inspection.ts'
import {
  cadenceOf,
  evenOut,
  longestUnbroken,
  looksLikeLostPackets,
  order,
  rising,
  roughness,
  type Cadence,
  type Ordering,
} from './stamps.ts'

const MIN_IMU_GAP_S = 0.05
/** The fit cannot carry its states across more; a clock that is set in mid-run jumps by years. */
const MAX_IMU_GAP_S = 600
const MIN_RADAR_GAP_S = 0.5

export interface Timeline<Stream> {
  /** With strictly rising stamps. */
  stream: Stream
  cadence: Cadence
  findings: Finding[]
}

export function repairImuTimeline(raw: ImuSeries): Timeline<ImuSeries> {
  const { gyroRadS: gyro, accelMps2: accel } = raw
  const ordering = order(
    raw.timeS,
    (i) => sizeAt(gyro, i) + sizeAt(accel, i) < 1e6,
    (a, b) =>
      [0, 1, 2].every((j) => gyro[3 * a + j] === gyro[3 * b + j] && accel[3 * a + j] === accel[3 * b + j]),
  )
  const findings = orderFindings('IMU', 'samples', ordering)
  let imu = ordering.indices ? pickImu(raw, ordering.indices) : raw
  const unbroken = longestUnbroken(imu.timeS, MAX_IMU_GAP_S)
  if (unbroken) {
    imu = pickImu(imu, unbroken)
    findings.push(clockJump(imu.timeS))
  }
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
  return { stream: imu === raw ? raw : pickImu(imu, rising(imu.timeS)), cadence, findings }
}

const sizeAt = (vectors: Float64Array, i: number): number =>
  Math.abs(vectors[3 * i]!) + Math.abs(vectors[3 * i + 1]!) + Math.abs(vectors[3 * i + 2]!)

export function repairRadarTimeline(raw: readonly RadarScan[]): Timeline<RadarScan[]> {
  const timesOf = (scans: readonly RadarScan[]): Float64Array =>
    Float64Array.from(scans, (scan) => scan.timeS)
  const ordering = order(
    timesOf(raw),
    () => true,
    (a, b) => {
      const [first, second] = [raw[a]!.points, raw[b]!.points]
      return first.length === second.length && first.every((value, i) => Object.is(value, second[i]))
    },
  )
  const findings = orderFindings('radar', 'scans', ordering)
  let scans = ordering.indices?.map((i) => raw[i]!) ?? raw
  const cadence = cadenceOf(timesOf(scans), MIN_RADAR_GAP_S)
  // Radars skip frames, so only bunching shows that the stamps are wrong. Mere jitter is left to the fit.
  if (cadence.bunchedShare > 0.15) {
    const timeS = evenOut(timesOf(scans), cadence)
    scans = scans.map((scan, i) => ({ ...scan, timeS: timeS[i]! }))
    findings.push(evenedOut('radar', cadence))
  }
  return { stream: rising(timesOf(scans)).map((i) => scans[i]!), cadence, findings }
}

/** A pause that only the radar has, and by which its stream outlasts the IMU's, is one of its stamps alone. */
export function findRadarClockJump(imu: StreamSummary, radar: StreamSummary): Finding[] {
  const jumpS = radar.longestGapS - imu.longestGapS
  if (jumpS < 1 || Math.abs(radar.durationS - imu.durationS - jumpS) > jumpS / 4) return []
  const message =
    `The radar's clock seems to jump ahead by ${jumpS.toFixed(0)} s while the IMU's does not, so a time offset ` +
    'holds on one side of the jump only. Stamp both from one clock, and record again before you rely on it.'
  return [{ code: 'clock-jump', severity: 'warning', message }]
}

function clockJump(keptS: Float64Array): Finding {
  const message =
    `The IMU's clock jumps ahead by more than ${MAX_IMU_GAP_S / 60} minutes, so only the longest part of the recording ` +
    `(${(keptS.at(-1)! - keptS[0]!).toFixed(0)} s) was used. Let the computer set its clock before you record.`
  return { code: 'clock-jump', severity: 'warning', message }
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
  if (ordering.clockReset) {
    const message =
      `The ${sensor}'s clock jumps back, so two parts of the recording claim the same times. ` +
      'Cut the recording at the restart, or record again.'
    return [{ code: 'clock-reset', severity: 'error', message }]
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
