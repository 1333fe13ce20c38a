import { basename } from 'node:path'
import type { RecordingRequest } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import type { SensorEvent } from '../../engine/samples.ts'
import type { Input, PerSensor, Reader, Stream } from '../Input.ts'
import { LimitError } from '../limits.ts'
import { Notes } from '../Notes.ts'
import type { Pace } from '../Pace.ts'
import { readDefinitionFile } from '../ros/definitionFile.ts'
import { IMU_EVIDENCE, imuStreams } from '../ros/imuStreams.ts'
import { messageDecoder, type MessageDecoder } from '../ros/messageDecoder.ts'
import { RadarProbe } from '../ros/RadarProbe.ts'
import { RosSensors } from '../ros/RosSensors.ts'
import {
  describeTopics,
  distinctTopics,
  markSecondary,
  topicRole,
  topicsNamed,
  topicsOf,
  topicStream,
  type TopicRole,
} from '../ros/topics.ts'
import { MalformedMessage } from '../ros/values.ts'
import { excerpt } from '../wording.ts'
import type { MessageLog, Topic } from './MessageLog.ts'

/** A topic with this many messages that cannot be read is no sensor. */
const MAX_MALFORMED = 20
/** Once a topic has shown what it is, further evidence is awaited for this long in the recording. */
const EVIDENCE_S = 10

interface Probe {
  topic: Topic
  role: TopicRole
  decode?: MessageDecoder
  problem?: string
  radar: RadarProbe
  /** An IMU's first ones. */
  messages: unknown[]
  malformed: string[]
}

/** The user's `.msg` file is for the type that it is named after; failing that, for the chosen IMU's or the radars'. */
function withDefinition(topic: Topic, topics: Topic[], request: RecordingRequest): Topic {
  const path = request.messageDefinition
  if (path === undefined || /^(sensor|std)_msgs/.test(topic.type)) return topic
  const isNamed = ({ type }: Topic) => type.split('/').at(-1) === basename(path, '.msg')
  const isLacking = !topic.definition && topicsNamed(request.imuTopic).includes(topic.name)
  const isMeant = topics.some(isNamed) ? isNamed(topic) : isLacking || topicRole(topic, request) === 'radar'
  return isMeant ? { ...topic, definition: readDefinitionFile(path), definitionEncoding: 'msg' } : topic
}

async function prepare(topic: Topic, role: TopicRole, request: RecordingRequest): Promise<Probe> {
  const probe = { topic, role, radar: new RadarProbe(topic, request), messages: [], malformed: [] }
  try {
    return { ...probe, decode: await messageDecoder(topic) }
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    return { ...probe, problem: `${excerpt(topic.name)} cannot be read. ${error.message}` }
  }
}

function lookAt(probe: Probe, bytes: Uint8Array): void {
  try {
    const message = probe.decode?.(bytes)
    if (probe.role === 'imu') probe.messages.push(message)
    else probe.radar.push(message)
  } catch (error) {
    if (error instanceof LimitError)
      probe.problem = `${excerpt(probe.topic.name)} cannot be read. ${error.message}`
    else if (error instanceof MalformedMessage) probe.malformed.push(error.message)
    else throw error
  }
}

/** Reads on until each topic has shown what it holds. */
async function firstLook(log: MessageLog, probes: Map<string, Probe>, pace: Pace): Promise<void> {
  const wanted = new Set(
    [...probes].flatMap(([name, { role, decode }]) => (role !== 'trigger' && decode ? [name] : [])),
  )
  if (wanted.size === 0) return
  const shownS = new Map<string, number>()
  for await (const { messages, progress } of log.read(wanted, new Notes())) {
    for (const { topic, bytes, receiveS } of messages) {
      const probe = probes.get(topic)
      if (!probe || !wanted.has(topic)) continue
      lookAt(probe, bytes)
      const { radar, malformed } = probe
      if (!shownS.has(topic) && (probe.messages.length > 0 || radar.hasPoints)) shownS.set(topic, receiveS)
      const isDone = probe.problem ?? (radar.isDone || probe.messages.length >= IMU_EVIDENCE)
      if (isDone || malformed.length >= MAX_MALFORMED + radar.empty) wanted.delete(topic)
    }
    const nowS = messages.at(-1)?.receiveS ?? -Infinity
    for (const [topic, sinceS] of shownS) if (nowS > sinceS + EVIDENCE_S) wanted.delete(topic)
    if (wanted.size === 0) return
    await pace(progress)
  }
}

