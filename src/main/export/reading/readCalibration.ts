import { turnsOf, type Turns } from '../../../shared/axes.ts'
import { LONGEST_LEVER_M } from '../../../shared/calibration/settings.ts'
import { norm } from '../../../shared/math/vec3.ts'
import { radarKey } from '../../../shared/origin.ts'
import { UserError } from '../../../shared/UserError.ts'
import { readStart, statPath } from '../../sources/files/InputFile.ts'
import { decodeText } from '../../sources/files/text.ts'
import { checkLimit, LIMITS } from '../../sources/limits.ts'
import { guessFrame, shortName } from '../frames/findFrame.ts'
import { isXml } from '../frames/parseUrdf.ts'
import { statedTurns, toRecordedAxes, turnNotes } from '../rosAxes.ts'
import { recogniseAutoware } from './autoware.ts'
import { recogniseBoresight } from './boresight.ts'
import type { CalibrationFile, Candidate, ReadOptions } from './Candidate.ts'
import { despiteCodePage } from './codePage.ts'
import type { Entry } from './Entry.ts'
import { recognisePriors, recogniseResults } from './ikalibr.ts'
import { recogniseKalibr } from './kalibr.ts'
import { recogniseOdometry } from './odometry.ts'
import { mappingsOf } from './parseYaml.ts'
import { readUrdf } from './urdf.ts'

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
  parseCalibration(readSmallFile(path), path, options)

export function readSmallFile(path: string): Uint8Array {
  checkLimit('textFileBytes', statPath(path).size, `The size of ${path}`)
  return readStart(path, LIMITS.textFileBytes)
}

export function parseCalibration(
  bytes: Uint8Array,
  file: string,
  options: ReadOptions = {},
): CalibrationFile {
  checkLimit('textFileBytes', bytes.length, `The size of ${file}`)
  return despiteCodePage(bytes, (readable) => interpret(decodeText(readable), file, options))
}

function interpret(text: string, file: string, options: ReadOptions): CalibrationFile {
  if (text.trim() === '') throw new UserError(`${file} is empty. Export the calibration again.`)
  const stated = statedTurns(text)
  const turns = turnsOf(options.origin, {
    turnRadar: options.turnRadar ?? stated.turnRadar,
    turnImu: options.turnImu ?? stated.turnImu,
  })
  const mount = isXml(text) ? readUrdf(text, file, options) : readYaml(text, file, options, turns)
  const lengthM = norm(mount.translationM)
  if (lengthM <= LONGEST_LEVER_M) return mount.format === 'boresight' ? mount : turnedBack(mount, turns)
  throw new UserError(
    `${file} puts the radar ${lengthM.toFixed(0)} m from the IMU. Give the lever arm in metres.`,
  )
}

function readYaml(text: string, file: string, options: ReadOptions, turns: Turns): CalibrationFile {
  // A binary file would only give a puzzling complaint about YAML's syntax.
  const mappings = /\0./s.test(text.slice(0, 4096)) ? [] : mappingsOf(text, file)
  return choose(candidatesIn(mappings, options, turns), file, options).read()
}

/** Every other tool's file is in the axes of the ROS drivers. */
function turnedBack(mount: CalibrationFile, turns: Turns): CalibrationFile {
  if (!turns.turnRadar && !turns.turnImu) return mount
  const { R, p } = toRecordedAxes({ R: mount.rotation, p: mount.translationM }, turns)
  const note = `The file is taken to be for ROS, and is turned back to the axes of these data. ${turnNotes(turns).join(' ')}`
  return { ...mount, rotation: R, translationM: p, notes: [...mount.notes, note] }
}

/** A mount at the top of a file is the file's subject: whatever lies deeper is only part of its record. */
function candidatesIn(mappings: Entry[], options: ReadOptions, turns: Turns): Candidate[] {
  const all = mappings.flatMap((mapping) =>
    RECOGNISERS.flatMap((recognise) => recognise(mapping, options, turns)),
  )
  const top = all.filter(({ name }) => name === '')
  return top.length > 0 && !options.radar ? top : all
}

function choose(all: Candidate[], file: string, options: ReadOptions): Candidate {
  if (all.length === 0) {
    throw new UserError(
      `${file} holds no calibration that Boresight knows. It reads its own YAML and JSON, URDF, and the YAML of ` +
        'rio, EKF-RIO-TC, aaucns_rio, ethz-asl/rio, iKalibr, RIs-Calib, Kalibr and Autoware.',
    )
  }
  const frames = all.map(({ name }) => name)
  const { radar: stream } = options.origin ?? {}
  const isOf = (name: string) => (each: Candidate) => each.radar === radarKey(name)
  const own = all.filter(isOf(options.radar ?? stream?.label ?? shortName(stream)))
  if (own[0] && own.length === 1) return own[0]
  const wanted =
    options.radar ??
    frames.find((name) => name === options.radarFrame) ??
    (options.origin && guessFrame('radar', frames, options.origin))
  const matching = wanted
    ? all.filter(({ name }) => name === wanted || name.endsWith(`.${wanted}`))
    : all.filter(({ name }) => all.length === 1 || /radar/i.test(name))
  if (matching[0] && matching.length === 1) return matching[0]
  const names = all.slice(0, 20).map(({ name, radar }) => radar ?? (name || '(unnamed)'))
  throw new UserError(
    `${file} does not hold exactly one mount${wanted ? ` named ${wanted}` : ''}: it has ${names.join(', ')}. ` +
      'Choose one with --file-radar, or keep only one in the file.',
  )
}
