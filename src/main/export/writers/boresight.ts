import { scanDelayNote } from '../../../shared/explain/flaws.ts'
import { sigmasShown } from '../../../shared/explain/uncertainty.ts'
import type { ExportSubject } from '../../../shared/formats.ts'
import { fromQuaternion, toRollPitchYaw } from '../../../shared/math/rotation.ts'
import { degrees } from '../../../shared/math/units.ts'
import { VERSION } from '../../version.ts'
import { heading } from '../heading.ts'
import { commented, decimal, indented, list, quoted } from '../text.ts'

export const BORESIGHT_FORMAT = 'boresight-calibration'
/** Goes up when a key changes its meaning or goes away, not when one is added. */
export const BORESIGHT_VERSION = 1

const CONVENTIONS = [
  "p_imu = R * p_radar + t: the radar's pose in the IMU frame. Both frames are the axes of the data as recorded.",
  't_imu = t_radar + offset. Doppler is positive when the target recedes.',
  'Metres, seconds and radians, unless a name says otherwise. Sigmas are one standard deviation.',
]

export function writeBoresight(subject: ExportSubject): string {
  const { result, origin, rig, radarName: radar, operator, notes, recordedAt, acceptance } = subject
  const { rotation, translation, timeOffset, biases, noise, tolerances, data } = result
  const R = fromQuaternion(rotation.xyzw)
  const delayNote = scanDelayNote(result)
  return commented(
    [
      ...heading(subject),
      ...CONVENTIONS,
      `An axis is converged (${sigmasShown(result, tolerances)} sigmas are within tolerance), weak, unobservable (only the prior) or given.`,
    ],
    [
      `format: ${BORESIGHT_FORMAT}`,
      `version: ${BORESIGHT_VERSION}`,
      `verdict: ${result.verdict}`,
      `simulated: ${String(origin.simulated)}`,
      '',
      'rotation:',
      '  # R, three ways: a Hamilton quaternion; Rz(yaw) * Ry(pitch) * Rx(roll); a matrix by rows.',
      `  xyzw: ${list(rotation.xyzw)}`,
      `  rollPitchYawDeg: ${list(toRollPitchYaw(R).map(degrees), 6)}`,
      '  matrix:',
      ...[0, 3, 6].map((start) => `    - ${list(R.slice(start, start + 3))}`),
      "  # About the IMU's x, y and z axes: R_true = exp(delta) * R.",
      `  sigmaDeg: ${list(rotation.sigmaDeg, 6)}`,
      `  status: [${rotation.status.join(', ')}]`,
      'translation:',
      `  m: ${list(translation.m)}`,
      `  sigmaM: ${list(translation.sigmaM)}`,
      `  status: [${translation.status.join(', ')}]`,
      'timeOffset:',
      ...(delayNote ? [`  # ${delayNote}`] : []),
      `  s: ${decimal(timeOffset.s)}`,
      `  sigmaS: ${decimal(timeOffset.sigmaS)}`,
      `  status: ${timeOffset.status}`,
      '',
      '# Biases are those of this run: a reading is the true value plus its bias. Densities are per root hertz.',
      ...block({ biases, noise, tolerances, findings: result.findings, acceptance }),
      '',
      ...section(
        'Against the vehicle: p_vehicle = R * p_sensor, where x is the direction of straight travel and z is up.',
        { vehicle: result.vehicle },
      ),
      ...section("The sensors' flaws, solved for beside the mount. Each is 0 for a flawless sensor.", {
        sensors: result.sensors,
      }),
      ...section("The shares of each axis's variance, by their causes.", { budget: result.budget }),
      ...section("The filter's own estimate, as a second opinion. Do not use it as the mount.", {
        filter: result.filter,
      }),
      ...block({
        rig,
        radar,
        operator,
        notes,
        recordedAt,
        source: origin,
        data,
        writtenBy: `Boresight ${VERSION}`,
      }),
    ],
  )
}

function section(comment: string, mapping: object): string[] {
  const lines = block(mapping)
  return lines.length > 0 ? [`# ${comment}`, ...lines, ''] : []
}

/** Plain data as block YAML, with lists of scalars on one line. */
function block(mapping: object): string[] {
  return Object.entries(mapping).flatMap(([key, value]: [string, unknown]) => {
    if (value === undefined) return []
    if (!isMapping(value)) {
      const items = Array.isArray(value) ? value.filter(isMapping) : []
      if (items.length === 0) return [`${key}: ${scalar(value)}`]
      return [
        `${key}:`,
        ...items.flatMap((item) => block(item).map((line, i) => (i ? '    ' : '  - ') + line)),
      ]
    }
    return [`${key}:`, ...indented(block(value))]
  })
}

const isMapping = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

function scalar(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(scalar).join(', ')}]`
  if (typeof value === 'number' && !Number.isInteger(value)) return decimal(value)
  return typeof value === 'string' ? quoted(value) : JSON.stringify(value)
}
