import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { CalibrationSettings } from '../../../shared/calibration/settings.ts'
import type { Diagnosis, SoundImu, SoundRadar } from '../diagnosis/diagnose.ts'
import { spanInWords } from '../diagnosis/wording.ts'
import { antennaOf } from '../radar/Antenna.ts'
import { drivingEstimate } from './first/drivingEstimate.ts'
import { firstEstimate, type FirstEstimate } from './first/firstEstimate.ts'
import { WINDOW_S } from './first/VelocityEquations.ts'

export interface Alignment {
  first: FirstEstimate | null
  findings: Finding[]
}

/** With a heading less sure than this, the accelerometer has not borne the drive out. */
const UNCONFIRMED_RAD = 0.5
/** Such a drive is dropped for a mount that fits this much better. */
const BETTER = 1.2

/**
 * Step 1, where the diagnosis allows it, and what it shows about the two clocks. It starts as for a drive or as for
 * any motion; `asDrive` chooses, and otherwise the data do.
 */
export function align(diagnosis: Diagnosis, settings: CalibrationSettings, asDrive?: boolean): Alignment {
  const { imu, radar } = diagnosis
  const first =
    imu && radar && isWorthFitting(diagnosis, settings) ? startOf(imu, radar, settings, asDrive) : null
  if (!first) return { first, findings: findNoOverlap(diagnosis, settings) }
  if (!first.far) return { first, findings: [] }
  const { doubtS } = first.far
  const message =
    `The two clocks are ${spanInWords(first.expectedOffsetS)} apart, and were matched by the motion` +
    `${doubtS > 0 ? `, though only to within ${spanInWords(doubtS)}` : ''}. ` +
    'The time offset holds only until either sensor restarts: stamp both from one clock.'
  return { first, findings: [{ code: 'clocks-apart', severity: 'warning', message }] }
}

function startOf(
  imu: SoundImu,
  radar: SoundRadar,
  settings: CalibrationSettings,
  asDrive?: boolean,
): FirstEstimate | null {
  const [offsetS, isTold] = [expectedOffsetS(settings), settings.platform === 'ground']
  if (asDrive === false) return firstEstimate(imu, radar, offsetS)
  const drive = drivingEstimate(imu, radar, antennaOf(radar.sweeps, radar.planeNormal), offsetS, isTold)
  if (asDrive || (drive && (isTold || drive.matched!.aheadSigmaRad < UNCONFIRMED_RAD))) return drive
  // A gentle flight goes ahead and level too, but its accelerometer feels only the thrust.
  const general = firstEstimate(imu, radar, offsetS)
  if (!drive || !general) return drive ?? general
  const cost = Math.min(...drive.candidates.map(({ mount }) => general.costOf!(mount.rotation)))
  return cost > BETTER * general.candidates[0]!.cost ? general : drive
}

/** For streams that could not be matched. It is an error only once there was motion enough to match them by. */
export function findNoOverlap(diagnosis: Diagnosis, settings: CalibrationSettings): Finding[] {
  const { imuSummary: imu, radarSummary: radar } = diagnosis
  if (!imu || !radar) return []
  const radarStartS = radar.startS + expectedOffsetS(settings)
  const apartS = Math.max(
    radarStartS - imu.startS - imu.durationS,
    imu.startS - radarStartS - radar.durationS,
  )
  const isFinal = isWorthFitting(diagnosis, {}) && Math.min(imu.durationS, radar.durationS) > 2 * WINDOW_S
  if (apartS < (isFinal ? -1 : 1)) return []
  const message =
    `The radar and the IMU do not overlap in time${apartS < 1 ? '' : ` (they are ${spanInWords(apartS)} apart)`}, and ` +
    (isFinal
      ? 'no shift of the clocks makes their motion match. Check that both come from the same run.'
      : 'there is too little motion to match their clocks. Move the rig, or stamp both from one clock.')
  return [{ code: 'no-overlap', severity: isFinal ? 'error' : 'warning', message }]
}

/** On wheels, even steady motion shows the direction of travel. */
const isWorthFitting = ({ isMoving, findings }: Diagnosis, { platform }: CalibrationSettings): boolean =>
  (isMoving || (platform === 'ground' && findings.some(({ code }) => code === 'steady-motion'))) &&
  findings.every(({ severity }) => severity !== 'error')

export const expectedOffsetS = ({ given, guess }: CalibrationSettings): number =>
  given?.timeOffsetS ?? guess?.timeOffsetS ?? 0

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
