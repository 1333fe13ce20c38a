import type { ExportSubject } from '../formats.ts'
import { heading, offsetNote } from '../heading.ts'
import { commented, components } from '../text.ts'

export function writeAaucnsRio(subject: ExportSubject): string {
  const { rotation, translation } = subject.result
  return commented(
    [
      ...heading(subject),
      "Replace these keys in config.yaml. Despite the name 'ri', they are the radar's pose in the IMU frame.",
      offsetNote(subject),
    ],
    [...components('p_ri', translation.m), ...components('q_ri', rotation.xyzw)],
  )
}
