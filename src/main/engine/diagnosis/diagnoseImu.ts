import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { ImuSummary } from '../../../shared/calibration/Inspection.ts'
import { median, rms } from '../../../shared/math/statistics.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import { measureImuNoise, movingTimeS, type ImuNoise } from '../inertial/imuNoise.ts'
import { ImuTrack } from '../inertial/ImuTrack.ts'
import type { Sweep } from '../radar/Sweep.ts'
import { pickImu, type ImuSeries } from '../samples.ts'
import type { ImuCorrection } from './corrections.ts'
import { magnitudes, settleImuUnits, type ImuScales } from './imuUnits.ts'
import { findSaturation } from './saturation.ts'
import { frozenClock, streamSummary } from './streamSummary.ts'
import { evenImuTimeline } from './timeline.ts'
import { findTwoImus } from './twoSensors.ts'

export interface SoundImu {
  series: ImuSeries
  track: ImuTrack
  scales: ImuScales
  /** How the units and signs of `series` were put right. */
  correction: ImuCorrection
  noise: ImuNoise
  movingS: number
}

/** m/s²/√Hz: a hundred times a cheap accelerometer's own noise. */
const SHAKEN_DENSITY = 0.2

/** `ordered` is what is left of the `samples` recorded, in order and on one clock. */
export function diagnoseImu(
  ordered: ImuSeries,
  samples: number,
  sweeps: readonly Sweep[],
  findings: Finding[],
): [SoundImu | null, ImuSummary | null] {
  if (samples === 0) return [null, null]
  const { stream, cadence, findings: ofTimeline } = evenImuTimeline(ordered)
  const isMixed = (): boolean => findings.some(({ code }) => code === 'two-publishers')
  const mixed = isMixed() ? null : findTwoImus(ordered)
  if (mixed) findings.push(mixed)
  // Whatever else seems wrong with two IMUs' samples follows from their being mixed.
  if (!isMixed()) findings.push(...ofTimeline)
  const counts = { samples, ...streamSummary(stream.timeS, cadence) }
  if (stream.timeS.length < 2) {
    if (samples > 10) findings.push(frozenClock('IMU'))
    return [null, { ...counts, gravityMps2: 0, rmsRateRadS: 0 }]
  }

  if (isMixed())
    return [
      null,
      {
        ...counts,
        gravityMps2: median(magnitudes(stream.accelMps2)),
        rmsRateRadS: rms(magnitudes(stream.gyroRadS)),
      },
    ]

  const { imu, track, scales, gyroSigns, gravityMps2, findings: ofUnits } = settleImuUnits(stream, sweeps)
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
      correction: { gyroFactors: vec3.scale(vec3.at(gyroSigns), scales.gyro), accelFactor: scales.accel },
      noise,
      movingS: movingTimeS(track, imu.timeS),
    },
    { ...counts, gravityMps2, rmsRateRadS: rms(magnitudes(imu.gyroRadS)) },
  ]
}
