import { UserError } from '../../../shared/UserError.ts'
import { LONGEST_LEVER_M } from '../../engine/calibration/settings.ts'
import { norm } from '../../engine/math/vec3.ts'
import { decodeText, readTextFile } from '../../sources/files/text.ts'
import { checkLimit } from '../../sources/limits.ts'
import { recogniseAutoware } from './autoware.ts'
import { recogniseBoresight } from './boresight.ts'
import type { CalibrationFile, Candidate, ReadOptions } from './Candidate.ts'
import type { Entry } from './Entry.ts'
import { recognisePriors, recogniseResults } from './ikalibr.ts'
import { recogniseKalibr } from './kalibr.ts'
import { recogniseOdometry } from './odometry.ts'
import { mappingsOf } from './parseYaml.ts'

export type { CalibrationFile, ReadOptions }

const RECOGNISERS = [
  recogniseBoresight,
  recogniseOdometry,
  recogniseKalibr,
  recognisePriors,
  recogniseResults,
  recogniseAutoware,
]

/** A calibration that the user brings, in Boresight's conventions. Show its `notes`. */
export const readCalibrationFile = (path: string, options: ReadOptions = {}): CalibrationFile =>
  interpret(readTextFile(path), path, options)

export function parseCalibration(
  bytes: Uint8Array,
  file: string,
  options: ReadOptions = {},
): CalibrationFile {
  checkLimit('textFileBytes', bytes.length, `The size of ${file}`)
  return interpret(decodeText(bytes), file, options)
}

function interpret(text: string, file: string, options: ReadOptions): CalibrationFile {
  if (text.trim() === '') throw new UserError(`${file} is empty. Export the calibration again.`)
  // XML and binary files would only give a puzzling complaint about YAML's syntax.
  const mappings = /^\s*<|\0./s.test(text.slice(0, 4096)) ? [] : mappingsOf(text, file)
  const mount = choose(candidatesIn(mappings, options), file, options.radar).read()
  const lengthM = norm(mount.translationM)
  if (lengthM <= LONGEST_LEVER_M) return mount
  throw new UserError(
    `${file} puts the radar ${lengthM.toFixed(0)} m from the IMU. Give the lever arm in metres.`,
  )
}

/** A mount at the top of a file is the file's subject: whatever lies deeper is only part of its record. */
function candidatesIn(mappings: Entry[], options: ReadOptions): Candidate[] {
  const all = mappings.flatMap((mapping) => RECOGNISERS.flatMap((recognise) => recognise(mapping, options)))
  const top = all.filter(({ name }) => name === '')
  return top.length > 0 && !options.radar ? top : all
}

function choose(all: Candidate[], file: string, wanted: string | undefined): Candidate {
  if (all.length === 0) {
    throw new UserError(
      `${file} holds no calibration that Boresight knows. It reads its own YAML and JSON, and the YAML of ` +
        'rio, EKF-RIO-TC, aaucns_rio, ethz-asl/rio, iKalibr, RIs-Calib, Kalibr and Autoware.',
    )
  }
  const matching = wanted
    ? all.filter(({ name }) => name === wanted || name.endsWith(`.${wanted}`))
    : all.filter(({ name }) => all.length === 1 || /radar/i.test(name))
  if (matching[0] && matching.length === 1) return matching[0]
  const names = all.slice(0, 20).map(({ name }) => name || '(unnamed)')
  throw new UserError(
    `${file} does not hold exactly one mount${wanted ? ` named ${wanted}` : ''}: it has ${names.join(', ')}. ` +
      'Choose one with --file-radar, or keep only one in the file.',
  )
}
