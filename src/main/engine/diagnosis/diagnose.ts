import type { Finding } from '../Finding.ts'
import { measureImuNoise, movingTimeS, type ImuNoise } from '../inertial/imuNoise.ts'
import { ImuTrack } from '../inertial/ImuTrack.ts'
import { median, rms, sum } from '../math/statistics.ts'
import * as vec3 from '../math/vec3.ts'
import { sweepOf, type Sweep } from '../radar/Sweep.ts'
import {
  pickImu,
  pointCount,
  withDopplerScaled,
  type ImuSeries,
  type RadarScan,
  type SensorData,
} from '../samples.ts'
import {
  dopplerScaleOf,
  dopplerSignFromRanges,
  findDopplerWrap,
  hasElevation,
  type DopplerScale,
} from './doppler.ts'
import { magnitudes, settleImuUnits, type ImuScales } from './imuUnits.ts'
import type { ImuSummary, RadarSummary, StreamSummary } from './Inspection.ts'
import { findSaturation } from './saturation.ts'
import type { Cadence } from './stamps.ts'
import { findRadarClockJump, repairImuTimeline, repairRadarTimeline } from './timeline.ts'

export interface SoundImu {
  series: ImuSeries
  track: ImuTrack
  scales: ImuScales
  noise: ImuNoise
  movingS: number
}

export interface SoundRadar {
  sweeps: Sweep[]
  scale: DopplerScale
  isFlat: boolean
  /** The recorded Doppler's sign as the ranges show it; at −1 it has been reversed here. */
  signFromRanges: -1 | 0 | 1
}

/** The data, put right where that is possible, and what was found on the way. */
export interface Diagnosis {
  imu: SoundImu | null
  radar: SoundRadar | null
  imuSummary: ImuSummary | null
  radarSummary: RadarSummary | null
  isMoving: boolean
  findings: Finding[]
}

const MIN_MOTION_S = 1
/** m/s²/√Hz: a hundred times a cheap accelerometer's own noise. */
const SHAKEN_DENSITY = 0.2

/** Everything that can be told without a fit. */
export function diagnose(data: SensorData): Diagnosis {
  const findings: Finding[] = []
  const [imu, imuSummary] = diagnoseImu(data.imu, findings)
  const [radar, radarSummary] = diagnoseRadar(data.scans, findings)
  const isJumpKnown = findings.some(({ code }) => code === 'clock-jump')
  if (imuSummary && radarSummary && !isJumpKnown)
    findings.push(...findRadarClockJump(imuSummary, radarSummary))

  const speeds = radar?.sweeps.map(({ ego }) => (ego ? vec3.norm(ego.velocityMps) : 0)) ?? []
  const radarMovingS = speeds.filter((speed) => speed > 0.04).length / (radarSummary?.rateHz || 1)
  const isMoving = imu ? imu.movingS >= MIN_MOTION_S : radarMovingS >= MIN_MOTION_S
  if (radarSummary && radarSummary.points > 0 && radarSummary.maxDopplerMps === 0) {
    const isCertain = imu !== null && imu.movingS > 5 * MIN_MOTION_S
    if (isCertain || !imu) findings.push(allZeroDoppler(isCertain))
  }
  if (!isMoving && radarMovingS > Math.max(MIN_MOTION_S, 0.8 * (radarSummary?.durationS ?? 0))) {
    const message =
      'The radar sees motion, but the IMU feels no change of speed or turning, so nothing can be known about ' +
      'the mount. Speed up, slow down and turn; if you did, check that the IMU is on the rig and not frozen.'
    findings.push({ code: 'steady-motion', severity: 'warning', message })
  } else if (!isMoving && (imu ?? radar)) {
    const message =
      'The rig does not move, so nothing can be known about the mount. ' +
      'Record while you move it back and forth and turn it about every axis.'
    findings.push({ code: 'no-motion', severity: 'warning', message })
  }
  return { imu, radar, imuSummary, radarSummary, isMoving, findings }
}

function diagnoseImu(raw: ImuSeries, findings: Finding[]): [SoundImu | null, ImuSummary | null] {
  if (raw.timeS.length === 0) return [null, null]
  const { stream, cadence, findings: ofTimeline } = repairImuTimeline(raw)
  findings.push(...ofTimeline)
  const counts = { samples: raw.timeS.length, ...streamSummary(stream.timeS, cadence) }
  if (stream.timeS.length < 2) {
    if (raw.timeS.length > 10) findings.push(frozenClock('IMU'))
    return [null, { ...counts, gravityMps2: 0, rmsRateRadS: 0 }]
  }

  const { imu, track, scales, gravityMps2, findings: ofUnits } = settleImuUnits(stream)
  findings.push(...ofUnits)
  if (counts.rateHz < 40) {
    const message = `The IMU runs at only ${counts.rateHz.toFixed(0)} Hz, too slow for brisk motion. Set it to 100 Hz or more.`
    findings.push({ code: 'imu-slow', severity: 'warning', message })
  }
  const noise = measureImuNoise(track, cadence.periodS)
  if (Math.max(...noise.accelDensity) > SHAKEN_DENSITY) {
    const message =
      'Strong vibration drowns the motion in the accelerometer. Damp the whole rig, turn on the ' +
      "IMU's low-pass filter, or calibrate with the motors off."
    findings.push({ code: 'vibration', severity: 'warning', message })
  }
  const saturation = findSaturation(imu)
  if (saturation) findings.push(saturation.finding)
  const series = saturation && saturation.sound.length >= 2 ? pickImu(imu, saturation.sound) : imu
  return [
    {
      series,
      track: series === imu ? track : new ImuTrack(series),
      scales,
      noise,
      movingS: movingTimeS(track, imu.timeS),
    },
    { ...counts, gravityMps2, rmsRateRadS: rms(magnitudes(imu.gyroRadS)) },
  ]
}

