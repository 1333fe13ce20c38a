import type { ExportOptions, ExportSubject } from '../../../shared/formats.ts'
import { sixOfPose } from '../frames/FrameTree.ts'
import { inParent } from '../parentFrame.ts'
import { rosHeading, textOnly, type Written } from '../rosHeading.ts'
import { commented, decimal, indented, quoted } from '../text.ts'
import { offsetNote } from '../timing.ts'

export const AUTOWARE_KEYS = ['x', 'y', 'z', 'roll', 'pitch', 'yaw'] as const

export const kitLines = (pose: readonly number[]): string[] =>
  AUTOWARE_KEYS.map((key, i) => `${key}: ${decimal(pose[i] ?? 0)}`)

export function renderAutoware(subject: ExportSubject, options: ExportOptions): Written {
  const { frames, radarPose, imuValues, warnings } = inParent(subject, options, 'sensor_kit_base_link')
  const entry = (frame: string, pose: readonly number[]) => [`${quoted(frame)}:`, ...indented(kitLines(pose))]
  const text = commented(
    [
      ...rosHeading(subject, options, warnings).comments,
      "The radar's entry holds only together with the IMU's entry below.",
      offsetNote(subject),
    ],
    [
      `${quoted(frames.parent)}:`,
      ...indented([...entry(frames.imu, imuValues), ...entry(frames.radar, sixOfPose(radarPose))]),
    ],
  )
  return { text, warnings }
}

/** @deprecated Use `renderAutoware`, which also returns the warnings. */
export const writeAutoware = textOnly(renderAutoware)
