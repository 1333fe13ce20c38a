import { constantOffsetS } from '../../../shared/explain/flaws.ts'
import type { ExportOptions, ExportSubject } from '../../../shared/formats.ts'
import { topicsOf } from '../names.ts'
import { axesDoubts } from '../rosAxes.ts'
import { rosHeading, textOnly, type Written } from '../rosHeading.ts'
import { commented, components, decimal, indented, quoted } from '../text.ts'
import { isTimedByLink, offsetInWords } from '../timing.ts'

export function renderIkalibr(subject: ExportSubject, options: ExportOptions): Written {
  const { rotation, translation } = subject.result
  const { imu, radar } = topicsOf(subject, options)
  const prior = (name: string, value: string[]): string[] => [
    `${name}:`,
    '  - key:',
    `      first: ${quoted(radar)}`,
    `      second: ${quoted(imu)}`,
    ...indented(value, 2),
  ]
  const position = translation.m.map((value, row) => `r${row}c0: ${decimal(value)}`)
  const { comments, warnings } = rosHeading(subject, options, [
    ...axesDoubts(subject, options),
    ...(isTimedByLink(subject.origin) ? [offsetInWords(subject)] : []),
  ])
  const text = commented(
    [
      ...comments,
      'iKalibr holds priors fixed, so remove any that it should estimate.',
      "It times point clouds by the bag's record time. Remove TO_Sen1ToSen2's entry unless that is the radar's",
      `clock here: ${subject.origin.radar?.clock ?? 'unknown'}.`,
    ],
    [
      'SpatialTemporalPriori:',
      ...indented([
        ...prior('SO3_Sen1ToSen2', ['value:', ...indented(components('q', rotation.xyzw))]),
        ...prior('POS_Sen1InSen2', ['value:', ...indented(position)]),
        ...prior('TO_Sen1ToSen2', [`value: ${decimal(constantOffsetS(subject.result))}`]),
        'RS_READOUT: []',
      ]),
    ],
  )
  return { text, warnings }
}

/** @deprecated Use `renderIkalibr`, which also returns the warnings. */
export const writeIkalibr = textOnly(renderIkalibr)
