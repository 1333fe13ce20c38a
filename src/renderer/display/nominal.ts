import type { MountEstimate } from '../../shared/calibration/result.ts'
import type { GivenValues, MountGuess } from '../../shared/calibration/settings.ts'
import { fromQuaternion, fromRollPitchYaw, toQuaternion, toRollPitchYaw } from '../../shared/math/rotation.ts'
import { degrees, radians } from '../../shared/math/units.ts'

/** A nominal mount as people type it: roll, pitch and yaw in place of a quaternion. */
export function nominalToValues({ xyzw, translationM, timeOffsetS }: MountGuess = {}): GivenValues {
  const [rollDeg, pitchDeg, yawDeg] = xyzw ? toRollPitchYaw(fromQuaternion(xyzw)).map(degrees) : []
  const [xM, yM, zM] = translationM ?? []
  return { rollDeg, pitchDeg, yawDeg, xM, yM, zM, timeOffsetS }
}

/** Without the values that are only the prior. */
export function revealedValues({ rotation, translation, timeOffset }: MountEstimate): GivenValues {
  const [xM, yM, zM] = translation.m.map((value, i) =>
    translation.status[i] === 'unobservable' ? undefined : value,
  )
  const xyzw = rotation.status.includes('unobservable') ? undefined : rotation.xyzw
  const timeOffsetS = timeOffset.status === 'unobservable' ? undefined : timeOffset.s
  return { ...nominalToValues({ xyzw, timeOffsetS }), xM, yM, zM }
}

/** Once one of the three angles or lengths is typed, the other two count as zero. */
export function valuesToNominal(values: GivenValues): MountGuess {
  const { rollDeg = 0, pitchDeg = 0, yawDeg = 0, xM = 0, yM = 0, zM = 0, timeOffsetS } = values
  const hasRotation = (values.rollDeg ?? values.pitchDeg ?? values.yawDeg) !== undefined
  const hasTranslation = (values.xM ?? values.yM ?? values.zM) !== undefined
  const rotation = fromRollPitchYaw([radians(rollDeg), radians(pitchDeg), radians(yawDeg)])
  return {
    xyzw: hasRotation ? toQuaternion(rotation) : undefined,
    translationM: hasTranslation ? [xM, yM, zM] : undefined,
    timeOffsetS,
  }
}
