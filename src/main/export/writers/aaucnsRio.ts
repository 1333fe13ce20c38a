import type { ExportOptions, ExportSubject } from '../../../shared/formats.ts'
import { rosHeading, textOnly, type Written } from '../rosHeading.ts'
import { commented, components } from '../text.ts'
import { offsetNote } from '../timing.ts'

export const AAUCNS_KEYS = { lever: 'p_ri', rotation: 'q_ri' }

export function renderAaucnsRio(subject: ExportSubject, options: ExportOptions): Written {
  const { rotation, translation } = subject.result
  const { comments, warnings } = rosHeading(subject, options)
  const text = commented(
    [
      ...comments,
      "Replace these keys in config.yaml. Despite the name 'ri', they are the radar's pose in the IMU frame.",
      offsetNote(subject),
    ],
    [...components(AAUCNS_KEYS.lever, translation.m), ...components(AAUCNS_KEYS.rotation, rotation.xyzw)],
  )
  return { text, warnings }
}

/** @deprecated Use `renderAaucnsRio`, which also returns the warnings. */
export const writeAaucnsRio = textOnly(renderAaucnsRio)