const notAsDefined = ({ topic: { name, type }, role, malformed }: Probe): string =>
  `The messages on ${excerpt(name)} are not ${role === 'imu' ? "an IMU's" : 'radar points'} as ${excerpt(type)} ` +
  `defines them (${malformed[0] ?? ''}). Choose another topic with --${role}-topic NAME, or give the right ` +
  'definition with --message-definition FILE.msg.'

function radarStreams(probe: Probe): Stream[] {
  const { topic, radar, problem, malformed } = probe
  const stream = topicStream('radar', topic)
  if (problem) return [{ ...stream, problem }]
  if (radar.hasPoints || radar.empty + malformed.length === 0) return radar.streams()
  const empty =
    `Every scan on ${excerpt(topic.name)} is empty. Lower the radar's detection (CFAR) threshold, turn off ` +
    'clutter removal, and record again near walls or other fixed things.'
  return [{ ...stream, problem: radar.empty > 0 ? empty : notAsDefined(probe) }]
}

function logReader(
  log: MessageLog,
  probes: Map<string, Probe>,
  choices: PerSensor<Stream>[],
  request: RecordingRequest,
  notes: Notes,
): Reader {
  const triggers = [...probes].flatMap(([name, { role }]) => (role === 'trigger' ? [name] : []))
  const feeds = choices.map((chosen) => {
    const own = [chosen.imu ?? [], chosen.radar ?? []]
      .flat()
      .flatMap(topicsOf)
      .map(({ name }) => name)
    return {
      sensors: new RosSensors(chosen, request, notes),
      topics: chosen.radar ? [...own, ...triggers] : own,
    }
  })
  const take = (): SensorEvent[] =>
    feeds.flatMap(({ sensors }, radar) =>
      sensors.take().map((event) => (radar > 0 ? { ...event, radar } : event)),
    )
  async function* batches() {
    const wanted = new Set(feeds.flatMap(({ topics }) => topics).filter((name) => probes.get(name)?.decode))
    for await (const { messages, progress } of log.read(wanted, notes)) {
      const events: SensorEvent[] = []
      for (const { topic, receiveS, bytes } of messages) {
        for (const { sensors, topics } of feeds) {
          if (topics.includes(topic)) sensors.push(topic, receiveS, () => probes.get(topic)?.decode?.(bytes))
        }
        // Several radars' scans stay in the order recorded.
        if (feeds.length > 1) events.push(...take())
      }
      yield { events: events.concat(take()), progress }
    }
    for (const { sensors } of feeds) sensors.flush()
    yield { events: take(), progress: 1 }
  }
  return {
    origins() {
      const [radar, ...moreRadars] = feeds.flatMap(({ sensors }) => sensors.origin('radar') ?? [])
      return { imu: feeds[0]?.sensors.origin('imu'), radar, moreRadars }
    },
    batches: batches(),
  }
}

export async function logInput(log: MessageLog, request: RecordingRequest, pace: Pace): Promise<Input> {
  const topics = distinctTopics(log.topics)
  const probes = new Map<string, Probe>()
  for (const topic of topics.map((one) => withDefinition(one, topics, request))) {
    const role = topicRole(topic, request)
    if (role) probes.set(topic.name, await prepare(topic, role, request))
  }
  await firstLook(log, probes, pace)
  const having = (role: TopicRole) => [...probes.values()].filter((probe) => probe.role === role)
  const imus = having('imu').map((probe) => {
    const isUnread = probe.messages.length === 0 && probe.malformed.length > 0
    return { ...probe, problem: probe.problem ?? (isUnread ? notAsDefined(probe) : undefined) }
  })
  const radarOf = (stream: Stream) => probes.get(topicsOf(stream)[0]?.name ?? '')?.radar
  const seeTheSame = (a: Stream, b: Stream) => radarOf(a)?.seesTheSameAs(radarOf(b)) ?? false
  const held = describeTopics(topics) ?? 'It holds no messages.'
  return {
    format: log.format,
    streams: [
      ...imuStreams(imus, request),
      ...markSecondary(having('radar').flatMap(radarStreams), seeTheSame),
    ],
    contents: log.cutOff ? `${held} It is cut off or damaged: copy it again if you can.` : held,
    reader: (chosen, notes, moreRadars = []) =>
      logReader(log, probes, [chosen, ...moreRadars.map((radar) => ({ radar }))], request, notes),
  }
}
