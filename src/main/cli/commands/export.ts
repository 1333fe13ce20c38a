import type { Command } from 'commander'
import { UserError } from '../../../shared/UserError.ts'
import { FORMAT_NAMES, FORMATS } from '../../export/formats.ts'
import { parseSession, type SessionName } from '../arguments.ts'
import { EXIT } from '../exitStatus.ts'
import { addExportOptions, writesExport, type ExportFlags } from '../exportOptions.ts'
import { outFor } from '../outNames.ts'
import { table } from '../terminal.ts'
import { idOf, withSessions } from '../withSessions.ts'

export function addExportCommand(program: Command): void {
  const command = program
    .command('export')
    .description("write a stored session's result for another tool, into your own file, or as a report")
    .argument('<session>', "the session's number, or `last`", parseSession)
    .addHelpText(
      'after',
      () => `\nFormats:\n${table(FORMAT_NAMES.map((name) => [`  ${name}`, FORMATS[name].consumer]))}`,
    )
  addExportOptions(command).action(async (session: SessionName, flags: ExportFlags) => {
    const { checkExport, confirmExport, writeExport } = await import('../writeExport.ts')
    const { updateFiles } = await import('../updateFiles.ts')
    const subject = await withSessions((sessions) => {
      checkExport(flags, [sessions.store.db.path])
      return sessions.exportSubject(idOf(sessions, session))
    })
    if (!flags.update || writesExport(flags)) {
      if (!(await confirmExport(subject, flags))) {
        throw new UserError(
          `Nothing was exported, since the calibration did not pass (${subject.result.verdict}). Add --yes to export it all the same.`,
          { kind: 'usage' },
        )
      }
      await writeExport(subject, { ...flags, out: outFor(subject, flags) })
    }
    if (!(await updateFiles([{ subject, radarFrame: flags.radarFrame }], flags)))
      process.exitCode = EXIT.usage
  })
}
