import { InvalidArgumentError, Option, type Command } from 'commander'
import {
  DEFAULT_TOLERANCES as DEFAULTS,
  LONGEST_LEVER_M,
  MATCHERS,
  PLATFORMS,
  type CalibrationSettings,
  type GivenValues,
  type MatcherName,
  type MountGuess,
  type Platform,
} from '../../shared/calibration/settings.ts'
import { fromRollPitchYaw, toQuaternion } from '../../shared/math/rotation.ts'
import { radians } from '../../shared/math/units.ts'
import { scale, type Vec3 } from '../../shared/math/vec3.ts'
import { nominalOf } from '../../shared/nominalOf.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { BAND_DOUBTS, MOUNT_DOUBTS } from '../../shared/plausible.ts'
import { quantityInWords, readQuantity } from '../../shared/quantity.ts'
import type { Reference } from '../../shared/session.ts'
import { asArgument, positive, quantities, quantity } from './arguments.ts'
import { echoed } from './echo.ts'
import { addFrameOptions, fileChoiceOf, type FrameFlags } from './frameOptions.ts'
import { warn } from './terminal.ts'

/** `byRadar` holds what was typed after a radar's name. */
export type TypedGiven = GivenValues & { byRadar?: [name: string, given: GivenValues][] }

export interface SettingsFlags extends FrameFlags {
  tolRotation?: number
  tolTranslation?: number
  tolOffset?: number
  guessRpy?: Vec3
  guessLever?: Vec3
  guessOffset?: number
  given?: TypedGiven
  matcher?: MatcherName
  platform?: Platform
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
  throw new InvalidArgumentError(`${metres} m is no lever arm. Give lengths in metres, or add a unit: 42cm.`)
}

const GIVEN_KEYS = Object.keys(GIVEN_NAMES) as (keyof GivenValues)[]
const unitOf = (key: keyof GivenValues): 'deg' | 'm' | 's' =>
  key.endsWith('Deg') ? 'deg' : key.endsWith('M') ? 'm' : 's'

export function parseGiven(text: string, earlier: GivenValues = {}): GivenValues {
  const given = { ...earlier }
  // A comma before a digit is a decimal mark.
  for (const pair of text.split(/;|,(?!\d)/)) {
    const [name = '', value, extra] = pair.split('=')
    const key = GIVEN_KEYS.find((key) => GIVEN_NAMES[key] === name.trim().toLowerCase())
    if (!key || value === undefined || extra !== undefined) {
      throw new InvalidArgumentError(
        `Write AXIS=VALUE, such as z=0.42. The axes are ${Object.values(GIVEN_NAMES).join(', ')}.`,
      )
    }
    const amount = asArgument(() => readQuantity(value, unitOf(key)))
    given[key] = unitOf(key) === 'm' ? checkedLength(amount) : amount
  }
  return given
}

function parseGivenFlag(text: string, { byRadar, ...bare }: TypedGiven = {}): TypedGiven {
  const [, name, values] = /^([^=]+):(.*)$/s.exec(text) ?? []
  if (name === undefined || values === undefined) return { ...parseGiven(text, bare), byRadar }
  return { ...bare, byRadar: [...(byRadar ?? []), [name.trim(), parseGiven(values)]] }
}

const flagReadings = ({ byRadar = [], ...bare }: TypedGiven) => [
  ...givenReadings(bare),
  ...byRadar.flatMap(([name, given]) =>
    givenReadings(given).map((reading) => ({ ...reading, words: `${name}: ${reading.words}` })),
  ),
]

export const givenReadings = (given: GivenValues) =>
  GIVEN_KEYS.flatMap((key) => {
    const [value, unit] = [given[key], unitOf(key)]
    if (value === undefined) return []
    return {
      words: `${GIVEN_NAMES[key]} = ${quantityInWords(value, unit)}`,
      doubt: MOUNT_DOUBTS[unit](value),
    }
  })

