import { UserError } from '../../../shared/UserError.ts'
import { mappingOf } from '../fields/columns.ts'
import { parseLabel } from '../fields/labels.ts'
import { radarLayout } from '../fields/radarLayout.ts'
import type { Stream } from '../Input.ts'
import type { RecordingRequest, Sensor } from '../RecordingRequest.ts'
import { listOf, printable } from '../wording.ts'
import { plainType } from './values.ts'

export interface TopicInfo {
  name: string
  type: string
  definition?: string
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

/** What a topic may carry, going by the request or its type; only a message shows whether a cloud has Doppler. */
export function topicRole(
  { name, type, definition = '' }: TopicInfo,
  request: RecordingRequest,
): TopicRole | undefined {
  const named = (['imu', 'radar', 'trigger'] as const).find((role) => request[`${role}Topic`] === name)
  if (named) return named
  const plain = plainType(type)
  if (plain === 'sensor_msgs/Imu') return 'imu'
  if (plain === 'std_msgs/Header') return 'trigger'
  if (/^sensor_msgs\/PointCloud2?$/.test(plain)) return 'radar'
  if (/^(std|sensor|geometry|nav|tf2|visualization|diagnostic|rosgraph|rcl)_/.test(plain)) return undefined
  const hinted =
    /radar|mmwave|ars\d|detectionlist/i.test(`${name} ${plain}`) || /doppler|range_?rate/i.test(definition)
  return hinted ? 'radar' : undefined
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
    return { ...stream, problem: `On ${printable(topic.name)}, ${error.message}` }
  }
}

/** Marks the topics that repeat another's sensor or hold tracked objects, so that they force no choice. */
export function markSecondary(streams: Stream[]): Stream[] {
  const usable = new Set(streams.filter(({ problem }) => !problem).map(({ name }) => name))
  const isSecondary = ({ sensor, name, type }: Stream) =>
    sensor === 'imu'
      ? usable.has(`${name}_raw`)
      : usable.has(`${name}_pcl`) ||
        (name.includes('_enhanced') && usable.has(name.replace('_enhanced', ''))) ||
        /trk|track|object/i.test(`${name.split('/').at(-1) ?? ''} ${type}`)
  return streams.map((stream) => ({ ...stream, secondary: isSecondary(stream) }))
}
