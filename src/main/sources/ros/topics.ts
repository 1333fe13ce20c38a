import type { RecordingRequest, Sensor } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { mappingOf } from '../fields/columns.ts'
import { halfNamedBy } from '../fields/imuLayout.ts'
import { parseLabel } from '../fields/labels.ts'
import { radarLayout } from '../fields/radarLayout.ts'
import { takeTurns } from '../fields/takeTurns.ts'
import type { Stream } from '../Input.ts'
import { listOf, excerpt } from '../wording.ts'
import { plainType } from './values.ts'

export interface TopicInfo {
  name: string
  type: string
  definition?: string
  role?: Sensor
}

export type TopicRole = Sensor | 'trigger'

/** One of each name, in order. */
export const distinctTopics = <T extends TopicInfo>(topics: readonly T[]): T[] =>
  [...new Map(topics.map((topic) => [topic.name, topic])).values()].sort((a, b) => (a.name < b.name ? -1 : 1))

/** A sentence that lists them, if there are any. */
export const describeTopics = (topics: readonly TopicInfo[]): string | undefined =>
  topics.length > 0
    ? `Its topics are ${listOf(topics.map(({ name, type }) => `${name} (${type})`))}.`
    : undefined

/** The topics in a name such as `/gyro+/accel` or `/imu@frame`. No ROS name has either sign. */
export const topicsNamed = (name: string | undefined): string[] => name?.split('@')[0]?.split('+') ?? []

/** The one or two topics that a stream's messages come on. */
export const topicsOf = (stream: Pick<Stream, 'name' | 'type' | 'topics'>): NonNullable<Stream['topics']> =>
  stream.topics ?? [{ name: stream.name, type: stream.type }]

export const isStandardImu = (type: string): boolean => plainType(type) === 'sensor_msgs/Imu'

