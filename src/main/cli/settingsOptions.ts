import { InvalidArgumentError, Option, type Command } from 'commander'
import {
  DEFAULT_TOLERANCES as DEFAULTS,
  LONGEST_LEVER_M,
  MATCHERS,
  type CalibrationSettings,
  type GivenValues,
  type MatcherName,
  type MountGuess,
} from '../engine/calibration/settings.ts'
import { fromRollPitchYaw, toQuaternion } from '../engine/math/rotation.ts'
import { radians } from '../engine/math/units.ts'
import { scale, type Vec3 } from '../engine/math/vec3.ts'
import type { SourceOrigin } from '../sources/SensorSource.ts'
import { parseNumber, parsePositive, parseVec3 } from './arguments.ts'
import { warn } from './terminal.ts'

export interface SettingsFlags {
  tolRotation?: number
  tolTranslation?: number
  tolOffset?: number
  guessFrom?: string
  guessRpy?: Vec3
  guessLever?: Vec3
  guessOffset?: number
  given?: GivenValues
  matcher?: MatcherName
  fileRadar?: string
  fileImu?: string
}

/** Each axis's name on the command line. */
export const GIVEN_NAMES = {
  rollDeg: 'roll',
  pitchDeg: 'pitch',
  yawDeg: 'yaw',
  xM: 'x',
  yM: 'y',
  zM: 'z',
  timeOffsetS: 'offset',
} as const satisfies Record<keyof GivenValues, string>

function checkedLength(metres: number): number {
  if (Math.abs(metres) <= LONGEST_LEVER_M) return metres
  throw new InvalidArgumentError(`${metres} m is no lever arm. Give lengths in metres.`)
}

export function parseGiven(text: string, earlier: GivenValues = {}): GivenValues {
  const given = { ...earlier }
  for (const pair of text.split(',')) {
    const [name = '', value, extra] = pair.split('=')
    const key = (Object.keys(GIVEN_NAMES) as (keyof GivenValues)[]).find(
      (key) => GIVEN_NAMES[key] === name.trim().toLowerCase(),
    )
    if (!key || value === undefined || extra !== undefined) {
      throw new InvalidArgumentError(
        `Write AXIS=VALUE, such as z=0.42. The axes are ${Object.values(GIVEN_NAMES).join(', ')}.`,
      )
    }
    given[key] = key.endsWith('M') ? checkedLength(parseNumber(value)) : parseNumber(value)
  }
  return given
}

function parseLever(text: string): Vec3 {
  const lever = parseVec3(text)
  lever.forEach(checkedLength)
  return lever
}

export const givenOption = (): Option =>
  new Option(
    '--given <axis=value,…>',
    'measured axes, held fixed: x, y, z (m), roll, pitch, yaw (deg), offset (s); for example z=0.42',
  ).argParser(parseGiven)

export function addSettingsOptions(command: Command): Command {
  return command
    .optionsGroup('What counts as good enough (twice the sigma must be within it):')
    .option(
      '--tol-rotation <deg>',
      `for each rotation axis (default: ${DEFAULTS.rotationDeg})`,
      parsePositive,
    )
    .option(
      '--tol-translation <m>',
      `for each axis of the lever arm (default: ${DEFAULTS.translationM})`,
      parsePositive,
    )
    .option('--tol-offset <s>', `for the time offset (default: ${DEFAULTS.timeOffsetS})`, parsePositive)
    .optionsGroup('What you already know (optional):')
    .addOption(givenOption())
    .option('--guess-rpy <roll,pitch,yaw>', 'a rough rotation, in degrees', parseVec3)
    .option('--guess-lever <x,y,z>', 'a rough lever arm, in metres', parseLever)
    .option('--guess-offset <s>', 'a rough time offset: IMU time less radar time', parseNumber)
    .option('--guess-from <file>', 'take the guess from a calibration file')
    .option('--file-radar <name>', 'which radar, where a calibration file holds several')
    .option('--file-imu <name>', 'which IMU, where a calibration file holds several')
    .optionsGroup('Engine:')
    .addOption(new Option('--matcher <name>', 'how points are matched between scans').choices(MATCHERS))
}

/** The flags laid over `base`. `origin` is needed to read some tools' files rightly. */
export async function settingsOf(
  flags: SettingsFlags,
  origin: SourceOrigin,
  base: CalibrationSettings = {},
): Promise<CalibrationSettings> {
  const { tolRotation: rotationDeg, tolTranslation: translationM, tolOffset: timeOffsetS, guessRpy } = flags
  const typedGuess = {
    xyzw: guessRpy && toQuaternion(fromRollPitchYaw(scale(guessRpy, radians(1)))),
    translationM: flags.guessLever,
    timeOffsetS: flags.guessOffset,
  }
  return (
    merged<CalibrationSettings>({
      tolerances: merged(base.tolerances, { rotationDeg, translationM, timeOffsetS }),
      guess: merged(base.guess, await guessFromFile(flags, origin), typedGuess),
      given: merged(base.given, flags.given),
      matcher: flags.matcher ?? base.matcher,
    }) ?? {}
  )
}

async function guessFromFile(flags: SettingsFlags, origin: SourceOrigin): Promise<MountGuess | undefined> {
  if (flags.guessFrom === undefined) return undefined
  const { readFileReference } = await import('../service/reference.ts')
  const { mount, notes } = readFileReference(
    { path: flags.guessFrom, radar: flags.fileRadar, imu: flags.fileImu },
    origin,
  )
  for (const note of notes) warn(`${flags.guessFrom}: ${note}`)
  const { rotation, translationM, timeOffsetS, hasTimeOffset } = mount
  return { xyzw: toQuaternion(rotation), translationM, timeOffsetS: hasTimeOffset ? timeOffsetS : undefined }
}

/** Later values win, unless undefined. Nothing at all gives undefined. */
function merged<T extends object>(...layers: (T | undefined)[]): T | undefined {
  const entries = layers
    .flatMap((layer) => Object.entries(layer ?? {}))
    .filter(([, value]) => value !== undefined)
  return entries.length > 0 ? (Object.fromEntries(entries) as T) : undefined
}
