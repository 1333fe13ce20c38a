import type { ExportOptions, ExportSubject } from '../formats.ts'
import { offsetNote } from '../heading.ts'
import { commented, quoted } from '../text.ts'
import { reveFile } from './reve.ts'

export function writeRio(subject: ExportSubject, options: ExportOptions): string {
  const { comments, body } = reveFile('rio', { lever: 'l_b_r_', rotation: 'q_b_r_' }, subject, options)
  const trigger = subject.origin.radar?.triggerTopic
  return commented(
    [
      ...comments,
      offsetNote(subject),
      'rio itself adds half of radar_frame_ms to a trigger, and with run_without_radar_trigger it ignores stamps.',
    ],
    [...(trigger ? [`topic_radar_trigger: ${quoted(trigger)}`] : []), ...body],
  )
}
