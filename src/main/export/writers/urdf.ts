import { fromQuaternion, toRollPitchYaw } from '../../engine/math/rotation.ts'
import type { ExportOptions, ExportSubject } from '../formats.ts'
import { heading, offsetNote } from '../heading.ts'
import { framesOf } from '../names.ts'
import { decimal, oneLine } from '../text.ts'

export function writeUrdf(subject: ExportSubject, options: ExportOptions): string {
  const { rotation, translation } = subject.result
  const { imu, radar } = framesOf(subject, options)
  const spaced = (values: readonly number[]): string => values.map((value) => decimal(value)).join(' ')
  const comments = [
    ...heading(subject),
    "Copy the joint and the radar's link into your robot's description.",
    offsetNote(subject),
  ]
  // Two hyphens in a row would end an XML comment, or break it.
  const inComment = (line: string): string => `  ${oneLine(line).replace(/-(?=-)/g, '- ')}`.trimEnd()
  return `<?xml version="1.0" encoding="UTF-8"?>
<!--
${comments.map(inComment).join('\n')}
-->
<robot name="radar_mount">
  <link name="${imu}"/>
  <link name="${radar}"/>
  <joint name="${radar}_joint" type="fixed">
    <parent link="${imu}"/>
    <child link="${radar}"/>
    <origin xyz="${spaced(translation.m)}" rpy="${spaced(toRollPitchYaw(fromQuaternion(rotation.xyzw)))}"/>
  </joint>
</robot>
`
}
