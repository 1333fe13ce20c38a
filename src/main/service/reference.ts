import { isDeepStrictEqual } from 'node:util'
import type { ReferenceChoice } from '../../shared/contract.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { byRadar, originOfRadar, radarNamesOf } from '../../shared/radars.ts'
import type { Reference } from '../../shared/session.ts'
import { usageError, UserError } from '../../shared/UserError.ts'
import { shortName } from '../export/frames/findFrame.ts'
import { cautions } from '../export/heading.ts'
import { forOtherSource } from '../export/reading/otherSource.ts'
import { readCalibrationFile, type ReadOptions } from '../export/reading/readCalibration.ts'
import { statedTurns } from '../export/rosAxes.ts'
import { readTextFile } from '../sources/files/text.ts'
import { asReference } from './differences.ts'
import { fileOfRadar } from './radarFiles.ts'
import { entryFor, forRadar } from './radarNames.ts'
import type { Sessions } from './Sessions.ts'

/** One for each radar of the source. */
export async function readReferences(
  sessions: Sessions,
  choice: ReferenceChoice,
  origin: SourceOrigin,
): Promise<Reference[]> {
  const names = radarNamesOf(origin)
  if (names.length === 0) return [readReference(sessions, choice, origin)]
  const references = []
  for (const [i, name] of names.entries()) {
    const own = () =>
      choice.kind === 'file' ? { ...choice, path: fileOfRadar(choice.path, names, i) } : choice
    references.push(
      await forRadar(name, () => readReference(sessions, own(), originOfRadar(origin, i), names)),
    )
  }
  requireOwnMounts(
    names,
    references.map(({ mount }) => mount),
    references[0]?.label ?? '',
  )
  return references
}

/** A file that holds one mount yields it for whichever radar asks. No two radars sit in one place. */
export function requireOwnMounts(names: readonly string[], mounts: readonly unknown[], file: string): void {
  for (const [i, mount] of mounts.entries()) {
    const first = mounts.findIndex((other) => isDeepStrictEqual(other, mount))
    if (mount === undefined || first === i) continue
    throw usageError(
      `${file} gives ${names[first] ?? ''} and ${names[i] ?? ''} the same mount. It must have one for each radar.`,
    )
  }
}

/** `origin` is of one radar, and `among` names all that the run has. */
export function readReference(
  sessions: Sessions,
  choice: ReferenceChoice,
  origin?: SourceOrigin,
  among?: string[],
): Reference {
  if (choice.kind === 'file') {
    try {
      return readFileReference(choice, origin)
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      // The page has one control for each sensor, whether the file names frames or keys.
      throw new UserError(error.message.replace(/--(radar|imu)-frame/, '--file-$1'), error)
    }
  }
  const subject = sessions.exportSubject(
    choice.id,
    origin && radarInSession(sessions, choice.id, origin, among),
  )
  const { mount, notes } = forOtherSource(asReference(subject.result), subject.origin, origin)
  return { label: `Session ${choice.id}`, mount, notes: [...cautions(subject), ...notes] }
}

function radarInSession({ store }: Sessions, id: number, { radar }: SourceOrigin, among?: string[]): number {
  const stored = byRadar(store.summary(id)).map(({ chosenRadar, origin }, index) => ({
    name: chosenRadar ?? shortName(origin.radar),
    index,
  }))
  const name = radar?.label ?? shortName(radar)
  const found = stored.length === 1 && !among ? stored[0] : entryFor(stored, name, among)
  if (found) return found.index
  throw new UserError(
    `Session ${id} has no radar called ${name}, only ${stored.map((each) => each.name).join(', ')}. ` +
      'Choose another calibration, or verify one radar against its exported file.',
  )
}

export type FileChoice = Omit<ReadOptions, 'origin' | 'radarFields'> & { path: string }

/** Give the run's `origin` once it is known: the mount is then in the axes of its data. */
export function readFileReference({ path, ...choice }: FileChoice, origin?: SourceOrigin): Reference {
  const { notes, format, ...mount } = readCalibrationFile(path, {
    ...choice,
    origin,
    radarFields: origin?.radar?.fields,
  })
  const reference = { label: path, mount, notes }
  if (origin || format === 'boresight') return reference
  // A sensor whose turn was chosen has been dealt with.
  const forRos = {
    ...statedTurns(readTextFile(path)),
    ...(choice.turnRadar !== undefined && { turnRadar: false }),
    ...(choice.turnImu !== undefined && { turnImu: false }),
  }
  return { ...reference, forRos }
}
