import type { Mat3 } from '../../../shared/math/mat3.ts'
import { fromRollPitchYaw } from '../../../shared/math/rotation.ts'
import { radians } from '../../../shared/math/units.ts'
import { scale } from '../../../shared/math/vec3.ts'
import { BORESIGHT_FORMAT, BORESIGHT_VERSION } from '../writers/boresight.ts'
import { found, optionalNumber, type CalibrationFile, type Recogniser } from './Candidate.ts'
import type { Entry } from './Entry.ts'
import { forOtherSource, type Streams } from './otherSource.ts'

const ROTATION_FORMS: Record<string, (entry: Entry) => Mat3> = {
  xyzw: (entry) => entry.quaternion(entry.numbers(4)),
  rollPitchYawDeg: (entry) => fromRollPitchYaw(scale(entry.vec3(), radians(1))),
  matrix: (entry) => entry.matrix(entry.numbers(9)),
}

/** Boresight's YAML, the JSON of `calibrate --json`, the simulator's truth, or the same keys typed by hand. */
export const recogniseBoresight: Recogniser = (mapping, options) => {
  const ours =
    mapping.get('format').text === BORESIGHT_FORMAT ||
    Object.keys(ROTATION_FORMS).some((form) => mapping.get('rotation').has(form))
  function readForData(): CalibrationFile {
    const { mount, notes } = forOtherSource(
      read(mapping),
      streamsOf(mapping.get('source')),
      options.origin,
      options,
    )
    return { ...mount, notes: [...mount.notes, ...notes] }
  }
  const radar = mapping.get('source').get('radar').get('label').text || undefined
  return ours ? [{ name: mapping.path, radar, read: readForData }] : []
}

function streamsOf(source: Entry): Streams {
  const stream = (entry: Entry) =>
    entry.has('type')
      ? {
          name: entry.get('name').text,
          type: entry.get('type').text,
          fields: entry.get('fields').children.map(([, { text }]) => text),
        }
      : null
  return { radar: stream(source.get('radar')), imu: stream(source.get('imu')) }
}

function read(file: Entry): CalibrationFile {
  if (file.has('format') && (optionalNumber(file.get('version')) ?? 0) > BORESIGHT_VERSION) {
    file.get('version').refuse('is that of a newer Boresight. Update Boresight to read this file')
  }
  const [rotation, translation, offset] = [
    file.get('rotation'),
    file.get('translation'),
    file.get('timeOffset'),
  ]
  const verdict = file.get('verdict').text.toLowerCase()
  const delay = file.get('sensors').get('radar').get('meanScanDelayS')
  const mount = found(
    'boresight',
    { rotation: rotationOf(rotation), translationM: translation.get('m').vec3() },
    offset.exists ? offset.get('s').number() : undefined,
    [
      ...(['incomplete', 'fail'].includes(verdict) ? [`This calibration did not pass (${verdict}).`] : []),
      ...(file.get('simulated').text.toLowerCase() === 'true'
        ? ['This calibration is of a simulated rig.']
        : []),
    ],
  )
  if (delay.exists) mount.meanScanDelayS = delay.get('value').number()
  if (!rotation.has('sigmaDeg') && !translation.has('sigmaM') && !offset.has('sigmaS')) return mount
  const sigmas = [
    ...rotation.get('sigmaDeg').vec3().map(radians),
    ...translation.get('sigmaM').vec3(),
    offset.exists ? offset.get('sigmaS').number() : 0,
  ]
  if (sigmas.some((sigma) => sigma < 0)) file.refuse('holds a negative sigma. Correct it')
  return { ...mount, sigmas }
}

function rotationOf(rotation: Entry): Mat3 {
  const [first, ...others] = Object.entries(ROTATION_FORMS)
    .filter(([form]) => rotation.has(form))
    .map(([form, convert]) => ({ entry: rotation.get(form), value: convert(rotation.get(form)) }))
  if (!first) return rotation.refuse('needs xyzw, rollPitchYawDeg or matrix. Check that the file is complete')
  for (const { entry, value } of others) entry.requireSame(first.value, value)
  return first.value
}
