import { constantOffsetS } from '../../../shared/explain/flaws.ts'
import type { ExportOptions, ExportSubject } from '../../../shared/formats.ts'
import { textOnly, type Written } from '../rosHeading.ts'
import { commented, decimal } from '../text.ts'
import { isTimedByLink, offsetInWords, offsetNote, scanRateHz } from '../timing.ts'
import { reveParts, statedFrameMs, triggerOf } from './reve.ts'

/** The longest that rio's parameter allows. */
const MAX_FRAME_MS = 1000

/** rio takes a scan to be made half a frame after its trigger, so this frame makes it apply the measured offset. */
export function frameMsForOffset({ result, origin }: ExportSubject): number | undefined {
  const frameMs = 2000 * constantOffsetS(result)
  const isMeasured =
    origin.radar?.triggerTopic && !isTimedByLink(origin) && result.timeOffset.status !== 'unobservable'
  return isMeasured && frameMs >= 0 && frameMs <= MAX_FRAME_MS ? frameMs : undefined
}

export function lateScanWarnings(subject: ExportSubject): string[] {
  if (!subject.origin.radar?.scansFollowNextTrigger) return []
  const periodMs = 1000 / (scanRateHz(subject) ?? NaN)
  return [
    'In these data a scan arrives after the next trigger. rio pairs it with the latest trigger, and so applies it ' +
      `one frame (${periodMs.toFixed(0)} ms) late. Lower the radar's frame rate, or make its data arrive sooner.`,
  ]
}

export function renderRio(subject: ExportSubject, options: ExportOptions): Written {
  const [stated, fitted] = [statedFrameMs(subject, options), frameMsForOffset(subject)]
  const frameMs = options.scanDurationS === undefined ? (fitted ?? stated) : stated
  const { comments, warnings, body } = reveParts('rio', subject, options, {
    frameMs,
    warnings: lateScanWarnings(subject),
  })
  const timing = !triggerOf(subject, options)
    ? [
        offsetNote(subject),
        'Without a trigger, ekf_rio ignores stamps and applies a scan when it arrives. x_rio needs a trigger.',
      ]
    : fitted !== undefined && frameMs === fitted
      ? [
          `The time offset is ${decimal(constantOffsetS(subject.result), 6)} s after a scan's trigger. rio adds half of`,
          'radar_frame_ms to a trigger, so that key is twice the offset. Do not shift any stamps.',
        ]
      : [offsetInWords(subject), 'rio itself adds half of radar_frame_ms to a trigger, and no other offset.']
  return { text: commented([...comments, ...timing], body), warnings }
}

/** @deprecated Use `renderRio`, which also returns the warnings. */
export const writeRio = textOnly(renderRio)
