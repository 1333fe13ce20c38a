import type { ExportOptions, ExportSubject } from '../formats.ts'
import { heading, offsetNote } from '../heading.ts'
import { framesOf } from '../names.ts'
import { commented, decimal } from '../text.ts'

export function writeRos1Tf(subject: ExportSubject, options: ExportOptions): string {
  const { imu, radar } = framesOf(subject, options)
  return script(
    subject,
    `rosrun tf2_ros static_transform_publisher ${poseOf(subject).join(' ')} ${imu} ${radar}`,
  )
}

export function writeRos2Tf(subject: ExportSubject, options: ExportOptions): string {
  const { imu, radar } = framesOf(subject, options)
  const pose = poseOf(subject).map((value, i) => `--${i < 3 ? '' : 'q'}${'xyzxyzw'.charAt(i)} ${value}`)
  return script(
    subject,
    `ros2 run tf2_ros static_transform_publisher ${pose.join(' ')} --frame-id ${imu} --child-frame-id ${radar}`,
  )
}

const poseOf = ({ result }: ExportSubject): string[] =>
  [...result.translation.m, ...result.rotation.xyzw].map((value) => decimal(value))

const script = (subject: ExportSubject, command: string): string =>
  commented(
    [
      ...heading(subject),
      "The radar's pose, with the IMU as its parent: x y z qx qy qz qw.",
      offsetNote(subject),
    ],
    [command],
  )
