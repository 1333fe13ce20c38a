import type { ReferenceChoice } from '../../shared/contract.ts'
import type { Reference } from '../../shared/session.ts'
import { readCalibrationFile, type ReadOptions } from '../export/reading/readCalibration.ts'
import { cautions } from '../export/heading.ts'
import type { SourceOrigin } from '../sources/SensorSource.ts'
import { asReference } from './differences.ts'
import type { Sessions } from './Sessions.ts'

export function readReference(sessions: Sessions, choice: ReferenceChoice, origin?: SourceOrigin): Reference {
  if (choice.kind === 'file') return readFileReference(choice, origin)
  const subject = sessions.exportSubject(choice.id)
  return { label: `Session ${choice.id}`, mount: asReference(subject.result), notes: cautions(subject) }
}

export type FileChoice = Omit<ReadOptions, 'origin' | 'radarFields'> & { path: string }

/** Give the run's `origin` once it is known: the mount is then in the axes of its data. */
export function readFileReference({ path, ...choice }: FileChoice, origin?: SourceOrigin): Reference {
  const { rotation, translationM, timeOffsetS, sigmas, hasTimeOffset, notes } = readCalibrationFile(path, {
    ...choice,
    origin,
    radarFields: origin?.radar?.fields,
  })
  return { label: path, mount: { rotation, translationM, timeOffsetS, sigmas, hasTimeOffset }, notes }
}
