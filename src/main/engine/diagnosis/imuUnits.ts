import type { Finding } from '../../../shared/calibration/Finding.ts'
import { mean, median, quantile, rms, spread, spreadIndices } from '../../../shared/math/statistics.ts'
import { GRAVITY_MPS2, radians } from '../../../shared/math/units.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { ImuTrack } from '../inertial/ImuTrack.ts'
import type { Sweep } from '../radar/Sweep.ts'
import type { ImuSeries } from '../samples.ts'
import { checkGyroAxes } from './gyroAxes.ts'

/** Factors that turn the recorded values into rad/s and m/s². */
export interface ImuScales {
  gyro: number
  accel: number
}

export interface ImuUnits {
  scales: ImuScales
  /** −1 for each gyro axis that was negated, and is put right. */
  gyroSigns: Vec3
  track: ImuTrack
  imu: ImuSeries
  gravityMps2: number
  findings: Finding[]
}

/** Past the range of any gyro in rad/s. */
const MAX_RATE_RAD_S = 35

/** Whether readings of these sizes can only be in deg/s. A few wild ones do not count. */
export const mustBeDegrees = (rates: readonly number[]): boolean => quantile(rates, 0.9) > MAX_RATE_RAD_S

/** Long enough for accelerations to average out, short enough for gyro bias not to matter. */
const AVERAGING_S = 6
const BRISK_MPS = 6

export const ACCEL_UNITS = [
  { name: 'g', scale: GRAVITY_MPS2 },
  { name: 'thousandths of g', scale: GRAVITY_MPS2 / 1000 },
]

/**
 * Gravity is the yardstick for both sensors: with the gyro in the right unit, the specific force keeps
 * one direction in the world, and its mean is 9.81 m/s². A radar's `sweeps`, if any, sharpen the check of signs.
 */
export function settleImuUnits(recorded: ImuSeries, sweeps: readonly Sweep[] = []): ImuUnits {
  const findings: Finding[] = []
  const scales = { gyro: 1, accel: 1 }
  const rates = magnitudes(recorded.gyroRadS)
  const force = mean(magnitudes(recorded.accelMps2))
  let track = new ImuTrack(recorded)
  let steady = steadyForce(track, recorded)

  const isFast = rms(rates) > 3 && quantile(rates, 0.99) > 10
  // Turning the wrong way scatters gravity just as turning too fast does.
  let axes = isFast ? null : checkGyroAxes(track, 1, sweeps)
  if (isFast || (!axes && steady < 0.85 * force)) {
    const slower = scaled(recorded, { gyro: radians(1), accel: 1 })
    const slowerSteady = steadyForce(new ImuTrack(slower), slower)
    // Vibration adds to the size of single readings, but not to gravity.
    const calm = mean(spread(recorded.timeS, 200).map((timeS) => vec3.norm(track.forceMps2(timeS, 0.25))))
    const gain = (slowerSteady - steady) / calm
    if (
      mustBeDegrees(rates) ||
      (slowerSteady > 0.8 * calm && gain > (isFast ? -0.02 : 0.1) && rms(rates) > 0.2)
    ) {
      scales.gyro = radians(1)
      steady = slowerSteady
      findings.push({
        code: 'gyro-units',
        severity: 'warning',
        message:
          'The gyro is in degrees per second, and was converted to rad/s. ' +
          'Set its driver to rad/s before you use this calibration.',
      })
    }
    if (isFast || scales.gyro !== 1) axes = checkGyroAxes(track, scales.gyro, sweeps)
  }
  const gyroSigns = axes?.signs ?? [1, 1, 1]
  if (axes) {
    findings.push(axes.finding)
    const turned = scaled(recorded, scales, gyroSigns)
    steady = axes.signs ? steadyForce(new ImuTrack(turned), turned) : force
  }

  // In the first moments of a run, a brisk change of speed has not averaged out yet.
  const slack = Math.min(0.6, Math.max(0.2, BRISK_MPS / GRAVITY_MPS2 / (track.endS - track.startS)))
  const isGravity = (scale: number): boolean => Math.abs((steady * scale) / GRAVITY_MPS2 - 1) < slack
  const unit = ACCEL_UNITS.find(({ scale }) => isGravity(scale) && steady > 0.7 * force)
  if (unit) {
    scales.accel = unit.scale
    findings.push({
      code: 'accel-units',
      severity: 'warning',
      message:
        `The accelerometer is in ${unit.name}, and was converted to m/s². ` +
        'Set its driver to m/s² before you use this calibration.',
    })
  } else if (!isGravity(1) && axes?.finding.severity !== 'error') findings.push(missingGravity(steady, force))

  const isChanged = scales.gyro !== 1 || scales.accel !== 1 || gyroSigns.includes(-1)
  const imu = isChanged ? scaled(recorded, scales, gyroSigns) : recorded
  if (isChanged) track = new ImuTrack(imu)
  return { scales, gyroSigns, imu, track, gravityMps2: steady * scales.accel, findings }
}

function missingGravity(steady: number, force: number): Finding {
  const severity = 'error'
  if (Math.abs(force / GRAVITY_MPS2 - 1) < 0.2 && steady > 0.2 * force) {
    const message =
      'The gyro does not match the way gravity turns in the accelerometer. Check that the gyro is in rad/s, ' +
      'and that both use the same right-handed axes.'
    return { code: 'imu-inconsistent', severity, message }
  }
  if (steady < GRAVITY_MPS2 / 3) {
    const message =
      `Gravity has been removed from the accelerometer: it averages ${steady.toFixed(2)} m/s², not 9.81. ` +
      'Record the raw acceleration, not the "linear" or "free" one.'
    return { code: 'gravity-removed', severity, message }
  }
  const message =
    `The accelerometer shows gravity as ${steady.toPrecision(3)}, which is neither m/s² nor g. ` +
    'Convert it to m/s², and check the range that its driver assumes.'
  return { code: 'accel-units', severity, message }
}

/** Vector lengths at a few thousand places. */
export const magnitudes = (vectors: Float64Array): number[] =>
  spreadIndices(vectors.length / 3, 4000).map((i) => vec3.norm(vec3.at(vectors, 3 * i)))

function steadyForce(track: ImuTrack, imu: ImuSeries): number {
  const timesS = spread(imu.timeS, 50)
  const unseen = (timeS: number): number =>
    track.at(timeS + AVERAGING_S / 2).unseenS2 - track.at(timeS - AVERAGING_S / 2).unseenS2
  // Across a gap the attitude is lost; where gaps are everywhere, a short span has to do.
  return median(timesS.map((t) => vec3.norm(track.steadyForceMps2(t, unseen(t) < 0.1 ? AVERAGING_S : 0.5))))
}

const scaled = (imu: ImuSeries, scales: ImuScales, gyroSigns: Vec3 = [1, 1, 1]): ImuSeries => ({
  timeS: imu.timeS,
  gyroRadS: imu.gyroRadS.map((value, o) => value * scales.gyro * gyroSigns[o % 3]!),
  accelMps2: imu.accelMps2.map((value) => value * scales.accel),
})
