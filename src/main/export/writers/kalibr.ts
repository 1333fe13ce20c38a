import { constantOffsetS } from '../../../shared/explain/flaws.ts'
import type { ExportOptions, ExportSubject } from '../../../shared/formats.ts'
import { applyTransposed, column } from '../../../shared/math/mat3.ts'
import { fromQuaternion } from '../../../shared/math/rotation.ts'
import { topicsOf } from '../names.ts'
import { axesDoubts } from '../rosAxes.ts'
import { rosHeading, textOnly, type Written } from '../rosHeading.ts'
import { commented, decimal, indented, list, quoted } from '../text.ts'
import { offsetFitsStamps, offsetInWords } from '../timing.ts'

export function renderKalibr(subject: ExportSubject, options: ExportOptions): Written {
  const { rotation, translation } = subject.result
  const R = fromQuaternion(rotation.xyzw)
  const inverse = applyTransposed(R, translation.m).map((value, row) => [...column(R, row), -value])
  const topics = topicsOf(subject, options)
  const { comments, warnings } = rosHeading(subject, options, [
    ...axesDoubts(subject, options),
    ...(offsetFitsStamps(subject.origin) ? [] : [offsetInWords(subject)]),
  ])
  const text = commented(
    [
      ...comments,
      'Kalibr has no radar, so it stands here as cam0.',
      "T_cam_imu takes points from the IMU frame into the radar frame: the inverse of Boresight's own transform.",
      't_imu = t_radar + timeshift_cam_imu.',
    ],
    [
      'cam0:',
      ...indented([
        'T_cam_imu:',
        // Kalibr's users check the rotation block for orthogonality to many digits.
        ...indented([...inverse, [0, 0, 0, 1]].map((row) => `- ${list(row, 15)}`)),
        `timeshift_cam_imu: ${decimal(constantOffsetS(subject.result))}`,
        `rostopic: ${quoted(topics.radar)}`,
      ]),
    ],
  )
  return { text, warnings }
}

/** @deprecated Use `renderKalibr`, which also returns the warnings. */
export const writeKalibr = textOnly(renderKalibr)
