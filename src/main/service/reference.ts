import type { ReferenceChoice } from '../../shared/contract.ts'
import type { Reference } from '../../shared/session.ts'
import { UserError } from '../../shared/UserError.ts'
import { forOtherSource } from '../export/reading/otherSource.ts'
import { readCalibrationFile, readSmallFile, type ReadOptions } from '../export/reading/readCalibration.ts'
import { cautions } from '../export/heading.ts'
import { statedTurns } from '../export/rosAxes.ts'
import type { SourceOrigin } from '../sources/SensorSource.ts'
import { asReference } from './differences.ts'
import type { Sessions } from './Sessions.ts'

export function readReference(sessions: Sessions, choice: ReferenceChoice, origin?: SourceOrigin): Reference {
  if (choice.kind === 'file') {
    try {
      return readFileReference(choice, origin)
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      // The page has one control for each sensor, whether the file names frames or keys.
      throw new UserError(error.message.replace(/--(radar|imu)-frame/, '--file-$1'), error)
    }
  }
  const subject = sessions.exportSubject(choice.id)
  const { mount, notes } = forOtherSource(asReference(subject.result), subject.origin, origin)
  return { label: `Session ${choice.id}`, mount, notes: [...cautions(subject), ...notes] }
}

export type FileChoice = Omit<ReadOptions, 'origin' | 'radarFields'> & { path: string }

/** Give the run's `origin` once it is known: the mount is then in the axes of its data. */
export function readFileReference({ path, ...choice }: FileChoice, origin?: SourceOrigin): Reference {
  const { rotation, translationM, timeOffsetS, sigmas, hasTimeOffset, notes, format } = readCalibrationFile(
    path,
    {
      ...choice,
      origin,
      radarFields: origin?.radar?.fields,
    },
  )
  const reference = {
    label: path,
    mount: { rotation, translationM, timeOffsetS, sigmas, hasTimeOffset },
    notes,
  }
  if (origin || format === 'boresight') return reference
  // A sensor whose turn was chosen has been dealt with.
  const forRos = {
    ...statedTurns(Buffer.from(readSmallFile(path)).toString()),
    ...(choice.turnRadar !== undefined && { turnRadar: false }),
    ...(choice.turnImu !== undefined && { turnImu: false }),
  }
  return { ...reference, forRos }
}
