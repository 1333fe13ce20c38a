import type { ExportOptions, ExportSubject } from '../../../shared/formats.ts'
import { toQuaternion } from '../../../shared/math/rotation.ts'
import { inParent } from '../parentFrame.ts'
import { rosHeading, textOnly, type Written } from '../rosHeading.ts'
import { commented, decimal } from '../text.ts'
import { offsetNote } from '../timing.ts'

const script =
  (command: (pose: string[], parent: string, child: string) => string) =>
  (subject: ExportSubject, options: ExportOptions): Written => {
    const { frames, radarPose, imuValues, warnings } = inParent(subject, options)
    const { imu, radar, parent } = frames
    const pose = [...radarPose.p, ...toQuaternion(radarPose.R)].map((value) => decimal(value))
    const imuPose = imuValues.map((value) => decimal(value)).join(' ')
    const text = commented(
      [
        ...rosHeading(subject, options, warnings).comments,
        `The radar's pose, with ${parent === imu ? 'the IMU' : parent} as its parent: x y z qx qy qz qw.`,
        ...(parent === imu ? [] : [`It holds only with ${imu} at x y z roll pitch yaw = ${imuPose} there.`]),
        offsetNote(subject),
      ],
      [command(pose, parent, radar)],
    )
    return { text, warnings }
  }

export const renderRos1Tf = script(
  (pose, parent, child) => `rosrun tf2_ros static_transform_publisher ${pose.join(' ')} ${parent} ${child}`,
)

export const renderRos2Tf = script((pose, parent, child) => {
  const flags = pose.map((value, i) => `--${i < 3 ? '' : 'q'}${'xyzxyzw'.charAt(i)} ${value}`)
  return `ros2 run tf2_ros static_transform_publisher ${flags.join(' ')} --frame-id ${parent} --child-frame-id ${child}`
})

/** @deprecated Use `renderRos1Tf`, which also returns the warnings. */
export const writeRos1Tf = textOnly(renderRos1Tf)

/** @deprecated Use `renderRos2Tf`, which also returns the warnings. */
export const writeRos2Tf = textOnly(renderRos2Tf)
