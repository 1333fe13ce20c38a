import type { StreamOrigin } from '../../../../shared/origin.ts'
import type { RecordingRequest } from '../../../../shared/RecordingRequest.ts'
import { UserError } from '../../../../shared/UserError.ts'
import type { Stream } from '../../Input.ts'
import type { Notes } from '../../Notes.ts'
import { RosSensors } from '../../ros/RosSensors.ts'
import { topicsOf, type TopicInfo } from '../../ros/topics.ts'
import { excerpt, SENSOR_NAMES } from '../../wording.ts'
import type { Channel } from '../Channel.ts'
import type { Bridge, Delivery, Silence } from './Bridge.ts'
import { explain } from './follow.ts'

/** Well above the number of messages that are held back while their stamps are judged. */
const MAX_UNREADABLE = 300

/** One sensor's way from a bridge's messages to its channel. It outlasts the bridge's connections. */
export class TopicFeed {
  readonly channel: Channel
  /** One, or an IMU's two. */
  readonly topics: TopicInfo[]
  readonly #silent: Set<string>
  readonly #radar: number
  readonly #sensors: RosSensors
  /** An IMU's messages until one gives a sample. */
  #unreadable = 0

  /** `radar` is its place among several. */
  constructor(channel: Channel, stream: Stream, request: RecordingRequest, notes: Notes, radar = 0) {
    this.channel = channel
    this.topics = topicsOf(stream)
    this.#silent = new Set(this.topics.map(({ name }) => name))
    this.#radar = radar
    this.#sensors = new RosSensors({ [channel.sensor]: stream }, request, notes)
  }

  get origin(): StreamOrigin | undefined {
    return this.#sensors.origin(this.channel.sensor)
  }

  /** Throws if waiting will not help. */
  fellSilent(topic: TopicInfo, silence: Silence, bridge: Bridge): void {
    const { channel } = this
    this.#silent.add(topic.name)
    channel.hint = explain(silence, bridge, topic, `the ${SENSOR_NAMES[channel.sensor]}'s driver`)
    if (silence.cause === 'unloadable' && !channel.hasHeard) throw new UserError(channel.hint)
  }

  /** For a trigger, which is no sign of life from the sensor. */
  push(topic: string, { arrivalS, receiveS, decode }: Delivery): void {
    this.#sensors.push(topic, receiveS, decode)
    this.#pass(arrivalS)
  }

  flush(nowS: number): void {
    this.#sensors.flush()
    this.#pass(nowS)
  }

  receive(topic: string, delivery: Delivery): void {
    this.#silent.delete(topic)
    this.push(topic, delivery)
    if (this.#silent.size > 0) return
    this.channel.hear()
    if (this.channel.sensor === 'radar' || ++this.#unreadable <= MAX_UNREADABLE) return
    throw new UserError(
      `The messages on ${excerpt(topic)} hold no turn rates and accelerations. Name the IMU's topic with --imu-topic NAME.`,
    )
  }

  #pass(arrivalS: number): void {
    for (const event of this.#sensors.take()) {
      this.#unreadable = -Infinity
      if (event.kind === 'scan' && this.#radar > 0) event.radar = this.#radar
      this.channel.push(event, arrivalS)
    }
  }
}
