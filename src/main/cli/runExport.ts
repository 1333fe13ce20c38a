import { holdsSeveralRadars } from '../../shared/exporting.ts'
import { ofRadar } from '../../shared/radars.ts'
import { usageError } from '../../shared/UserError.ts'
import { distinctSuffixes } from '../export/suffixes.ts'
import { commonSubject } from '../export/together.ts'
import type { SessionName } from './arguments.ts'
import { EXIT } from './exitStatus.ts'
import { formatOf, writesExport, type ExportFlags } from './exportOptions.ts'
import { outFor, outWithSuffix } from './outNames.ts'
import { namesOf, radarCalled, valuesByRadar } from './radarFlags.ts'
import { updateFiles, type RadarResult } from './updateFiles.ts'
import { idOf, withSessions } from './withSessions.ts'
import { checkExport, confirmExport, writeExport, writeTogether } from './writeExport.ts'

export async function runExport(
  session: SessionName,
  flags: ExportFlags & { radar?: string },
): Promise<void> {
  const all = await withSessions((sessions) => {
    checkExport(flags, [sessions.store.db.path])
    return sessions.exportSubjects(idOf(sessions, session))
  })
  const namesIn = (some: typeof all) => some.flatMap(({ origin }) => namesOf(origin))
  const subjects =
    flags.radar === undefined ? all : [ofRadar(all, radarCalled(namesIn(all), flags.radar, '--radar'))]
  const frames = valuesByRadar(namesIn(subjects), flags.radarFrame, '--radar-frame', 'FRAME')
  const radars = subjects.map((subject, i) => ({ subject, radarFrame: frames[i] }))
  if (!flags.update || writesExport(flags)) await writeAll(radars, namesIn(subjects), flags)
  if (!(await updateFiles(radars, flags))) process.exitCode = EXIT.usage
}

async function writeAll(radars: RadarResult[], names: string[], flags: ExportFlags): Promise<void> {
  const subjects = radars.map(({ subject }) => subject)
  const isOneFile = radars.length === 1 || holdsSeveralRadars(formatOf(flags))
  if (!isOneFile && flags.out === undefined)
    throw usageError(
      `This session has the radars ${names.join(', ')}. Choose one with --radar NAME, or write a file for each with --out.`,
    )
  const common = commonSubject(subjects)
  if (!(await confirmExport(common, flags))) {
    throw usageError(
      `Nothing was exported, since the calibration did not pass (${common.result.verdict}). Add --yes to export it all the same.`,
    )
  }
  if (isOneFile) return writeTogether(subjects, { ...flags, radarFrame: ofRadar(radars).radarFrame })
  const [suffixes, written] = [distinctSuffixes(names), new Set<string>()]
  for (const [i, { subject, radarFrame }] of radars.entries()) {
    const own = { ...flags, radarFrame, out: outWithSuffix(flags.out, suffixes[i]) }
    await writeExport(subject, { ...own, out: outFor(subject, own, written) })
  }
}
