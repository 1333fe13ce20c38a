import type { MountGuess } from './calibration/settings.ts'
import { toQuaternion } from './math/rotation.ts'
import type { Reference } from './session.ts'

/** A mount that was read from a file, as a guess or a nominal mount. */
export const nominalOf = ({
  rotation,
  translationM,
  timeOffsetS,
  hasTimeOffset,
}: Reference['mount']): MountGuess => ({
  xyzw: toQuaternion(rotation),
  translationM,
  timeOffsetS: hasTimeOffset ? timeOffsetS : undefined,
})
