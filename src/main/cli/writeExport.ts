import { accessSync, constants, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { UserError } from '../../shared/UserError.ts'
import { exportCalibration } from '../export/exportCalibration.ts'
import type { ExportSubject } from '../export/formats.ts'
import { fileError, writeAtomically } from '../files.ts'
import { exportOptionsOf, type ExportFlags } from './exportOptions.ts'
import { confirm } from './prompt.ts'
import { print, warn } from './terminal.ts'

/** Before the work, so that none is wasted, and so that a slip of the keyboard cannot replace a recording. */
export function checkOut(out: string, inputs: readonly (string | undefined)[], flag = '--out'): void {
  let target
  try {
    target = statSync(out, { throwIfNoEntry: false })
    accessSync(target ? out : dirname(out), constants.W_OK)
  } catch (error) {
    throw fileError('write', out, error)
  }
  if (target?.isDirectory()) throw fileError('write', out, { code: 'EISDIR' })
  const isInput = inputs.some((path) => path !== undefined && target && isSameFile(path, target))
  if (isInput || (target?.isFile() && /\.(bag|mcap|db3|csv)$/i.test(out))) {
    throw new UserError(
      `${out} is an input or a recording, and ${flag} would replace it. Name another file.`,
      {
        kind: 'usage',
      },
    )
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

export const confirmExport = async (
  { result: { verdict } }: ExportSubject,
  flags: ExportFlags,
): Promise<boolean> =>
  verdict === 'pass' ||
  flags.yes === true ||
  confirm(`This calibration did not pass (${verdict}). Export it all the same?`)

/** To `--out`, or else to standard output. */
export async function writeExport(subject: ExportSubject, flags: ExportFlags): Promise<void> {
  const text = exportCalibration(flags.format ?? 'boresight', subject, exportOptionsOf(flags))
  if (flags.out === undefined) {
    print(text)
    return
  }
  await writeAtomically(flags.out, text)
  warn(`Wrote ${flags.out}${subject.result.verdict === 'pass' ? '' : ', marked as not passed'}.`)
}
