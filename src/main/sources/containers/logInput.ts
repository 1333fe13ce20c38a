import { UserError } from '../../../shared/UserError.ts'
import type { Input, PerSensor, Reader, Stream } from '../Input.ts'
import { LimitError } from '../limits.ts'
import { Notes } from '../Notes.ts'
import type { Pace } from '../Pace.ts'
import type { RecordingRequest } from '../RecordingRequest.ts'
import { readDefinitionFile } from '../ros/definitionFile.ts'
import { messageDecoder, type MessageDecoder } from '../ros/messageDecoder.ts'
import { pointTable } from '../ros/pointTable.ts'
import { RosSensors } from '../ros/RosSensors.ts'
import {
  describeTopics,
  distinctTopics,
  markSecondary,
  radarStream,
  topicRole,
  topicStream,
  type TopicRole,
} from '../ros/topics.ts'
import { headerOf, MalformedMessage } from '../ros/values.ts'
import { printable } from '../wording.ts'
import type { MessageLog, Topic } from './MessageLog.ts'

/** A topic with this many messages that are not point lists is not a radar. */
const MAX_MALFORMED = 20

interface Probe {
  topic: Topic
  role: TopicRole
  decode?: MessageDecoder
  problem?: string
  fields?: string[]
  frameId?: string
  empty: number
  malformed: number
}

async function prepare(topic: Topic, role: TopicRole, request: RecordingRequest): Promise<Probe> {
  const probe = { topic, role, empty: 0, malformed: 0 }
  const supplied =
    role === 'radar' && !topic.type.startsWith('sensor_msgs') ? request.messageDefinition : undefined
  const schema =
    supplied === undefined
      ? topic
      : { ...topic, definition: readDefinitionFile(supplied), definitionEncoding: 'msg' }
  try {
    return { ...probe, decode: await messageDecoder(schema) }
  } catch (error) {
    if (!(error instanceof UserError)) throw error
    return { ...probe, problem: `${printable(topic.name)} cannot be read. ${error.message}` }
  }
}

/** Reads on until each topic has shown its frame, and each radar its fields: a radar at rest may send empty scans for a while. */
async function findFields(log: MessageLog, probes: Map<string, Probe>, pace: Pace): Promise<void> {
  const wanted = new Set(
    [...probes].flatMap(([name, { role, decode }]) => (role !== 'trigger' && decode ? [name] : [])),
  )
  if (wanted.size === 0) return
  for await (const { messages, progress } of log.read(wanted, new Notes())) {
    for (const { topic, bytes } of messages) {
      const probe = probes.get(topic)
      if (!probe?.decode || !wanted.has(topic)) continue
      try {
        const message = probe.decode(bytes)
        probe.frameId ??= headerOf(message).frameId
        if (probe.role === 'imu') wanted.delete(topic)
        else {
          const { fields, count } = pointTable(message)
          if (count > 0) probe.fields = fields
          else probe.empty++
        }
      } catch (error) {
        if (error instanceof LimitError)
          probe.problem = `${printable(topic)} cannot be read. ${error.message}`
        else if (error instanceof MalformedMessage) probe.malformed++
        else throw error
      }
      if (probe.fields || probe.problem || probe.malformed >= MAX_MALFORMED + probe.empty)
        wanted.delete(topic)
    }
    if (wanted.size === 0) return
    await pace(progress)
  }
}

function streamsOf(
  { topic, role, fields, problem, empty, malformed }: Probe,
  request: RecordingRequest,
): Stream[] {
  if (role === 'trigger') return []
  const { name, type } = topic
  const stream = topicStream(role, topic)
  if (role === 'imu' || problem) return [{ ...stream, problem }]
  if (fields) return [radarStream(topic, fields, request)]
  if (empty + malformed === 0) return []
  const reason =
    empty > 0
      ? `Every scan on ${printable(name)} is empty. Lower the radar's detection (CFAR) threshold, turn off ` +
        'clutter removal, and record again near walls or other fixed things.'
      : `The messages on ${printable(name)} are not radar points as ${printable(type)} defines them. Choose ` +
        'another topic with --radar-topic NAME, or give the right definition with --message-definition FILE.msg.'
  return [{ ...stream, problem: reason }]
}

function logReader(
  log: MessageLog,
  probes: Map<string, Probe>,
  chosen: PerSensor<Stream>,
  request: RecordingRequest,
  notes: Notes,
): Reader {
  const withFrame = (stream?: Stream) => stream && { ...stream, frameId: probes.get(stream.name)?.frameId }
  const sensors = new RosSensors(
    { imu: withFrame(chosen.imu), radar: withFrame(chosen.radar) },
    request,
    notes,
  )
  const decoders = new Map<string, MessageDecoder>()
  for (const [name, { role, decode }] of probes) {
    const needed = role === 'trigger' ? chosen.radar !== undefined : name === chosen[role]?.name
    if (needed && decode) decoders.set(name, decode)
  }
  async function* batches() {
    for await (const { messages, progress } of log.read(new Set(decoders.keys()), notes)) {
      for (const { topic, receiveS, bytes } of messages) {
        sensors.push(topic, receiveS, () => decoders.get(topic)?.(bytes))
      }
      yield { events: sensors.take(), progress }
    }
    sensors.flush()
    yield { events: sensors.take(), progress: 1 }
  }
  return {
    origins: () => ({ imu: sensors.origin('imu'), radar: sensors.origin('radar') }),
    batches: batches(),
  }
}

export async function logInput(log: MessageLog, request: RecordingRequest, pace: Pace): Promise<Input> {
  const topics = distinctTopics(log.topics)
  const probes = new Map<string, Probe>()
  for (const topic of topics) {
    const role = topicRole(topic, request)
    if (role) probes.set(topic.name, await prepare(topic, role, request))
  }
  await findFields(log, probes, pace)
  const held = describeTopics(topics) ?? 'It holds no messages.'
  return {
    format: log.format,
    streams: markSecondary([...probes.values()].flatMap((probe) => streamsOf(probe, request))),
    contents: log.cutOff ? `${held} It is cut off or damaged: copy it again if you can.` : held,
    reader: (chosen, notes) => logReader(log, probes, chosen, request, notes),
  }
}
