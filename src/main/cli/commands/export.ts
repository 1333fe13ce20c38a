import type { Command } from 'commander'
import { FORMAT_NAMES, FORMATS } from '../../../shared/formats.ts'
import { parseSession, type SessionName } from '../arguments.ts'
import { addExportOptions, type ExportFlags } from '../exportOptions.ts'
import { table } from '../terminal.ts'

export function addExportCommand(program: Command): void {
  const command = program
    .command('export')
    .description("write a stored session's result for another tool, into your own file, or as a report")
    .argument('<session>', "the session's number, or `last`", parseSession)
    .addHelpText(
      'after',
      () => `\nFormats:\n${table(FORMAT_NAMES.map((name) => [`  ${name}`, FORMATS[name].consumer]))}`,
    )
  command.option('--radar <name>', "only this one of the session's radars")
  addExportOptions(command).action(async (session: SessionName, flags: ExportFlags & { radar?: string }) => {
    await (await import('../runExport.ts')).runExport(session, flags)
  })
}