/** What a topic may carry, going by the request or its type; only a message shows whether it does. */
export function topicRole(
  { name, type, definition = '', role }: TopicInfo,
  request: RecordingRequest,
): TopicRole | undefined {
  const named = (['imu', 'radar', 'trigger'] as const).find((one) =>
    [request[`${one}Topic`], ...topicsNamed(request[`${one}Topic`])].includes(name),
  )
  if (named ?? role) return named ?? role
  const plain = plainType(type)
  if (isStandardImu(type)) return 'imu'
  if (plain === 'std_msgs/Header') return 'trigger'
  if (/^sensor_msgs\/PointCloud2?$/.test(plain)) return 'radar'
  if (/^geometry_msgs\/(Vector3|Twist|Accel)Stamped$/.test(plain)) return halfNamedBy(name) && 'imu'
  if (/^(std|sensor|geometry|nav|tf2|visualization|diagnostic|rosgraph|rcl)_/.test(plain)) return undefined
  const fields = definition.replace(/#.*/g, '')
  const hasDoppler = /doppler|range_?rate/i.test(definition)
  if (!hasDoppler && /gyr|angular_?(vel|rate)/i.test(fields) && /acc/i.test(fields)) return 'imu'
  if (hasDoppler || /radar|mmwave|ars\d|detectionlist/i.test(`${name} ${plain}`)) return 'radar'
  return hintsAtImu({ name, type }) || halfNamedBy(`${name} ${plain}`) ? 'imu' : undefined
}

export const hintsAtImu = ({ name, type }: TopicInfo): boolean =>
  /(?<![a-z])imu|Imu|IMU|[Ii]nertial|[Ss]ensor_?[Cc]ombined/.test(`${name} ${type}`)

/** One of the publishers that share a stream's topic. */
const publisherOf = (stream: Stream, frameId: string): Stream => ({
  ...stream,
  name: `${stream.name}@${frameId}`,
  topics: topicsOf(stream),
  frameId,
  shared: true,
  select: { [`${stream.sensor}Topic`]: `${stream.name}@${frameId}` },
})

/** The stream; or one for each publisher, if the frames of its first messages take turns or the request names one. */
export function byPublisher(stream: Stream, frameIds: string[], request: RecordingRequest): Stream[] {
  const [topic, ...asked] = request[`${stream.sensor}Topic`]?.split('@') ?? []
  if (topic === stream.name && asked.length > 0) return [publisherOf(stream, asked.join('@'))]
  const distinct = [...new Set(frameIds)].sort()
  if (distinct.length < 2 || !takeTurns(frameIds))
    return [frameIds[0] ? { ...stream, frameId: frameIds[0] } : stream]
  const select = topic === stream.name ? { select: stream.select } : {}
  return distinct.map((frameId) => ({ ...publisherOf(stream, frameId), ...select }))
}

/** As far as it is known without a message. */
export const topicStream = (sensor: Sensor, { name, type }: TopicInfo): Stream => ({
  sensor,
  name,
  type,
  fields: [],
  mapping: {},
  select: { [`${sensor}Topic`]: name },
})

export function radarStream(topic: TopicInfo, fields: string[], request: RecordingRequest): Stream {
  const stream = { ...topicStream('radar', topic), fields }
  try {
    return { ...stream, mapping: mappingOf(radarLayout(fields.map(parseLabel), request.radarFields).columns) }
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    return { ...stream, problem: `On ${excerpt(topic.name)}, ${error.message}` }
  }
}

/** Words by which a driver names the views of one radar. */
const VIEW_WORDS =
  /point_?cloud2?|pcl2?|cloud|points|scan|raw|list|array|detections?|targets?|continental|[\W_]/gi

/** A cloud is what other tools read, and has had its invalid points taken out. One message a point is the poorest. */
const worthOf = ({ type, fields, mapping }: Stream): number =>
  4 * Number(Boolean(mapping.z ?? mapping.elevation)) +
  2 * Number(/PointCloud/.test(type)) -
  Number(fields.includes('point_id'))

/**
 * Marks the topics that repeat another's sensor or hold tracked objects, so that they force no choice.
 * `seeTheSame` may know of two radar topics that they hold the same points.
 */
export function markSecondary(streams: Stream[], seeTheSame?: (a: Stream, b: Stream) => boolean): Stream[] {
  const topicOf = (stream: Stream) => topicsOf(stream)[0]?.name ?? ''
  const usable = streams.filter(({ problem }) => !problem)
  const has = (name: string) => usable.some((stream) => topicOf(stream) === name)
  const radars = usable.filter(({ sensor, fields }) => sensor === 'radar' && fields.length > 0)
  const stemOf = (stream: Stream) => topicOf(stream).replace(/[^/]*$/, (last) => last.replace(VIEW_WORDS, ''))
  const isPoorerView = (own: Stream, other: Stream) =>
    (own.type !== other.type || own.fields.join() !== other.fields.join()) &&
    (worthOf(other) - worthOf(own) || radars.indexOf(own) - radars.indexOf(other)) > 0 &&
    !isTracked(other) &&
    ((own.type !== other.type && stemOf(own) === stemOf(other)) || seeTheSame?.(own, other) === true)
  const isSecondary = (stream: Stream) => {
    const name = topicOf(stream)
    if (stream.sensor === 'imu')
      return (
        has(`${name}_raw`) || (!isStandardImu(stream.type) && usable.some(({ type }) => isStandardImu(type)))
      )
    return (
      usable.some((other) => topicOf(other).replace(/_pcl(_\d+)?$/, '_pcl') === `${name}_pcl`) ||
      (name.includes('_enhanced') && has(name.replace('_enhanced', ''))) ||
      isTracked(stream) ||
      (radars.includes(stream) && radars.some((other) => isPoorerView(stream, other)))
    )
  }
  return streams.map((stream) => ({ ...stream, secondary: stream.secondary === true || isSecondary(stream) }))
}

const isTracked = ({ name, type }: Stream): boolean =>
  /trk|track|object/i.test(`${name.split('/').at(-1) ?? ''} ${type}`)