function diagnoseRadar(
  raw: readonly RadarScan[],
  findings: Finding[],
): [SoundRadar | null, RadarSummary | null] {
  if (raw.length === 0) return [null, null]
  const { stream, cadence, findings: ofTimeline } = repairRadarTimeline(raw)
  findings.push(...ofTimeline)
  if (stream.length < 2 && raw.length > 10) findings.push(frozenClock('radar'))

  const signFromRanges = dopplerSignFromRanges(stream)
  if (signFromRanges < 0) {
    const message =
      'Doppler has the opposite sign: it is positive for approaching targets, and was reversed. The ranges ' +
      'confirm that this is no mirrored axis. Reverse it in the driver too before you use this calibration.'
    findings.push({ code: 'doppler-sign', severity: 'warning', message })
  }
  const scans = signFromRanges < 0 ? stream.map((scan) => withDopplerScaled(scan, -1)) : stream
  const scale = dopplerScaleOf(scans)
  const sweeps = scans.map((scan) => sweepOf(scan, scale.stepMps))
  const wrap = findDopplerWrap(
    sweeps.flatMap(({ bearings, ego }) => (ego ? [{ bearings, velocityMps: ego.velocityMps }] : [])),
    scale,
  )
  if (wrap) findings.push(wrap)

  const counts = raw.map((scan) => scan.recordedPoints ?? pointCount(scan))
  const summary: RadarSummary = {
    scans: raw.length,
    points: sum(counts),
    ...streamSummary(
      Float64Array.from(scans, (scan) => scan.timeS),
      cadence,
    ),
    medianPointsPerScan: median(counts),
    dopplerStepMps: scale.stepMps,
    maxDopplerMps: Math.max(0, -scale.lowestMps, scale.highestMps),
    hasElevation: hasElevation(scans),
  }
  findings.push(...radarSettingFindings(summary))
  return [{ sweeps, scale, isFlat: !summary.hasElevation, signFromRanges }, summary]
}

function radarSettingFindings(radar: RadarSummary): Finding[] {
  const findings: Finding[] = []
  const warn = (code: string, message: string): number =>
    findings.push({ code, severity: 'warning', message })
  if (!radar.hasElevation) {
    warn(
      'flat-radar',
      'The radar reports no elevation: every point has z = 0. Its tilt then depends on where the targets ' +
        'happen to be, and cannot be trusted. Use a 3D profile, or measure roll and pitch and give them.',
    )
  }
  if (radar.medianPointsPerScan < 8) {
    warn(
      'few-points',
      `A scan has only about ${Math.round(radar.medianPointsPerScan)} points, so calibrating takes longer. ` +
        'Face walls, furniture or parked cars within a few metres, or lower the detection threshold.',
    )
  }
  if (radar.dopplerStepMps > 0.3) {
    warn(
      'coarse-doppler',
      `Doppler comes in steps of ${radar.dopplerStepMps.toFixed(2)} m/s, and slower motion reads as zero. ` +
        'Move several times faster than that, or use a profile with more chirps per frame.',
    )
  }
  return findings
}

function streamSummary(timesS: Float64Array, cadence: Cadence): StreamSummary {
  return {
    startS: timesS[0] ?? 0,
    durationS: (timesS.at(-1) ?? 0) - (timesS[0] ?? 0),
    rateHz: cadence.periodS > 0 ? 1 / cadence.periodS : 0,
    gaps: cadence.gapEnds.length,
    longestGapS: cadence.longestGapS,
  }
}

const frozenClock = (sensor: string): Finding => ({
  code: 'frozen-clock',
  severity: 'error',
  message: `The ${sensor}'s time stamps do not advance. Have its driver stamp each message, or use the time of receipt.`,
})

const allZeroDoppler = (isMoving: boolean): Finding => ({
  code: 'doppler-zero',
  severity: isMoving ? 'error' : 'warning',
  message:
    `Every Doppler value is zero${isMoving ? ' although the rig moves' : ''}. Either the driver does not fill ` +
    "it in, or the radar's Doppler step is wider than the speed: choose a finer profile, or move faster.",
})
