import { AXES, AXIS_NAMES } from '../../shared/calibration/axes.ts'
import { describeMount } from '../../shared/calibration/describe.ts'
import { mountOf, statusesOf } from '../../shared/calibration/estimate.ts'
import type { AxisStatus, CalibrationResult } from '../../shared/calibration/result.ts'
import { vehicleInWords } from '../../shared/explain/vehicle.ts'
import type { ExportSubject } from '../../shared/formats.ts'
import { VERSION } from '../version.ts'
import { identityLines } from './identity.ts'

// Only for programs that import it from this path.
export { offsetNote } from './timing.ts'

const NOT_PASSED = 'THIS CALIBRATION DID NOT PASS'
const SIMULATED = 'SIMULATED DATA'

function axesThatAre(result: CalibrationResult, status: AxisStatus, label: string): string[] {
  const statuses = statusesOf(result)
  const names = AXES.filter((_, i) => statuses[i] === status).map((axis) => AXIS_NAMES[axis])
  return names.length > 0 ? [`${label}: ${names.join(', ')}.`] : []
}

/** What must not be missed by whoever opens the file. */
export function cautions({ result, origin }: ExportSubject): string[] {
  return [
    ...(result.verdict === 'pass' ? [] : [`${NOT_PASSED} (verdict: ${result.verdict}). Do not rely on it.`]),
    ...result.findings.filter(({ severity }) => severity === 'error').map(({ message }) => message),
    ...axesThatAre(result, 'weak', result.verdict === 'fail' ? 'Not trusted' : 'Not within tolerance'),
    ...axesThatAre(result, 'unobservable', 'Not measured at all'),
    ...(origin.simulated ? [`${SIMULATED}: this describes no real rig.`] : []),
  ]
}

/** So that a mistake is obvious to someone who knows the rig. Values that were not measured are not described. */
export function inWords(result: CalibrationResult): string[] {
  const words = describeMount(mountOf(result), result.directions)
  const parts = (['rotation', 'translation'] as const).filter(
    (part) => !result[part].status.includes('unobservable'),
  )
  return parts.length > 0
    ? [
        ...parts.map(
          (part) =>
            `${result.vehicle && part === 'rotation' ? 'Against the IMU, the' : 'The'} radar ${words[part]}.`,
        ),
        `Here, ${words.frame}.`,
      ]
    : []
}

/** The comment that opens every file. */
export function heading(subject: ExportSubject): string[] {
  const { result, origin } = subject
  const onVehicle = vehicleInWords(result)
  return [
    ...cautions(subject),
    `Radar-IMU calibration by Boresight ${VERSION}. Verdict: ${result.verdict}.`,
    ...identityLines(subject),
    `Source: ${origin.location}`,
    ...(onVehicle ? [`On the vehicle: ${onVehicle.headline}`] : []),
    ...inWords(result),
    ...axesThatAre(result, 'given', 'Given by the user, not estimated'),
    // The consumer must put these right in the same way, or the mount does not fit its data.
    ...result.findings
      .filter(({ severity, code }) => severity === 'warning' && code !== 'needs-motion')
      .map(({ message }) => `Warning: ${message}`),
    '',
  ]
}
