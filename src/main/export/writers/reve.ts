import { turnsOf } from '../../../shared/axes.ts'
import type { ExportOptions, ExportSubject } from '../../../shared/formats.ts'
import { mul, transpose } from '../../../shared/math/mat3.ts'
import { fromQuaternion, toQuaternion } from '../../../shared/math/rotation.ts'
import { isConsumable, topicsOf } from '../names.ts'
import { REVE_KEYS, REVE_SWAP, reveTreatment, SWAP_KEY, type ReveConsumer } from '../reveAxes.ts'
import { lookAxis } from '../rosAxes.ts'
import { rosHeading } from '../rosHeading.ts'
import { components, decimal, quoted } from '../text.ts'
import { scanRateHz } from '../timing.ts'

const TI_DRIVER_FIELDS = ['x', 'y', 'z', 'intensity', 'velocity']

const AXES_NOTES = {
  kept: ["The cloud has rio's own fields, so the filter keeps its axes."],
  swapped: [
    'A cloud with these fields is turned on reading (x = -y, y = x).',
    "The rotation below is for the turned axes, so it differs from the cloud's own by 90 degrees about z.",
  ],
  refused: [],
}

const OTHER_FIELDS =
  'The filter reads only clouds with the fields snr_db, noise_db and v_doppler_mps, or intensity and velocity. ' +
  'This recording has other fields. The rotation is for the axes as they are, which holds for the first kind. ' +
  'The second is turned on reading: if you publish that, export again and name those point fields.'

/** A cloud with rio's own fields comes from rio's own driver, which leaves TI's axes as they are. */
export const forReve = (consumer: ReveConsumer, options: ExportOptions): ExportOptions =>
  reveTreatment(consumer, options.radarFields ?? []) === 'kept'
    ? { ...options, turnRadar: options.turnRadar ?? false }
    : options

/** The mount as the filter needs it. `wasSwapped` is what a file says, for a cloud whose fields say nothing. */
export function reveMount(
  consumer: ReveConsumer,
  subject: ExportSubject,
  options: ExportOptions,
  wasSwapped?: boolean,
) {
  const { rotation, translation } = subject.result
  const published = turnsOf(subject.origin, options).turnRadar
    ? TI_DRIVER_FIELDS
    : subject.origin.radar?.fields
  const byFields = reveTreatment(
    consumer,
    options.radarFields?.length ? options.radarFields : (published ?? []),
  )
  const treatment = byFields === 'refused' && wasSwapped ? 'swapped' : byFields
  const swapped = treatment === 'swapped'
  const xyzw = swapped
    ? toQuaternion(mul(fromQuaternion(rotation.xyzw), transpose(REVE_SWAP)))
    : rotation.xyzw
  const warnings = [
    treatment === 'refused' && OTHER_FIELDS,
    lookAxis(subject) === (swapped ? 'y' : 'x') &&
      'The filter keeps only points near its y axis, and this radar will not look along that. ' +
        (swapped
          ? "Publish the cloud with x forward, and turn the radar's axes when you export."
          : 'Publish the cloud with the fields intensity and velocity, and name them when you export.'),
    translation.m.some((value) => Math.abs(value) > 1) &&
      "The lever arm is beyond the 1 m that the filter's parameters allow: widen their range.",
  ].filter((warning) => warning !== false)
  return { xyzw, treatment, swapped, warnings }
}

export const triggerOf = ({ origin }: ExportSubject, options: ExportOptions): string | undefined =>
  options.triggerTopic?.trim() || origin.radar?.triggerTopic

/** The filter waits in silence on a topic that nobody publishes, or that has another type. */
function topicWarnings(subject: ExportSubject, options: ExportOptions): string[] {
  const { imu, radar } = topicsOf(subject, options)
  const needs = [
    { stream: subject.origin.imu, chosen: options.imuTopic, topic: imu, type: 'Imu' },
    { stream: subject.origin.radar, chosen: options.radarTopic, topic: radar, type: 'PointCloud2' },
  ]
  return needs
    .filter(
      ({ stream, chosen, type }) =>
        !chosen?.trim() && !(isConsumable(stream) && (!stream?.type || stream.type.endsWith(`/${type}`))),
    )
    .map(
      ({ topic, type }) =>
        `The filter needs sensor_msgs/${type} on ${topic}, and these data came another way. Check that topic.`,
    )
}

/** What the files of rio and of its fork EKF-RIO-TC have in common. */
export function reveParts(
  consumer: ReveConsumer,
  subject: ExportSubject,
  options: ExportOptions,
  timing: { frameMs: number | undefined; warnings: string[] },
  keys = REVE_KEYS[consumer],
): { comments: string[]; warnings: string[]; body: string[] } {
  const mount = reveMount(consumer, subject, options)
  const { comments, warnings } = rosHeading(subject, options, [
    ...mount.warnings,
    ...topicWarnings(subject, options),
    ...timing.warnings,
  ])
  const topics = topicsOf(subject, options)
  const trigger = triggerOf(subject, options)
  const rateHz = scanRateHz(subject)
  return {
    warnings,
    comments: [
      ...comments,
      "The radar's pose in the body frame, which is the IMU message's own axes.",
      ...AXES_NOTES[mount.treatment],
      ...(timing.frameMs === undefined
        ? [
            "These data do not show how long a scan takes. radar_frame_ms is the filter's default: put in your radar's.",
          ]
        : []),
    ],
    body: [
      `topic_imu: ${quoted(topics.imu)}`,
      `topic_radar_scan: ${quoted(topics.radar)}`,
      ...(trigger ? [`topic_radar_trigger: ${quoted(trigger)}`] : []),
      `run_without_radar_trigger: ${String(!trigger)}`,
      'radar_update: true',
      ...(rateHz ? [`radar_rate: ${decimal(rateHz, 1)}`] : []),
      `radar_frame_ms: ${decimal(timing.frameMs ?? 0, 2)}`,
      '',
      ...components(keys.lever, subject.result.translation.m),
      ...components(keys.rotation, mount.xyzw),
      `${SWAP_KEY}: ${String(mount.swapped)}`,
    ],
  }
}

/** How long the radar takes over a scan, where the user or its configuration says so. */
export function statedFrameMs({ origin }: ExportSubject, options: ExportOptions): number | undefined {
  const seconds = options.scanDurationS ?? origin.radar?.scanDurationS
  return seconds === undefined ? undefined : 1000 * seconds
}

/** @deprecated Use `reveParts`. */
export const reveFile = (
  consumer: ReveConsumer,
  keys: { lever: string; rotation: string },
  subject: ExportSubject,
  options: ExportOptions,
): { comments: string[]; body: string[] } =>
  reveParts(consumer, subject, options, { frameMs: statedFrameMs(subject, options), warnings: [] }, keys)
