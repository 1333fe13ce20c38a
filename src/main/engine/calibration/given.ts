import { Matrix, pseudoInverse } from 'ml-matrix'
import { ROTATION } from '../../../shared/calibration/axes.ts'
import { mountDifference, type Mount } from '../../../shared/calibration/Mount.ts'
import {
  toleranceByAxis,
  tolerancesOf,
  type CalibrationSettings,
  type GivenValues,
} from '../../../shared/calibration/settings.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import { nearestWithAngles, toRollPitchYaw } from '../../../shared/math/rotation.ts'
import { range } from '../../../shared/math/statistics.ts'
import { radians } from '../../../shared/math/units.ts'
import type { Evidence } from './refinement/Evidence.ts'

/** The nearest mount that has the user's values. */
export function withGiven(mount: Mount, given: GivenValues = {}): Mount {
  const [x, y, z] = mount.translationM
  return {
    rotation: nearestWithAngles(mount.rotation, givenAnglesRad(given)),
    translationM: [given.xM ?? x, given.yM ?? y, given.zM ?? z],
    timeOffsetS: given.timeOffsetS ?? mount.timeOffsetS,
  }
}

export const isAnyGiven = ({ given = {} }: CalibrationSettings): boolean =>
  Object.values(given).some((value) => value !== undefined)

const givenAnglesRad = ({ rollDeg, pitchDeg, yawDeg }: GivenValues = {}): (number | undefined)[] =>
  [rollDeg, pitchDeg, yawDeg].map((angle) => (angle === undefined ? angle : radians(angle)))

/** Projects a change of the mount onto what the user's values fix. For angles, that is all the others cannot turn. */
export function givenSubspace(mount: Mount, given: GivenValues = {}): Matrix {
  const angles = givenAnglesRad(given)
  const { rotation } = withGiven(mount, given)
  // Close to the pole the mount's own yaw is noise, whereas a given roll or yaw says where the pitch axis lies.
  const [ownRoll] = toRollPitchYaw(rotation)
  const [roll = ownRoll, , yaw] = angles
  const pitchAxis =
    yaw === undefined
      ? mat3.apply(rotation, [0, Math.cos(roll), -Math.sin(roll)])
      : [-Math.sin(yaw), Math.cos(yaw), 0]
  const eulerAxes = [mat3.column(rotation, 0), pitchAxis, [0, 0, 1]]
  const free = eulerAxes.filter((_, i) => angles[i] === undefined)
  const fixed = Matrix.eye(3)
  if (free.length === 3) fixed.fill(0)
  else if (free.length > 0) fixed.sub(pseudoInverse(new Matrix(free), 1e-6).mmul(new Matrix(free)))
  const rest = [given.xM, given.yM, given.zM, given.timeOffsetS].map((value) => Number(value !== undefined))
  return Matrix.diag([0, 0, 0, ...rest]).setSubMatrix(fixed, 0, 0)
}

/** What a spirit level, a tape and a data sheet are good for; users who ask for more are taken to measure better. */
export function givenSigmas(settings: CalibrationSettings): number[] {
  const usual = [radians(0.5), radians(0.5), radians(0.5), 0.005, 0.005, 0.005, 0.001]
  return toleranceByAxis(tolerancesOf(settings)).map((tolerance, i) => Math.min(usual[i]!, tolerance / 4))
}

export function givenEvidence(mount: Mount, settings: CalibrationSettings): Record<keyof Evidence, Matrix> {
  const weights = Matrix.diag(givenSigmas(settings).map((sigma) => sigma ** -2))
  const information = givenSubspace(mount, settings.given).mmul(weights)
  const toGiven = Matrix.columnVector(mountDifference(withGiven(mount, settings.given), mount))
  return { information, gradient: information.mmul(toGiven) }
}

/** The axes that the user's values stand for. An angle stands for the IMU axis that it fixes most. */
export function givenAxes(mount: Mount, { given }: CalibrationSettings): number[] {
  const fixed = givenSubspace(mount, given).diag()
  const angles = givenAnglesRad(given).filter((angle) => angle !== undefined).length
  return [
    ...ROTATION.toSorted((a, b) => fixed[b]! - fixed[a]!).slice(0, angles),
    ...range(7).filter((i) => i >= 3 && fixed[i] === 1),
  ]
}

export const isTiltGiven = ({ given }: CalibrationSettings): boolean =>
  given?.rollDeg !== undefined && given.pitchDeg !== undefined
