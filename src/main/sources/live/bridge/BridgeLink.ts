import type { BridgeAddress, ImuBridgeRequest, RadarBridgeRequest } from '../../../../shared/liveSchema.ts'
import { UserError } from '../../../../shared/UserError.ts'
import { chooseStream, surveyOffer, type Offer } from '../../chooseStream.ts'
import type { PerSensor } from '../../Input.ts'
import type { Notes } from '../../Notes.ts'
import type { RecordingRequest, Sensor } from '../../RecordingRequest.ts'
import { RosSensors } from '../../ros/RosSensors.ts'
import type { TopicInfo } from '../../ros/topics.ts'
import type { StreamOrigin } from '../../SensorSource.ts'
import { printable, SENSOR_NAMES } from '../../wording.ts'
import { Channel, MAPPED } from '../Channel.ts'
import type { Connection } from '../Connection.ts'
import type { Link } from '../Link.ts'
import { hostTimeS } from '../time/Clock.ts'
import { bridgeUrl, shownUrl } from './address.ts'
import type { Bridge } from './Bridge.ts'
import { connectBridge } from './connectBridge.ts'
import { findSensors } from './findSensors.ts'

/** Well above the number of messages that are held back while their stamps are judged. */
const MAX_UNREADABLE = 300

/** A bridge publishes under the full name, whichever way it was asked. */
const fullName = (topic: string | undefined) => topic?.replace(/^\/?/, '/')

/** One or both sensors from the topics of a ROS bridge. */
export class BridgeLink implements Link {
  format: BridgeAddress['kind']
  readonly location: string
  readonly #url: string
  readonly #request: RecordingRequest
  readonly #notes: Notes
  readonly #channels = new Map<Sensor, Channel>()
  readonly #isMapped: boolean
  #chosen: { sensors: RosSensors; topics: TopicInfo[] } | undefined
  /** The IMU's messages until one gives a sample. */
  #unreadable = 0

  /** With `shiftsS` (see `StampClock`), stamps are left as they are; without, they are mapped onto this computer's. */
  constructor(
    address: BridgeAddress,
    { radar, imu }: { radar?: RadarBridgeRequest; imu?: ImuBridgeRequest },
    notes: Notes,
    shiftsS?: number[],
  ) {
    this.format = address.kind
    this.#url = bridgeUrl(address).href
    this.location = shownUrl(new URL(this.#url))
    this.#notes = notes
    this.#isMapped = !shiftsS
    this.#request = {
      imuTopic: fullName(imu?.topic),
      radarTopic: fullName(radar?.topic),
      triggerTopic: fullName(radar?.triggerTopic),
      radarFields: radar?.fields,
      angleUnit: radar?.angleUnit,
      stamps: radar?.stamps ?? imu?.stamps,
    }
    for (const sensor of [radar && ('radar' as const), imu && ('imu' as const)]) {
      if (!sensor) continue
      const channel = new Channel(sensor, this.location, notes)
      channel.hint = `${this.location} answers, but no messages come on this topic. Check the ${SENSOR_NAMES[sensor]}'s driver.`
      if (shiftsS) channel.useStamps(shiftsS)
      else channel.useDeviceClock(() => 1)
      this.#channels.set(sensor, channel)
    }
  }

  get channels(): Channel[] {
    return [...this.#channels.values()]
  }

  origins(): PerSensor<StreamOrigin> {
    const originOf = (sensor: Sensor) => {
      const origin = this.#chosen?.sensors.origin(sensor)
      return origin && this.#isMapped ? { ...origin, clock: `${origin.clock}, ${MAPPED}` } : origin
    }
    return { imu: originOf('imu'), radar: originOf('radar') }
  }

  async connect(connection: Connection): Promise<void> {
    const bridge = await connectBridge({ kind: this.format, url: this.#url }, connection)
    this.format = bridge.kind
    const { sensors, topics } = (this.#chosen ??= await this.#choose(bridge, connection))
    for (const topic of topics) {
      const channel = this.channels.find(({ source }) => source === topic.name)
      bridge.subscribe(topic, ({ arrivalS, receiveS, decode }) => {
        channel?.hear()
        sensors.push(topic.name, receiveS, decode)
        this.#pass(arrivalS)
        if (topic.name === this.#channels.get('imu')?.source && ++this.#unreadable > MAX_UNREADABLE) {
          throw new UserError(
            `The messages on ${printable(topic.name)} hold no turn rates and accelerations. Name a sensor_msgs/Imu topic with --imu-topic NAME.`,
          )
        }
      })
    }
  }

  flush(): void {
    this.#chosen?.sensors.flush()
    this.#pass(hostTimeS())
  }

  #pass(arrivalS: number): void {
    for (const event of this.#chosen?.sensors.take() ?? []) {
      if (event.kind === 'imu') this.#unreadable = -Infinity
      this.#channels.get(event.kind === 'imu' ? 'imu' : 'radar')?.push(event, arrivalS)
    }
  }

  async #choose(bridge: Bridge, connection: Connection) {
    const offers = await findSensors(bridge, connection, [...this.#channels.keys()], this.#request)
    const chosen: PerSensor<TopicInfo> = {}
    for (const [sensor, channel] of this.#channels) {
      this.#requireSome(offers[sensor])
      chosen[sensor] = chooseStream(offers[sensor], this.#request, this.#notes)
      channel.source = chosen[sensor]?.name ?? channel.source
    }
    const topics = [...Object.values(chosen), ...(chosen.radar ? offers.triggers : [])]
    return { sensors: new RosSensors(chosen, this.#request, this.#notes), topics }
  }

  #requireSome(offer: Offer): void {
    if (surveyOffer(offer, this.#request).needs !== 'missing') return
    const { sensor, location, contents } = offer
    const topic = this.#request[`${sensor}Topic`]
    const lack = topic === undefined ? `no ${SENSOR_NAMES[sensor]} topic` : `no topic "${printable(topic)}"`
    throw new UserError(
      `${location} has ${lack}. ${contents} Start the ${SENSOR_NAMES[sensor]}'s driver, or name its topic with --${sensor}-topic NAME.`,
    )
  }
}
