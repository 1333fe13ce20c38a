import { UserError } from '../../../../shared/UserError.ts'
import type { Offer } from '../../chooseStream.ts'
import type { Stream } from '../../Input.ts'
import type { RecordingRequest, Sensor } from '../../RecordingRequest.ts'
import { pointTable } from '../../ros/pointTable.ts'
import { markSecondary, radarStream, topicRole, type TopicInfo } from '../../ros/topics.ts'
import { MalformedMessage } from '../../ros/values.ts'
import { listOf, printable } from '../../wording.ts'
import type { Connection } from '../Connection.ts'
import type { Bridge } from './Bridge.ts'

/** A bridge that has just started finds its topics one by one. */
const LISTING = { tries: 10, pauseS: 0.3 }
const LISTEN_S = 2.5

type Offers = Record<Sensor, Offer> & { triggers: TopicInfo[] }

function roleOf(topic: TopicInfo, request: RecordingRequest): ReturnType<typeof topicRole> {
  const named = (['imu', 'radar', 'trigger'] as const).find((role) => request[`${role}Topic`] === topic.name)
  return named ?? topicRole(topic)
}

async function listTopics(
  bridge: Bridge,
  connection: Connection,
  sensors: Sensor[],
  request: RecordingRequest,
): Promise<TopicInfo[]> {
  for (let tries = 1; ; tries++) {
    await connection.pause(LISTING.pauseS)
    const topics = await bridge.topics()
    if (!topics) return namedTopics(bridge, sensors, request)
    const isThere = (sensor: Sensor) =>
      topics.some(
        (topic) =>
          roleOf(topic, request) === sensor && topic.name === (request[`${sensor}Topic`] ?? topic.name),
      )
    if (tries < LISTING.tries && !sensors.every(isThere)) continue
    return [...new Map(topics.map((topic) => [topic.name, topic])).values()].sort((a, b) =>
      a.name < b.name ? -1 : 1,
    )
  }
}

function namedTopics(bridge: Bridge, sensors: Sensor[], request: RecordingRequest): TopicInfo[] {
  if (sensors.some((sensor) => request[`${sensor}Topic`] === undefined)) {
    throw new UserError(
      `${bridge.name} does not list its topics. Start rosapi beside rosbridge, or name the topics with ` +
        `${sensors.map((sensor) => `--${sensor}-topic NAME`).join(' and ')}.`,
    )
  }
  const names = [request.imuTopic, request.radarTopic, request.triggerTopic]
  return names.flatMap((name) => (name === undefined ? [] : [{ name, type: '' }]))
}

const unheard = (sensor: Sensor, { name, type }: TopicInfo): Stream => ({
  sensor,
  name,
  type,
  fields: [],
  mapping: {},
  select: { [`${sensor}Topic`]: name },
})

/** Only a message shows whether a cloud is a radar's or a lidar's. A radar at rest may send none. */
async function listenTo(
  bridge: Bridge,
  connection: Connection,
  topics: TopicInfo[],
  request: RecordingRequest,
): Promise<Stream[]> {
  const heard = new Map<TopicInfo, Stream>()
  const malformed = new Map<TopicInfo, Stream>()
  for (const topic of topics) {
    const unusable = (problem: string) => ({ ...unheard('radar', topic), problem })
    bridge.subscribe(topic, ({ decode }) => {
      try {
        const { fields, count } = pointTable(decode())
        if (count > 0) heard.set(topic, radarStream(topic, fields, request))
      } catch (error) {
        if (error instanceof UserError) heard.set(topic, unusable(error.message))
        else if (error instanceof MalformedMessage) {
          malformed.set(
            topic,
            unusable(`The messages on ${printable(topic.name)} are not radar points. Choose another topic.`),
          )
        } else throw error
      }
      if (heard.has(topic)) bridge.unsubscribe(topic.name)
    })
  }
  await connection.until(() => heard.size === topics.length, LISTEN_S)
  for (const { name } of topics) bridge.unsubscribe(name)
  return topics.map((topic) => heard.get(topic) ?? malformed.get(topic) ?? unheard('radar', topic))
}

/** What the bridge offers for each of `sensors`, in the terms in which a recording's topics are chosen. */
export async function findSensors(
  bridge: Bridge,
  connection: Connection,
  sensors: Sensor[],
  request: RecordingRequest,
): Promise<Offers> {
  const topics = await listTopics(bridge, connection, sensors, request)
  const having = (role: ReturnType<typeof topicRole>) =>
    topics.filter((topic) => roleOf(topic, request) === role)
  const wanted = having('radar').filter(
    ({ name }) => sensors.includes('radar') && name === (request.radarTopic ?? name),
  )
  const radars = markSecondary(await listenTo(bridge, connection, wanted, request))
  const isSending = ({ fields, problem, secondary }: Stream) => fields.length > 0 && !problem && !secondary
  const streams = {
    imu: markSecondary(having('imu').map((topic) => unheard('imu', topic))),
    // A topic that is silent forces no choice while another has shown its Doppler.
    radar: radars.map((radar) =>
      radars.some(isSending) && radar.fields.length === 0 ? { ...radar, secondary: true } : radar,
    ),
  }
  const contents =
    topics.length > 0
      ? `Its topics are ${listOf(topics.map(({ name, type }) => `${name} (${type})`))}.`
      : 'It has no topics.'
  const offer = (sensor: Sensor) => ({ sensor, location: bridge.name, streams: streams[sensor], contents })
  return { imu: offer('imu'), radar: offer('radar'), triggers: having('trigger') }
}
