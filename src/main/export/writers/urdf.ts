import type { ExportOptions, ExportSubject } from '../../../shared/formats.ts'
import { sixOfPose } from '../frames/FrameTree.ts'
import { inParent } from '../parentFrame.ts'
import { rosHeading, textOnly, type Written } from '../rosHeading.ts'
import { indented, oneLine, spaced } from '../text.ts'
import { offsetNote } from '../timing.ts'

export const originTag = (pose: readonly number[]): string =>
  `<origin xyz="${spaced(pose.slice(0, 3))}" rpy="${spaced(pose.slice(3))}"/>`

export function renderUrdf(subject: ExportSubject, options: ExportOptions): Written {
  const { frames, radarPose, imuValues, warnings } = inParent(subject, options)
  const { imu, radar, parent } = frames
  const comments = [
    ...rosHeading(subject, options, warnings).comments,
    "Copy the radar's link and joint into your robot's description, or let Boresight update that file.",
    offsetNote(subject),
  ]
  const joint = (child: string, pose: readonly number[]): string[] => [
    `<joint name="${child}_joint" type="fixed">`,
    ...indented([`<parent link="${parent}"/>`, `<child link="${child}"/>`, originTag(pose)]),
    '</joint>',
  ]
  const body = [
    ...[...new Set([parent, imu, radar])].map((link) => `<link name="${link}"/>`),
    ...(parent === imu ? [] : joint(imu, imuValues)),
    ...joint(radar, sixOfPose(radarPose)),
  ]
  // Two hyphens in a row would end an XML comment, or break it.
  const inComment = (line: string): string => `  ${oneLine(line).replace(/-(?=-)/g, '- ')}`.trimEnd()
  const text = `<?xml version="1.0" encoding="UTF-8"?>
<!--
${comments.map(inComment).join('\n')}
-->
<robot name="radar_mount">
${indented(body).join('\n')}
</robot>
`
  return { text, warnings }
}

/** @deprecated Use `renderUrdf`, which also returns the warnings. */
export const writeUrdf = textOnly(renderUrdf)
