import { Option, type Command } from 'commander'
import { EXPORT_OPTIONS, type ExportOptions } from '../../shared/formats.ts'
import type { FileChoice } from '../service/reference.ts'
import { warn } from './terminal.ts'

/** How a file's frames and axes relate to the data's, for reading it as for writing it. */
export interface FrameFlags extends Pick<ExportOptions, 'imuFrame' | 'radarFrame' | 'turnRadar' | 'turnImu'> {
  rawAxes?: boolean
  fileRadar?: string
  fileImu?: string
  /** The files that are read by them. */
  against?: string
  guessFrom?: string
  nominal?: string
  reference?: string
}

export type OptionKey = keyof ExportOptions

export const optionFor = (key: OptionKey, value = ''): Option =>
  new Option(`${EXPORT_OPTIONS[key].flag} ${value}`.trim(), EXPORT_OPTIONS[key].help)

const has = (command: Command, flag: string): boolean => command.options.some(({ long }) => long === flag)

/** Once to a command, whether it reads files, writes them, or both. */
export function addFrameOptions(command: Command): Command {
  if (has(command, '--raw-axes')) return command
  return command
    .addOption(optionFor('imuFrame', '<name>'))
    .addOption(optionFor('radarFrame', '<name>'))
    .addOption(
      new Option('--raw-axes', "a file for ROS has TI's and MAVLink's own axes, not turned").conflicts([
        'turnRadar',
        'turnImu',
      ]),
    )
    .addOption(optionFor('turnRadar'))
    .option('--no-turn-radar', "keep the radar's axes as recorded")
    .addOption(optionFor('turnImu'))
    .option('--no-turn-imu', "keep the IMU's axes as recorded")
    .hook('preAction', () => {
      const flags = command.opts<FrameFlags>()
      // A command that exports knows more uses for them.
      if (!has(command, '--update'))
        warnOfIdleOptions(frameOptionsOf(flags), flags, [], 'without a file to read')
    })
}

export const frameOptionsOf = ({ imuFrame, radarFrame, rawAxes, turnRadar, turnImu }: FrameFlags) => ({
  imuFrame,
  radarFrame,
  turnRadar: rawAxes ? false : turnRadar,
  turnImu: rawAxes ? false : turnImu,
})

/** Of each option that is neither among those `used` nor has a say in reading a file. */
export function warnOfIdleOptions(
  options: ExportOptions,
  flags: FrameFlags,
  used: readonly OptionKey[],
  where: string,
): void {
  const files = [flags.against, flags.guessFrom, flags.nominal, flags.reference]
  const forReading = files.some((file) => file && !/^\d+$/.test(file))
    ? Object.keys(frameOptionsOf(flags))
    : []
  const flagOf = (key: OptionKey): string => {
    const { flag } = EXPORT_OPTIONS[key]
    return options[key] !== false ? flag : flags.rawAxes ? '--raw-axes' : flag.replace('--', '--no-')
  }
  const idle = (Object.keys(options) as OptionKey[]).filter(
    (key) => options[key] !== undefined && ![...used, ...forReading].includes(key),
  )
  for (const flag of new Set(idle.map(flagOf))) warn(`warning: ${flag} has no effect ${where}.`)
}

/** For a calibration that the user brings. */
export const fileChoiceOf = (path: string, flags: FrameFlags): FileChoice => ({
  path,
  radar: flags.fileRadar,
  imu: flags.fileImu,
  ...frameOptionsOf(flags),
})
