import type { ExportOptions, ExportSubject } from '../../shared/formats.ts'
import { usageError } from '../../shared/UserError.ts'
import * as se3 from '../engine/lie/se3.ts'
import type { Pose } from '../engine/lie/se3.ts'
import { poseOfSix, seemsInDegrees } from './frames/FrameTree.ts'
import { frameName, framesOf, requireDistinct } from './names.ts'
import { axesDoubts, radarInImu } from './rosAxes.ts'

export function checkImuInKit(values: readonly number[]): void {
  if (!seemsInDegrees(values.slice(3))) return
  throw usageError(
    "An angle of the IMU's pose is more than a full turn, since a bare number is in radians. For degrees, write 180deg.",
  )
}

/** Both sensors in the frame that they hang from. That is the IMU's own, unless a format or the user wants another. */
export function inParent(subject: ExportSubject, options: ExportOptions, formatsParent?: string) {
  const { imu: named, radar } = framesOf(subject, options)
  const { kitFrame, imuInKit } = options
  const parent = frameName(kitFrame, formatsParent ?? (imuInKit ? 'base_link' : named))
  // A driver that stamps the IMU with the parent's frame leaves it without a name of its own.
  const imu = named === parent && imuInKit ? frameName(options.imuFrame, 'imu_link') : named
  const hangsFromImu = parent === imu && !imuInKit && !formatsParent
  if (!hangsFromImu) requireDistinct([parent, imu, radar])
  if (imuInKit) checkImuInKit(imuInKit)
  const imuPose: Pose = imuInKit ? poseOfSix(imuInKit) : se3.IDENTITY
  const assumed =
    `THE IMU'S POSE IN ${parent} WAS NOT GIVEN, so the IMU is taken to be at its origin, with the same axes. ` +
    "If it is not, the radar's pose is wrong: export again with that pose, or update your own file instead."
  return {
    frames: { imu, radar, parent },
    radarPose: se3.mul(imuPose, radarInImu(subject)),
    imuValues: imuInKit ?? [0, 0, 0, 0, 0, 0],
    warnings: [...axesDoubts(subject, options), ...(hangsFromImu || imuInKit ? [] : [assumed])],
  }
}
