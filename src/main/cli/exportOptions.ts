import { Option, type Command } from 'commander'
import {
  FORMAT_NAMES,
  formatOfFile,
  FORMATS,
  type ExportOptions,
  type FormatName,
} from '../../shared/formats.ts'
import { usageError } from '../../shared/UserError.ts'
import { checkImuInKit } from '../export/parentFrame.ts'
import { between, quantities, quantity } from './arguments.ts'
import {
  addFrameOptions,
  frameOptionsOf,
  optionFor,
  warnOfIdleOptions,
  type FrameFlags,
  type OptionKey,
} from './frameOptions.ts'
import { warn } from './terminal.ts'

export interface ExportFlags extends FrameFlags, Pick<ExportOptions, 'kitFrame' | 'imuInKit'> {
  out?: string
  format?: FormatName
  update?: string[]
  dryRun?: boolean
  yes?: boolean
  exportImuTopic?: string
  exportRadarTopic?: string
  exportTriggerTopic?: string
  exportRadarFields?: string[]
  exportScanDuration?: number
}

export function addExportOptions(command: Command): Command {
  command
    .option('-o, --out <file>', 'write the result to a file: YAML, or by its ending .urdf, .html or .json')
    .addOption(new Option('--format <name>', 'for --out, or else for standard output').choices(FORMAT_NAMES))
    .option(
      '--update <file>',
      "change only the mount's values in your own URDF or configuration; repeatable",
      (file, earlier: string[] | undefined) => [...(earlier ?? []), file],
    )
    .option('--dry-run', 'show what --update or --out would change, and write nothing')
    .option('-y, --yes', 'do not ask, and export even a result that did not pass')
    .optionsGroup(
      'Frames, axes and names in the files of other tools (taken from the recording unless given):',
    )
  return addFrameOptions(command)
    .addOption(optionFor('kitFrame', '<name>'))
    .addOption(
      optionFor('imuInKit', '<x,y,z,r,p,y>').argParser(quantities(['m', 'm', 'm', 'rad', 'rad', 'rad'])),
    )
    .addOption(optionFor('imuTopic', '<name>'))
    .addOption(optionFor('radarTopic', '<name>'))
    .addOption(optionFor('triggerTopic', '<name>'))
    .addOption(
      optionFor('radarFields', '<name,…>').argParser((text) => text.split(',').map((name) => name.trim())),
    )
    .addOption(optionFor('scanDurationS', '<s>').argParser(quantity('s', { check: between(0, 1) })))
    .hook('preAction', () => checkFlags(command.opts<ExportFlags>(), command.name() === 'export'))
}

export const formatOf = (flags: ExportFlags): FormatName => flags.format ?? formatOfFile(flags.out)

/** With --update alone, --format only says what kind of file that is. */
export const writesExport = ({ out, format, update }: ExportFlags): boolean =>
  out !== undefined || (format !== undefined && !update)

function checkFlags(flags: ExportFlags, exportsAnyway: boolean): void {
  if (flags.imuInKit) checkImuInKit(flags.imuInKit)
  if (flags.update) return
  if (flags.dryRun && flags.out === undefined) {
    throw usageError('--dry-run needs --update FILE or --out FILE.')
  }
  const exports = exportsAnyway || writesExport(flags)
  if (flags.yes && !exports) warn('warning: --yes has no effect without --out, --format or --update.')
  warnOfIdleExportFlags(
    flags,
    [],
    exports ? `on the format ${formatOf(flags)}` : 'without --out, --format or --update',
  )
}

/** `usedByUpdate` is known only once the file has been read. */
export function warnOfIdleExportFlags(
  flags: ExportFlags,
  usedByUpdate: readonly OptionKey[],
  where: string,
): void {
  const used = [...usedByUpdate, ...(writesExport(flags) ? FORMATS[formatOf(flags)].options : [])]
  warnOfIdleOptions(exportOptionsOf(flags), flags, used, where)
}

export const exportOptionsOf = (flags: ExportFlags): ExportOptions => ({
  ...frameOptionsOf(flags),
  imuTopic: flags.exportImuTopic,
  radarTopic: flags.exportRadarTopic,
  triggerTopic: flags.exportTriggerTopic,
  radarFields: flags.exportRadarFields,
  scanDurationS: flags.exportScanDuration,
  kitFrame: flags.kitFrame,
  imuInKit: flags.imuInKit,
})
