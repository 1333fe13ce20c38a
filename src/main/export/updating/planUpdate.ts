import { createHash } from 'node:crypto'
import { access, constants, readFile } from 'node:fs/promises'
import { turnsOf } from '../../../shared/axes.ts'
import type { UpdatePreview } from '../../../shared/exporting.ts'
import type { ExportOptions, FormatName } from '../../../shared/formats.ts'
import { UserError } from '../../../shared/UserError.ts'
import { fileError, keepBackup, writeAtomically } from '../../files.ts'
import { LIMITS } from '../../sources/limits.ts'
import { sixOfPose } from '../frames/FrameTree.ts'
import { isXml, parseUrdf } from '../frames/parseUrdf.ts'
import { cautions } from '../heading.ts'
import { despiteCodePage } from '../reading/codePage.ts'
import { inRosAxes, isBoresights, radarInImu, statedTurns, turnNotes } from '../rosAxes.ts'
import { meanScanNotes } from '../timing.ts'
import { kitLines } from '../writers/autoware.ts'
import { forReve } from '../writers/reve.ts'
import { originTag } from '../writers/urdf.ts'
import { changedLines, editable } from './edits.ts'
import { Mapping } from './Mapping.ts'
import { ifReadable, Refusal, type Entrant, type Update } from './Update.ts'
import { isKitEntry, updateKit } from './updateKit.ts'
import { isEntryOf, ODOMETRIES, updateOdometry } from './updateOdometry.ts'
import { updateUrdf } from './updateUrdf.ts'

export type { Entrant }

export interface UpdatePlan extends UpdatePreview {
  format: FormatName
  used: (keyof ExportOptions)[]
  before: Uint8Array
  after: Uint8Array
}

function updaterOf(
  text: string,
  file: string,
): { format: FormatName; update(entrants: readonly Entrant[]): Update } {
  if (isXml(text)) {
    const tree = parseUrdf(text, file)
    return { format: 'urdf', update: (entrants) => updateUrdf(text, tree, entrants) }
  }
  const mappings = text.includes('\0') ? [] : Mapping.allIn(text, file)
  const [format, another] = ODOMETRIES.filter((each) => mappings.some((entry) => isEntryOf(each, entry)))
  if (format && another)
    throw new UserError(`${file} has the keys of both ${format} and ${another}. Keep them in two files.`)
  if (format) return { format, update: (entrants) => updateOdometry(format, mappings, file, entrants) }
  if (mappings.some(isKitEntry))
    return { format: 'autoware', update: (entrants) => updateKit(mappings, file, entrants) }
  throw new UserError(
    `${file} is not a file that Boresight can update: a URDF, a xacro file, an Autoware sensor kit, or the ` +
      'configuration of rio, EKF-RIO-TC or aaucns_rio. Export a new file instead.',
  )
}

export const isUpdatable = (bytes: Uint8Array): boolean =>
  bytes.length <= LIMITS.textFileBytes &&
  ifReadable(() => despiteCodePage(bytes, (readable) => updaterOf(editable(readable).text, ''))) !== undefined

/** The file with these radars' mounts in it, and every other byte as it was. Nothing is written. */
export function planUpdate(before: Uint8Array, file: string, given: readonly Entrant[]): UpdatePlan {
  try {
    const { source, updater } = despiteCodePage(before, (readable) => {
      const source = editable(readable)
      return { source, updater: updaterOf(source.text, file) }
    })
    const { format } = updater
    const entrants = given.map(({ subject, options }) => ({
      subject,
      options: format === 'rio' || format === 'ekf-rio-tc' ? forReve(format, options) : options,
    }))
    for (const entrant of entrants) checkStatedAxes(source.text, file, entrant)
    const { edits, summary, warnings, used } = updater.update(entrants)
    const after = source.apply(before, edits)
    const said = entrants.flatMap(({ subject, options }) => [
      ...cautions(subject),
      ...meanScanNotes(subject),
      ...turnNotes(turnsOf(subject.origin, options)),
    ])
    const stale = isBoresights(source.text)
      ? ['The comment that Boresight once wrote in this file stays, and is out of date.']
      : []
    return {
      format,
      summary,
      warnings: [...new Set([...said, ...warnings, ...(edits.length > 0 ? stale : [])])],
      changes: changedLines(source.text, edits),
      digest: createHash('sha256').update(before).update(after).digest('hex'),
      used: [...used, 'turnRadar', 'turnImu'],
      before,
      after,
    }
  } catch (error) {
    const looksXml = isXml(editable(before).text)
    throw new Refusal(
      error,
      given.flatMap(({ subject, options }) => {
        const values = sixOfPose(radarInImu(inRosAxes(subject, options)))
        const title = `The pose of ${subject.origin.radar?.name ?? 'the radar'} in the IMU's frame, to paste:`
        return ['', title, ...(looksXml ? [originTag(values)] : kitLines(values))]
      }),
    )
  }
}

/** A file whose comment says "as recorded" would be read back wrongly once it held turned axes. */
function checkStatedAxes(text: string, file: string, { subject, options }: Entrant): void {
  const [stated, turns] = [statedTurns(text), turnsOf(subject.origin, options)]
  const keys = ['turnRadar', 'turnImu'] as const
  if (!keys.some((key) => stated[key] === false && turns[key] && options[key] === undefined)) return
  throw new UserError(
    `Boresight's comment in ${file} is for a sensor's raw axes, and this result would be turned for ROS. ` +
      'Remove that comment, or keep the raw axes with --raw-axes.',
  )
}

/** Gives the backup's name. A kill at any moment leaves the old file or the new one. */
export async function applyUpdate(path: string, { before, after }: UpdatePlan): Promise<string> {
  const now = await access(path, constants.W_OK)
    .then(() => readFile(path))
    .catch((error: unknown) => Promise.reject(fileError('update', path, error)))
  if (!now.equals(before)) throw changedMeanwhile(path)
  const backup = await keepBackup(path)
  await writeAtomically(path, after)
  return backup
}

export const changedMeanwhile = (path: string) =>
  new UserError(
    `${path} has changed since the update was shown. Nothing was written. Look at the update again.`,
  )
