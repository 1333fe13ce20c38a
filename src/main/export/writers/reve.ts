import { mul, transpose } from '../../engine/math/mat3.ts'
import { fromQuaternion, toQuaternion } from '../../engine/math/rotation.ts'
import type { ExportOptions, ExportSubject } from '../formats.ts'
import { heading } from '../heading.ts'
import { topicsOf } from '../names.ts'
import { REVE_SWAP, reveTreatment, SWAP_KEY, type ReveConsumer } from '../reveAxes.ts'
import { components, decimal, quoted } from '../text.ts'

const AXES_NOTES = {
  kept: ["The cloud has rio's own fields, so its axes are used as recorded."],
  swapped: [
    'A cloud with these fields is turned on reading (x = -y, y = x).',
    "The rotation below is for the turned axes, so it differs from Boresight's own by 90 degrees about z.",
  ],
  refused: [
    'The rotation below is for the axes as recorded, which holds for a cloud with the fields snr_db, noise_db',
    'and v_doppler_mps. This recording has other fields. If you publish it with intensity and velocity, it is',
    'turned on reading: export again, naming those point fields.',
  ],
}

/** What the files of rio and of its fork EKF-RIO-TC have in common. */
export function reveFile(
  consumer: ReveConsumer,
  keys: { lever: string; rotation: string },
  subject: ExportSubject,
  options: ExportOptions,
): { comments: string[]; body: string[] } {
  const { rotation, translation, data } = subject.result
  const fields = options.radarFields?.length ? options.radarFields : subject.origin.radar?.fields
  const treatment = reveTreatment(consumer, fields ?? [])
  const swapped = treatment === 'swapped'
  const xyzw = swapped
    ? toQuaternion(mul(fromQuaternion(rotation.xyzw), transpose(REVE_SWAP)))
    : rotation.xyzw
  const topics = topicsOf(subject, options)
  return {
    comments: [
      ...heading(subject),
      "The radar's pose in the body frame, which is the IMU message's own axes.",
      ...AXES_NOTES[treatment],
      ...(translation.m.some((value) => Math.abs(value) > 1)
        ? ["The lever arm is beyond the 1 m that the filter's parameters allow: widen their range."]
        : []),
      "Keep radar_frame_ms from your radar's configuration.",
    ],
    body: [
      `topic_imu: ${quoted(topics.imu)}`,
      `topic_radar_scan: ${quoted(topics.radar)}`,
      ...(data.durationS > 0 ? [`radar_rate: ${decimal(data.scans / data.durationS, 1)}`] : []),
      '',
      ...components(keys.lever, translation.m),
      ...components(keys.rotation, xyzw),
      `${SWAP_KEY}: ${String(swapped)}`,
    ],
  }
}
