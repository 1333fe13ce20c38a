import type { Finding } from '../../../../../shared/calibration/Finding.ts'
import type { Estimated } from '../../../../../shared/calibration/result.ts'
import { quantile } from '../../../../../shared/math/statistics.ts'
import * as vec3 from '../../../../../shared/math/vec3.ts'
import { doubtOf } from '../../refinement/solve.ts'
import { warning, type Check } from '../Check.ts'
import { flatTurnRad } from './tilts.ts'

/** Beyond this share, a scale is no flaw of a working sensor but a wrong unit or range. */
const GROSS = 0.16

/** Large enough to mention, and clearly not zero. */
const isNotable = (flaw: Estimated | undefined, size: number): flaw is Estimated =>
  flaw !== undefined && Math.abs(flaw.value) > Math.max(size, 4 * flaw.sigma)
const isGross = ({ value, sigma }: Estimated): boolean =>
  Math.abs(Math.log1p(Math.max(value, -1))) > GROSS + 3 * sigma
const percent = ({ value }: Estimated): string =>
  `${Math.abs(100 * value).toFixed(0)} % too ${value > 0 ? 'large' : 'small'}`
const ALLOWED = 'The result allows for that, but your odometry may not.'

/** What the motion cannot tell from a flaw of the radar stays in sigma; a flaw that it does show is named. */
export const radarFlaws: Check = {
  name: 'radar-flaws',
  run(subject, { map }) {
    const { refinement, radar, sensors } = subject
    const { fit, solution } = refinement
    const own = solution.graded.filter(({ block }) => fit.radars.some(({ flaws }) => block === flaws))
    const flaws = sensors.radar
    const speedMps = quantile(
      radar.moments().map((moment) => (moment ? vec3.norm(moment.velocityMps) : 0)),
      0.8,
    )
    const findings: Finding[] = []
    const say = (code: string, what: string, remedy: string): number =>
      findings.push(warning(code, `${what} ${ALLOWED} ${remedy}`))

    // A flat radar's targets lie off its plane, which makes their Doppler and their azimuth seem smaller.
    const notable = radar.traits.isFlat ? GROSS : 0.04
    const scale = `Doppler is ${(1 + flaws.dopplerScaleError.value).toFixed(2)} times the speed that the IMU shows.`
    const profile = 'Check its unit, and that the driver was given the same profile as the radar.'
    const isScaleSeen = flatTurnRad(subject) < GROSS
    if (isScaleSeen && isGross(flaws.dopplerScaleError))
      findings.push({ code: 'doppler-scale', severity: 'error', message: `${scale} ${profile}` })
    else if (isScaleSeen && isNotable(flaws.dopplerScaleError, notable)) say('doppler-scale', scale, profile)
    const angles = [
      ['azimuth', flaws.azimuthScaleError] as const,
      ['elevation', flaws.elevationScaleError] as const,
    ]
    const off = angles.flatMap(([name, flaw]) => (isNotable(flaw, notable) ? `${name} ${percent(flaw)}` : []))
    if (off.length > 0)
      say(
        'angle-scale',
        `The radar measures ${off.join(' and ')}.`,
        'Check the antenna spacing and the frequency in its driver, and its cover.',
      )
    if (isNotable(flaws.azimuthDegPerMps, 1 / speedMps))
      say(
        'angle-follows-doppler',
        `The radar's azimuth moves by ${flaws.azimuthDegPerMps.value.toFixed(1)}° for each m/s of Doppler.`,
        'Turn on Doppler compensation in its firmware.',
      )
    if (isNotable(flaws.dopplerZeroMps, Math.max(0.03, radar.traits.dopplerStepMps / 3)))
      say(
        'doppler-offset',
        `The radar reads ${flaws.dopplerZeroMps.value.toFixed(2)} m/s for a target at rest.`,
        'Check which Doppler bin its driver takes for zero.',
      )
    if (flaws.meanScanDelayS) {
      const what =
        `The radar's stamps are ${(1000 * flaws.delayPerPointS.value).toFixed(2)} ms later for each point in a scan, or ` +
        `${(1000 * flaws.meanScanDelayS.value).toFixed(0)} ms in a mean one. The time offset is that of a scan without this delay.`
      say('delay-per-point', what, 'Stamp each scan at its start, or use a trigger.')
    }
    return { doubt: doubtOf(solution, own, map), findings }
  },
}

/** The same for the IMU. */
export const imuFlaws: Check = {
  name: 'imu-flaws',
  run({ refinement: { fit, solution }, sensors }, { map }) {
    const own = solution.graded.filter(({ block }) => block === fit.path.flaws)
    const { accelLagS, ...scales } = sensors.imu
    const findings: Finding[] = []
    const [name, worst] = Object.entries(scales).reduce((a, b) =>
      Math.abs(b[1].value) - 3 * b[1].sigma > Math.abs(a[1].value) - 3 * a[1].sigma ? b : a,
    )
    const off = `The ${name.startsWith('gyro') ? 'gyro' : 'accelerometer'}'s scale or axes are off by about ${Math.abs(100 * worst.value).toFixed(0)} %.`
    if (isGross(worst)) {
      const message = `No rigid mount explains these data. ${off} Check the IMU's range and units in its driver, and that the gyro's axes are the accelerometer's.`
      findings.push({ code: 'model-misfit', severity: 'error', message })
    } else if (isNotable(worst, 0.01)) {
      findings.push({
        code: 'imu-scale',
        severity: 'info',
        message: `${off} ${ALLOWED} Calibrate the IMU itself.`,
      })
    }
    if (isNotable(accelLagS, 0.004)) {
      const message =
        `The accelerometer's readings come ${Math.abs(1000 * accelLagS.value).toFixed(0)} ms ${accelLagS.value > 0 ? 'after' : 'before'} the gyro's. ` +
        `${ALLOWED} The time offset is against the gyro. Give both the same low-pass filter in the IMU's settings.`
      findings.push(warning('accel-lag', message))
    }
    return { doubt: doubtOf(solution, own, map), findings }
  },
}
