import type { Diagnosis, SoundRadar } from '../diagnosis/diagnose.ts'
import type { Finding } from '../Finding.ts'
import { firstEstimate, type FirstEstimate } from './first/firstEstimate.ts'
import type { CalibrationSettings } from './settings.ts'

export interface Alignment {
  first: FirstEstimate | null
  findings: Finding[]
}

/** Step 1, where the diagnosis allows it, and what it shows about the two clocks. */
export function align(diagnosis: Diagnosis, { given, guess }: CalibrationSettings): Alignment {
  const { imu, radar, isMoving } = diagnosis
  if (!imu || !radar || radar.scans.length === 0) return { first: null, findings: [] }
  const expectedS = given?.timeOffsetS ?? guess?.timeOffsetS ?? 0
  const isWorthFitting = isMoving && diagnosis.findings.every(({ severity }) => severity !== 'error')
  const first = isWorthFitting ? firstEstimate(imu.track, radar.sweeps, radar.isFlat, expectedS) : null

  if (first?.far) {
    const message =
      `The two clocks are ${spanInWords(first.expectedOffsetS)} apart, and were matched by the motion. ` +
      'The time offset holds only until either sensor restarts: stamp both from one clock.'
    return { first, findings: [{ code: 'clocks-apart', severity: 'warning', message }] }
  }
  const apartS = Math.max(
    radar.scans[0]!.timeS + expectedS - imu.track.endS,
    imu.track.startS - radar.scans.at(-1)!.timeS - expectedS,
  )
  if (first || apartS < -1 || (apartS < 1 && !isMoving)) return { first, findings: [] }
  const shortestS = Math.min(imu.track.endS - imu.track.startS, diagnosis.radarSummary?.durationS ?? 0)
  const isFinal = isWorthFitting && shortestS > 5
  if (!isFinal && apartS < 1) return { first, findings: [] }
  const message =
    `The radar and the IMU do not overlap in time: they are ${spanInWords(Math.max(apartS, 0))} apart, and ` +
    (isFinal
      ? 'no shift of the clocks makes their motion match. Check that both come from the same run.'
      : 'there is too little motion to match their clocks. Move the rig, or stamp both from one clock.')
  return { first, findings: [{ code: 'no-overlap', severity: isFinal ? 'error' : 'warning', message }] }
}

/** The data fit a mirror image of a rotation. */
export function mirroredFinding({ signFromRanges }: SoundRadar): Finding {
  if (signFromRanges !== 0) {
    const message =
      "One axis is mirrored: the ranges settle Doppler's sign, yet the data fit only a left-handed frame. Look " +
      'for a negated x, y or z (or azimuth) in the radar driver, or an accelerometer that reads −9.81 upward.'
    return { code: 'doppler-sign', severity: 'error', message }
  }
  const message =
    'Either Doppler has the opposite sign (positive when approaching), or one axis of the radar is mirrored; ' +
    'these data cannot tell which. The result assumes the first. Walk the radar toward a wall: if Doppler is ' +
    'positive, reverse it in the driver; if not, correct the axis and calibrate again.'
  return { code: 'doppler-sign', severity: 'warning', message }
}

function spanInWords(spanS: number): string {
  const size = Math.abs(spanS)
  if (size < 600) return `${size.toFixed(1)} s`
  return size < 2 * 86400 ? `${(size / 3600).toFixed(1)} hours` : `${(size / 86400).toFixed(1)} days`
}
