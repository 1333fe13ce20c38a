import { accessSync, constants, existsSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import type { ExportSubject } from '../../shared/formats.ts'
import { usageError } from '../../shared/UserError.ts'
import { readSmallFile } from '../export/reading/readCalibration.ts'
import { lossAt, saveFile, type Loss, type LossChoice } from '../export/saving.ts'
import { commonSubject, renderTogether } from '../export/together.ts'
import { fileError, keepBackup } from '../files.ts'
import { readStart } from '../sources/files/InputFile.ts'
import { exportOptionsOf, formatOf, type ExportFlags } from './exportOptions.ts'
import { isFolder, outFor } from './outNames.ts'
import { ask, canAsk, confirm } from './prompt.ts'
import { print, warn } from './terminal.ts'
import { updateFiles } from './updateFiles.ts'

/** Before the work, so that none is wasted, and so that a slip of the keyboard cannot replace a recording. */
export function checkOut(out: string, inputs: readonly (string | undefined)[], flag = '--out'): void {
  let target
  try {
    target = statSync(out, { throwIfNoEntry: false })
    accessSync(target ? out : dirname(out), constants.W_OK)
  } catch (error) {
    throw fileError('write', out, error)
  }
  if (!target && /[\\/]$/.test(out)) throw usageError(`The folder ${out} does not exist. Make it first.`)
  if (target?.isDirectory()) throw fileError('write', out, { code: 'EISDIR' })
  const isInput = inputs.some((path) => path !== undefined && target && isSameFile(path, target))
  if (isInput || (target?.isFile() && /\.(bag|mcap|db3|csv)$/i.test(out))) {
    throw usageError(`${out} is an input or a recording, and ${flag} would replace it. Name another file.`)
  }
}

function isSameFile(path: string, { dev, ino }: { dev: number; ino: number }): boolean {
  try {
    const found = statSync(path)
    return found.dev === dev && found.ino === ino
  } catch {
    return false
  }
}

/** The same for all that the flags will write. */
export function checkExport(flags: ExportFlags, inputs: readonly (string | undefined)[]): void {
  if (flags.out !== undefined && !isFolder(flags.out))
    checkOut(flags.out, [...inputs, ...(flags.update ?? [])])
  for (const path of flags.update ?? []) {
    readSmallFile(path)
    if (!flags.dryRun) checkOut(path, [], '--update')
  }
}

export const confirmExport = async (
  { result: { verdict } }: ExportSubject,
  flags: ExportFlags,
): Promise<boolean> =>
  verdict === 'pass' ||
  flags.yes === true ||
  flags.dryRun === true ||
  confirm(`This calibration did not pass (${verdict}). Export it all the same?`)

/**
 * Other tools overlook the mark on a result that did not pass. So a person is asked first; a script has the exit
 * status, and needs --yes only to replace a file, which may be the one that the robot runs on.
 */
export async function exportResult(subject: ExportSubject, flags: ExportFlags): Promise<void> {
  const isOwnFormat = ['boresight', 'json', 'report'].includes(formatOf(flags))
  const takesConfirmation = !isOwnFormat && (canAsk() || (flags.out !== undefined && existsSync(flags.out)))
  if (!takesConfirmation || (await confirmExport(subject, flags))) return writeExport(subject, flags)
  warn('Nothing was exported, since the calibration did not pass. Add --yes to export it all the same.')
}

/** To `--out`, or else to standard output. Several radars go into the one file. */
export async function writeExport(
  radars: ExportSubject | ExportSubject[],
  flags: ExportFlags,
): Promise<void> {
  const [{ out }, subjects] = [flags, [radars].flat()]
  const subject = commonSubject(subjects)
  const { text, warnings } = renderTogether(formatOf(flags), subjects, exportOptionsOf(flags))
  const loss = out === undefined ? undefined : await lossAt(out, text)
  const choice =
    loss && !flags.dryRun
      ? await chooseOver({ ...loss, updatable: loss.updatable && subjects.length === 1 }, flags)
      : 'replace'
  if (out !== undefined && choice === 'update') {
    await updateFiles([{ subject, radarFrame: flags.radarFrame, fileRadar: flags.fileRadar }], {
      ...flags,
      update: [out],
      out: undefined,
      format: undefined,
    })
    return
  }
  for (const warning of warnings) warn(`warning: ${warning}`)
  if (out === undefined) print(text)
  else if (choice === 'keep') warn(`${out} was left as it is.`)
  else if (flags.dryRun)
    warn(`${loss ? `${loss.reason} ` : ''}${out} was not written, since this is a dry run.`)
  else {
    const backup = await saveFile(out, text)
    warn(`Wrote ${out}${subject.result.verdict === 'pass' ? '' : ', marked as not passed'}.`)
    if (loss && backup) warn(keptNote(loss, backup))
    if (loss?.updatable && backup)
      warn('To change only the mount in such a file, use --update instead of --out.')
  }
}

/** One file for all of a run's radars. In a folder, it is named after the unit. */
export const writeTogether = (
  subjects: ExportSubject[],
  flags: ExportFlags,
  written?: Set<string>,
): Promise<void> => writeExport(subjects, { ...flags, out: outFor(commonSubject(subjects), flags, written) })

const keptNote = ({ reason }: Loss, backup: string): string => `${reason} The old file is kept as ${backup}.`

/** A script is not asked. It goes on, and the old file is kept. */
async function chooseOver({ reason, updatable }: Loss, { yes }: ExportFlags): Promise<LossChoice> {
  if (yes || !canAsk()) return 'replace'
  const replace = 'replace it and keep a backup'
  const question = updatable
    ? `Type u to change only the mount in it, as --update does, or r to ${replace}. [u/r/N]`
    : `Type r to ${replace}. [r/N]`
  const answer = (await ask(`${reason}\n${question}`)) ?? ''
  if (updatable && /^u(pdate)?$/i.test(answer)) return 'update'
  return /^(r(eplace)?|y(es)?)$/i.test(answer) ? 'replace' : 'keep'
}

/** For what is no export, such as a session file. `isOwn` knows a file of that kind by its first bytes. */
export async function makeWay(path: string, isOwn: (start: Buffer) => boolean): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false })
  if (!existing?.isFile() || existing.size === 0 || isOwn(readStart(path, 4096))) return
  const loss = { reason: `${path} holds something else.`, updatable: false }
  if ((await chooseOver(loss, {})) === 'keep') throw usageError(`${path} was left as it is.`)
  warn(keptNote(loss, await keepBackup(path)))
}
