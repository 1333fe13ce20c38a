import type { BridgeAddress, ImuBridgeRequest, RadarBridgeRequest } from '../../../../shared/liveSchema.ts'
import type { RecordingRequest, Sensor } from '../../../../shared/RecordingRequest.ts'
import { UserError } from '../../../../shared/UserError.ts'
import { chooseRadars, chooseStream, surveyOffer, type Offer } from '../../chooseStream.ts'
import type { Stream } from '../../Input.ts'
import type { Notes } from '../../Notes.ts'
import { distinctTopics, type TopicInfo } from '../../ros/topics.ts'
import { listOf, excerpt, SENSOR_NAMES } from '../../wording.ts'
import { Channel, MAPPED } from '../Channel.ts'
import type { Connection } from '../Connection.ts'
import type { Link } from '../Link.ts'
import { hostTimeS } from '../time/Clock.ts'
import { bridgeUrl, shownUrl } from './address.ts'
import type { Bridge, Silence } from './Bridge.ts'
import { connectBridge } from './connectBridge.ts'
import { findSensors } from './findSensors.ts'
import { follow } from './follow.ts'
import { TopicFeed } from './TopicFeed.ts'

/** How long to wait for the first trigger, and then for the scans of earlier ones to have gone by. */
const TRIGGER_S = { first: 1.5, lead: 0.5 }

/** A bridge publishes under the full name, whichever way it was asked. */
const fullName = (topic: string | undefined) => topic?.replace(/(^|\+)\/?/g, '$1/')

/** An IMU, radars or both from the topics of a ROS bridge. */
export class BridgeLink implements Link {
  format: BridgeAddress['kind']
  readonly location: string
  readonly #url: string
  readonly #sensors: Sensor[]
  readonly #request: RecordingRequest
  readonly #notes: Notes
  readonly #shiftsS: number[] | undefined
  /** Chosen at the first connection. */
  #feeds: TopicFeed[] = []
  #triggers: TopicInfo[] = []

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
    this.#sensors = (['radar', 'imu'] as const).filter((sensor) => ({ radar, imu })[sensor])
    this.#notes = notes
    this.#shiftsS = shiftsS
    this.#request = {
      imuTopic: fullName(imu?.topic),
      radarTopic: fullName(radar?.topic),
      triggerTopic: fullName(radar?.triggerTopic),
      radarFields: radar?.fields,
      imuFields: imu?.fields,
      eachRadar: radar?.eachRadar,
      angleUnit: radar?.angleUnit,
      stamps: radar?.stamps ?? imu?.stamps,
    }
  }

  get channels(): Channel[] {
    return this.#feeds.map(({ channel }) => channel)
  }

  origins() {
    const originsOf = (sensor: Sensor) =>
      this.#feedsOf(sensor).flatMap(({ origin }) =>
        origin && !this.#shiftsS ? { ...origin, clock: `${origin.clock}, ${MAPPED}` } : (origin ?? []),
      )
    const [imu] = originsOf('imu')
    const labels = this.#feedsOf('radar').map(({ channel }) => channel.source)
    if (labels.length < 2) return { imu, radar: originsOf('radar')[0] }
    const radars = originsOf('radar').map((origin, i) => ({ ...origin, label: labels[i] }))
    return { imu, radar: radars[0], radars }
  }

  async connect(connection: Connection): Promise<void> {
    const bridge = await connectBridge({ kind: this.format, url: this.#url }, connection)
    this.format = bridge.kind
    if (this.#feeds.length === 0) await this.#choose(bridge, connection)
    this.#subscribe('imu', bridge, connection)
    await this.#leadWithTriggers(bridge, connection)
    this.#subscribe('radar', bridge, connection)
  }

  flush(): void {
    for (const feed of this.#feeds) feed.flush(hostTimeS())
  }

  #feedsOf(sensor: Sensor): TopicFeed[] {
    return this.#feeds.filter(({ channel }) => channel.sensor === sensor)
  }

  /** Once for each topic, though several radars may share one. */
  #subscribe(sensor: Sensor, bridge: Bridge, connection: Connection): void {
    const all = this.#feedsOf(sensor)
    for (const topic of distinctTopics(all.flatMap(({ topics }) => topics))) {
      const feeds = all.filter(({ topics }) => topics.some(({ name }) => name === topic.name))
      const onSilence = (silence: Silence) => feeds.forEach((feed) => feed.fellSilent(topic, silence, bridge))
      onSilence({ cause: 'unknown' })
      follow(
        bridge,
        connection,
        topic,
        (delivery) => feeds.forEach((feed) => feed.receive(topic.name, delivery)),
        onSilence,
      )
    }
  }

  /** A scan comes a frame or so after its trigger, so the first scans would otherwise lack theirs. */
  async #leadWithTriggers(bridge: Bridge, connection: Connection): Promise<void> {
    const radars = this.#feedsOf('radar')
    const unheard = new Set(this.#triggers)
    for (const topic of this.#triggers) {
      follow(bridge, connection, topic, (delivery) => {
        unheard.delete(topic)
        for (const feed of radars) feed.push(topic.name, delivery)
      })
    }
    await connection.until(() => unheard.size === 0, TRIGGER_S.first)
    if (unheard.size < this.#triggers.length) await connection.pause(TRIGGER_S.lead)
  }

  async #choose(bridge: Bridge, connection: Connection): Promise<void> {
    const offers = await findSensors(bridge, connection, this.#sensors, this.#request)
    this.#feeds = this.#sensors.flatMap((sensor) =>
      this.#streamsOf(offers[sensor]).map((stream, i) => {
        const channel = new Channel(sensor, stream.name, this.#notes)
        if (this.#shiftsS) channel.useStamps(this.#shiftsS)
        else channel.useDeviceClock(() => 1)
        return new TopicFeed(channel, stream, this.#request, this.#notes, i)
      }),
    )
    if (this.#sensors.includes('radar')) this.#triggers = offers.triggers
    if (!this.#request.eachRadar || offers.silent.length === 0) return
    const message = `Left out what sent nothing while the radars were looked for: ${listOf(offers.silent)}. If that is a radar, start its driver and connect again.`
    this.#notes.add('silent-topics', 'warning', message)
  }

  #streamsOf(offer: Offer): Stream[] {
    const { sensor, location, contents } = offer
    if (surveyOffer(offer, this.#request).needs === 'missing') {
      const topic = this.#request[`${sensor}Topic`]
      const lack = topic === undefined ? `no ${SENSOR_NAMES[sensor]} topic` : `no topic "${excerpt(topic)}"`
      throw new UserError(
        `${location} has ${lack}. ${contents} Start the ${SENSOR_NAMES[sensor]}'s driver, or name its topic with --${sensor}-topic NAME.`,
      )
    }
    if (sensor === 'radar') return chooseRadars(offer, this.#request, this.#notes)
    return [chooseStream(offer, this.#request, this.#notes) ?? []].flat()
  }
}
