import { InvalidArgumentError, Option, type Command } from 'commander'
import { EXPORT_OPTIONS, FORMAT_NAMES, type ExportOptions, type FormatName } from '../export/formats.ts'
import { parseNumber } from './arguments.ts'

export interface ExportFlags extends Pick<
  ExportOptions,
  'imuFrame' | 'radarFrame' | 'kitFrame' | 'imuInKit'
> {
  out?: string
  format?: FormatName
  yes?: boolean
  exportImuTopic?: string
  exportRadarTopic?: string
  exportRadarFields?: string[]
}

function parsePose(text: string): ExportOptions['imuInKit'] {
  const values = text.split(',').map(parseNumber)
  if (values.length === 6) return values as [number, number, number, number, number, number]
  throw new InvalidArgumentError('Expected six numbers with commas between them: x,y,z,roll,pitch,yaw.')
}

export function addExportOptions(command: Command): Command {
  const help = (key: keyof ExportOptions) => EXPORT_OPTIONS[key].help
  return command
    .option('-o, --out <file>', "write the result to a file; by default Boresight's own YAML")
    .addOption(new Option('--format <name>', 'for --out, or else for standard output').choices(FORMAT_NAMES))
    .option('-y, --yes', 'export even a result that did not pass; the file says so')
    .optionsGroup('Names in exported files (taken from the recording unless given):')
    .option('--imu-frame <name>', help('imuFrame'))
    .option('--radar-frame <name>', help('radarFrame'))
    .option('--export-imu-topic <name>', help('imuTopic'))
    .option('--export-radar-topic <name>', help('radarTopic'))
    .option('--export-radar-fields <name,…>', help('radarFields'), (text) =>
      text.split(',').map((name) => name.trim()),
    )
    .option('--kit-frame <name>', help('kitFrame'))
    .option('--imu-in-kit <x,y,z,r,p,y>', help('imuInKit'), parsePose)
}

export const exportOptionsOf = (flags: ExportFlags): ExportOptions => ({
  imuFrame: flags.imuFrame,
  radarFrame: flags.radarFrame,
  imuTopic: flags.exportImuTopic,
  radarTopic: flags.exportRadarTopic,
  radarFields: flags.exportRadarFields,
  kitFrame: flags.kitFrame,
  imuInKit: flags.imuInKit,
})
