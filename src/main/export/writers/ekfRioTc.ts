import { constantOffsetS } from '../../../shared/explain/flaws.ts'
import type { ExportOptions, ExportSubject } from '../../../shared/formats.ts'
import { textOnly, type Written } from '../rosHeading.ts'
import { commented, decimal } from '../text.ts'
import { offsetFitsStamps, offsetInWords } from '../timing.ts'
import { reveParts, statedFrameMs, triggerOf } from './reve.ts'

/** What the filter's own configurations start from when they know nothing of the offset. */
const OPEN_SIGMA_S = 0.05

export const delayWarnings = (delayS: number): string[] =>
  Math.abs(delayS) > 1
    ? ["t_d_0 is beyond the 1 s that the filter allows: shift the radar's stamps instead."]
    : []

export function renderEkfRioTc(subject: ExportSubject, options: ExportOptions): Written {
  const [s, { sigmaS }] = [constantOffsetS(subject.result), subject.result.timeOffset]
  const fits = offsetFitsStamps(subject.origin)
  const unfit = triggerOf(subject, options)
    ? [`With a trigger, the filter applies no time offset and estimates none. ${offsetInWords(subject)}`]
    : fits
      ? []
      : [`${offsetInWords(subject)} sigma_t_d is left wide, so that the filter finds its own.`]
  const { comments, warnings, body } = reveParts('ekf-rio-tc', subject, options, {
    frameMs: statedFrameMs(subject, options),
    warnings: [...unfit, ...delayWarnings(s)],
  })
  const text = commented(
    [
      ...comments,
      'Leave invert_imu off: it changes the body frame.',
      'Load this file after the parameter file. The filter adds offset_delay to t_d, so it is 0.',
    ],
    [
      ...body,
      '',
      `t_d_0: ${decimal(s)}`,
      `sigma_t_d: ${decimal(fits ? sigmaS : Math.max(sigmaS, OPEN_SIGMA_S))}`,
      'offset_delay: 0.0',
    ],
  )
  return { text, warnings }
}

/** @deprecated Use `renderEkfRioTc`, which also returns the warnings. */
export const writeEkfRioTc = textOnly(renderEkfRioTc)
