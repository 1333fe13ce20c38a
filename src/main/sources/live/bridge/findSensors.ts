import { UserError } from '../../../../shared/UserError.ts'
import type { Offer } from '../../chooseStream.ts'
import type { Stream } from '../../Input.ts'
import type { RecordingRequest, Sensor } from '../../RecordingRequest.ts'
import { pointTable } from '../../ros/pointTable.ts'
import {
  describeTopics,
  distinctTopics,
  markSecondary,
  radarStream,
  topicRole,
  topicStream,
  type TopicInfo,
  type TopicRole,
} from '../../ros/topics.ts'
import { MalformedMessage } from '../../ros/values.ts'
import { printable } from '../../wording.ts'
import type { Connection } from '../Connection.ts'
import type { Bridge } from './Bridge.ts'

/** A bridge that has just started finds its topics one by one. */
const LISTING = { tries: 10, pauseS: 0.3 }
const LISTEN_S = 2.5

type Offers = Record<Sensor, Offer> & { triggers: TopicInfo[] }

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
          topicRole(topic, request) === sensor && topic.name === (request[`${sensor}Topic`] ?? topic.name),
      )
    if (tries < LISTING.tries && !sensors.every(isThere)) continue
    return distinctTopics(topics)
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
    const unusable = (problem: string) => ({ ...topicStream('radar', topic), problem })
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
  return topics.map((topic) => heard.get(topic) ?? malformed.get(topic) ?? topicStream('radar', topic))
}

/** What the bridge offers for each of `sensors`, in the terms in which a recording's topics are chosen. */
export async function findSensors(
  bridge: Bridge,
  connection: Connection,
  sensors: Sensor[],
  request: RecordingRequest,
): Promise<Offers> {
  const topics = await listTopics(bridge, connection, sensors, request)
  const having = (role: TopicRole) => topics.filter((topic) => topicRole(topic, request) === role)
  const wanted = having('radar').filter(
    ({ name }) => sensors.includes('radar') && name === (request.radarTopic ?? name),
  )
  const radars = markSecondary(await listenTo(bridge, connection, wanted, request))
  const isSending = ({ fields, problem, secondary }: Stream) => fields.length > 0 && !problem && !secondary
  const streams = {
    imu: markSecondary(having('imu').map((topic) => topicStream('imu', topic))),
    // A topic that is silent forces no choice while another has shown its Doppler.
    radar: radars.map((radar) =>
      radars.some(isSending) && radar.fields.length === 0 ? { ...radar, secondary: true } : radar,
    ),
  }
  const contents = describeTopics(topics) ?? 'It has no topics.'
  const offer = (sensor: Sensor) => ({ sensor, location: bridge.name, streams: streams[sensor], contents })
  return { imu: offer('imu'), radar: offer('radar'), triggers: having('trigger') }
}