/** For tolerances and limits. */
export const BAND_PARSERS = {
  rotation: quantity('deg', { check: positive, doubt: BAND_DOUBTS.rotationDeg }),
  translation: quantity('m', { check: positive, doubt: BAND_DOUBTS.translationM }),
  offset: quantity('s', { check: positive, doubt: BAND_DOUBTS.timeOffsetS }),
}

export const givenOption = (): Option =>
  new Option(
    '--given <axis=value,…>',
    'measured axes, held fixed: x, y, z (m), roll, pitch, yaw (deg), offset (s); for example z=0.42 or z=42cm. Among several radars, once for each: front:z=42cm',
  ).argParser(echoed(parseGivenFlag, flagReadings))

export const addToleranceOptions = (command: Command): Command =>
  command
    .optionsGroup('What counts as good enough (three sigmas must be within it):')
    .option(
      '--tol-rotation <deg>',
      `for each rotation axis (default: ${DEFAULTS.rotationDeg})`,
      BAND_PARSERS.rotation,
    )
    .option(
      '--tol-translation <m>',
      `for each axis of the lever arm (default: ${DEFAULTS.translationM})`,
      BAND_PARSERS.translation,
    )
    .option('--tol-offset <s>', `for the time offset (default: ${DEFAULTS.timeOffsetS})`, BAND_PARSERS.offset)

export const addFileChoiceOptions = (command: Command): Command =>
  addFrameOptions(command)
    .option('--file-radar <name>', 'which radar, where a calibration file holds several')
    .option('--file-imu <name>', 'which IMU, where a calibration file holds several')

export function addSettingsOptions(command: Command): Command {
  addToleranceOptions(command)
    .optionsGroup('What you already know (optional):')
    .addOption(
      new Option(
        '--platform <kind>',
        'what carries the sensors. With ground, the fit uses that wheels do not slide sideways (default: handheld)',
      ).choices(PLATFORMS),
    )
    .addOption(givenOption())
    .option(
      '--guess-rpy <roll,pitch,yaw>',
      'a rough rotation, in degrees',
      quantities(['deg', 'deg', 'deg'], { doubt: MOUNT_DOUBTS.deg }),
    )
    .option(
      '--guess-lever <x,y,z>',
      'a rough lever arm, in metres',
      quantities(['m', 'm', 'm'], { check: checkedLength, doubt: MOUNT_DOUBTS.m }),
    )
    .option(
      '--guess-offset <s>',
      'a rough time offset: IMU time less radar time',
      quantity('s', { doubt: MOUNT_DOUBTS.s }),
    )
    .option('--guess-from <file>', 'take the guess from a calibration file or a URDF')
  return addFileChoiceOptions(command)
    .optionsGroup('Engine:')
    .addOption(new Option('--matcher <name>', 'how points are matched between scans').choices(MATCHERS))
}

/** The flags laid over `base`. `origin` is needed to read some tools' files rightly. */
export async function settingsOf(
  flags: SettingsFlags,
  origin: SourceOrigin | undefined,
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
      guess: merged(
        base.guess,
        flags.guessFrom === undefined ? undefined : (await mountInFile(flags.guessFrom, flags, origin)).mount,
        typedGuess,
      ),
      given: merged(base.given, flags.given),
      matcher: flags.matcher ?? base.matcher,
      platform: flags.platform ?? base.platform,
    }) ?? {}
  )
}

export async function mountInFile(
  path: string,
  flags: SettingsFlags,
  origin?: SourceOrigin,
): Promise<{ mount: MountGuess; forRos: Reference['forRos'] }> {
  const { readFileReference } = await import('../service/reference.ts')
  const { mount, notes, forRos } = readFileReference(fileChoiceOf(path, flags), origin)
  for (const note of notes) warn(`${path}: ${note}`)
  return { mount: nominalOf(mount), forRos }
}

/** Later values win, unless undefined. Nothing at all gives undefined. */
export function merged<T extends object>(...layers: (T | undefined)[]): T | undefined {
  const entries = layers
    .flatMap((layer) => Object.entries(layer ?? {}))
    .filter(([, value]) => value !== undefined)
  return entries.length > 0 ? (Object.fromEntries(entries) as T) : undefined
}
