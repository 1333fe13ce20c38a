import type { CalibrationSettings } from '../../../shared/calibration/settings.ts'
import type { Diagnosis } from '../diagnosis/diagnose.ts'
import type { Alignment } from './alignment.ts'
import type { Case } from './verdict/Check.ts'

/** How far one radar got. */
export interface Attempt {
  diagnosis: Diagnosis
  settings: CalibrationSettings
  alignment: Alignment
  /** Null when no fit could be made. */
  subject: Case | null
}
