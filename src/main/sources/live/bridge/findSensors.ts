import type { RecordingRequest, Sensor } from '../../../../shared/RecordingRequest.ts'
import { UserError } from '../../../../shared/UserError.ts'
import type { Offer } from '../../chooseStream.ts'
import type { Stream } from '../../Input.ts'
import {
  describeTopics,
  distinctTopics,
  topicRole,
  topicsNamed,
  type TopicInfo,
  type TopicRole,
} from '../../ros/topics.ts'
import type { Connection } from '../Connection.ts'
import type { Bridge } from './Bridge.ts'
import { Prober } from './probe.ts'

/** A bridge that has just started finds its topics one by one. */
const LISTING = { tries: 10, pauseS: 0.3 }

type Offers = Record<Sensor, Offer> & {
  triggers: TopicInfo[]
  /** What may be radars, but sent nothing. */
  silent: string[]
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
      topics.some((topic) => topicRole(topic, request) === sensor) &&
      topicsNamed(request[`${sensor}Topic`]).every((name) => topics.some((topic) => topic.name === name))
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
  const names = [request.imuTopic, request.radarTopic, request.triggerTopic].flatMap(topicsNamed)
  return names.map((name) => ({ name, type: '' }))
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
  const [named] = topicsNamed(request.radarTopic)
  const prober = new Prober(bridge, connection.signal, request)
  const [imus, radars] = await Promise.all([
    prober.imus(sensors.includes('imu') ? having('imu') : []),
    prober.radars(
      having('radar').filter(({ name }) => sensors.includes('radar') && name === (named ?? name)),
    ),
  ])
  const isSending = ({ fields, problem, secondary }: Stream) => fields.length > 0 && !problem && !secondary
  const isSilent = ({ fields, problem, secondary }: Stream) => fields.length === 0 && !problem && !secondary
  const silent = radars.some(isSending) ? radars.filter(isSilent).map(({ name }) => name) : []
  const streams = {
    imu: imus,
    // A topic that is silent forces no choice while another has shown its Doppler.
    radar: radars.map((radar) => (silent.includes(radar.name) ? { ...radar, secondary: true } : radar)),
  }
  const contents = describeTopics(topics) ?? 'It has no topics.'
  const offer = (sensor: Sensor) => ({ sensor, location: bridge.name, streams: streams[sensor], contents })
  return { imu: offer('imu'), radar: offer('radar'), triggers: having('trigger'), silent }
}
