import { readFile, stat } from 'node:fs/promises'
import { keepBackup, writeAtomically } from '../files.ts'
import { isBoresights } from './rosAxes.ts'
import { isWorse, sealOf } from './seal.ts'
import { isUpdatable } from './updating/planUpdate.ts'

/** Larger than anything that Boresight exports. */
const MAX_OWN_BYTES = 256 << 20

export interface Loss {
  /** Whole sentences that name the file. */
  reason: string
  /** Whether the calibration could go into the file instead of replacing it. */
  updatable: boolean
}

export type LossChoice = 'replace' | 'update' | 'keep'

/** What would be lost by writing `text` to `path`. Nothing is, if that is Boresight's own and no better. */
export async function lossAt(path: string, text: string): Promise<Loss | undefined> {
  const existing = await stat(path).catch(() => undefined)
  if (!existing?.isFile() || existing.size === 0) return undefined
  const bytes = existing.size > MAX_OWN_BYTES ? undefined : await readFile(path).catch(() => undefined)
  if (bytes?.equals(Buffer.from(text))) return undefined
  const [old, fresh] = [bytes && sealOf(bytes.toString()), sealOf(text)]
  if (!old) {
    const reason = isBoresights(bytes?.toString() ?? '')
      ? `${path} has been edited since Boresight wrote it, or is from an earlier version.`
      : `${path} was not written by Boresight, or has been changed since.`
    return { reason, updatable: !!bytes && isUpdatable(bytes) }
  }
  if (fresh && isWorse(fresh, old)) {
    const less = fresh.grade === 'not passed' ? 'did not pass' : 'is of simulated data'
    return { reason: `${path} holds a calibration that passed, and this one ${less}.`, updatable: false }
  }
  if (fresh?.kind === old.kind) return undefined
  return { reason: `${path} holds another kind of export (${old.kind}).`, updatable: false }
}

/** Gives the name under which the old file was kept, if anything would have been lost with it. */
export async function saveFile(path: string, text: string): Promise<string | undefined> {
  const backup = (await lossAt(path, text)) && (await keepBackup(path))
  await writeAtomically(path, text)
  return backup
}
