import type { RecordingRequest } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { attempt } from '../attempt.ts'
import { halfNamedBy, pairHalves, type ImuHalf } from '../fields/imuLayout.ts'
import { inferTimeUnit } from '../fields/timeUnits.ts'
import type { Stream } from '../Input.ts'
import { excerpt } from '../wording.ts'
import { imuMessage, mappingFor } from './imuMessage.ts'
import {
  byPublisher,
  hintsAtImu,
  isStandardImu,
  markSecondary,
  topicsNamed,
  topicsOf,
  topicStream,
  type TopicInfo,
} from './topics.ts'
import { headerOf } from './values.ts'

/** So many messages show a topic's unit of time, its publishers, and whether it fills both vectors. */
export const IMU_EVIDENCE = 60

export interface ImuProbe {
  topic: TopicInfo
  /** Its first ones, decoded. */
  messages: unknown[]
  /** Why there are none. */
  problem?: string
}

/** Where a recording has several, only those of the first kind here force a choice. */
const RANKS = { standard: 0, vendor: 1, integrated: 2, joined: 3, unusable: 4 }

interface Look {
  name: string
  stream: Stream
  frameIds: string[]
  rank: number
  /** What it holds, if not both. */
  half?: ImuHalf
  /** Nothing says that it is meant to be an IMU. */
  isStray?: boolean
}

function lookAt({ topic, messages, problem }: ImuProbe, request: RecordingRequest): Look {
  const { name, type } = topic
  const stream = topicStream('imu', topic)
  const isMeant = isStandardImu(type) || topic.role === 'imu' || topicsNamed(request.imuTopic).includes(name)
  const look = {
    name,
    stream,
    frameIds: messages.map((message) => headerOf(message).frameId ?? ''),
    rank: RANKS.standard,
  }
  if (messages.length === 0) {
    const isStray = !isMeant && !(problem && hintsAtImu(topic))
    return {
      ...look,
      stream: { ...stream, problem },
      rank: problem ? RANKS.unusable : RANKS.standard,
      isStray,
    }
  }
  const layout = attempt(() => imuMessage(messages[0], topic, mappingFor(type, request.imuFields)))
  const unusable = (lack: string, fields: string[] = []): Look => ({
    ...look,
    stream: { ...stream, fields, problem: `On ${excerpt(name)}, ${lack}` },
    rank: RANKS.unusable,
    isStray: !isMeant && !(hintsAtImu({ name: '', type }) && fields.length > 5),
  })
  if (layout instanceof UserError) return unusable(layout.message)
  const { fields, mapping, time, gyro, accel, lack } = layout
  const timeUnit = time && (request.imuTimeUnit ?? time.unit ?? inferTimeUnit(messages.map(time.raw), 'imu'))
  if (timeUnit) stream.topics = [{ name, type, timeUnit }]
  if (!gyro || !accel) {
    const lone = unusable(lack ?? '', fields)
    return { ...lone, stream: { ...stream, ...lone.stream }, half: (gyro && 'gyro') ?? (accel && 'accel') }
  }
  // A driver that publishes each sensor as a `sensor_msgs/Imu` leaves the other's vector at zero.
  const [turns, pushes] = [gyro, accel].map((read) => messages.some((message) => read(message).some(Boolean)))
  const half = turns && pushes ? undefined : turns ? 'gyro' : pushes ? 'accel' : halfNamedBy(name)
  if (isStandardImu(type)) return { ...look, half }
  return {
    ...look,
    stream: { ...stream, fields, mapping },
    rank: layout.isIntegrated ? RANKS.integrated : RANKS.vendor,
    half,
  }
}

function joined(gyro: Look, accel: Look, request: RecordingRequest): Look {
  const name = `${gyro.name}+${accel.name}`
  const asked = topicsNamed(request.imuTopic)
  const isAsked = asked.length > 0 && asked.every((one) => one === gyro.name || one === accel.name)
  const stream = {
    ...topicStream('imu', { name, type: gyro.stream.type }),
    topics: [...topicsOf(gyro.stream), ...topicsOf(accel.stream)],
    ...(isAsked && { select: { imuTopic: request.imuTopic } }),
  }
  const isStandard = [gyro, accel].every((look) => isStandardImu(look.stream.type))
  return {
    name,
    stream,
    frameIds: gyro.frameIds.slice(0, 1),
    rank: isStandard ? RANKS.standard : RANKS.joined,
  }
}

/** The IMUs among the topics that may be one, from a recording or a bridge alike. */
export function imuStreams(probes: ImuProbe[], request: RecordingRequest): Stream[] {
  const looks = probes.map((probe) => lookAt(probe, request))
  const [first, second] = topicsNamed(request.imuTopic).map((name) =>
    looks.find((look) => look.name === name),
  )
  const holding = (half: ImuHalf) => looks.filter((look) => look.half === half)
  const pairs: [Look, Look][] =
    first && second
      ? [first.half === 'accel' ? [second, first] : [first, second]]
      : pairHalves(holding('gyro'), holding('accel'))
  const whole = looks.filter((look) => !look.isStray && !pairs.flat().includes(look))
  const all = [...whole, ...pairs.map(([gyro, accel]) => joined(gyro, accel, request))]
  const best = Math.min(...all.map(({ rank }) => rank))
  // RealSense's driver can join its two topics itself, beside them.
  const isJoinedAlready = ({ stream }: Look) =>
    topicsOf(stream).length > 1 &&
    whole.some(
      ({ name, rank }) =>
        rank === RANKS.standard && stream.name.startsWith(name.replace(/(?<=.)\/[^/]*$/, '/')),
    )
  return markSecondary(
    all.flatMap((look) =>
      byPublisher(
        { ...look.stream, secondary: look.rank > best || isJoinedAlready(look) },
        look.frameIds,
        request,
      ),
    ),
  )
}
