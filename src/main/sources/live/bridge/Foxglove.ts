import { sum } from '../../../../shared/math/statistics.ts'
import { UserError } from '../../../../shared/UserError.ts'
import type { Topic } from '../../containers/MessageLog.ts'
import { checkLimit, LimitError } from '../../limits.ts'
import { messageDecoder, type MessageDecoder } from '../../ros/messageDecoder.ts'
import type { TopicInfo } from '../../ros/topics.ts'
import { member } from '../../ros/values.ts'
import { excerpt } from '../../wording.ts'
import type { Connection } from '../Connection.ts'
import { shownUrl } from './address.ts'
import type { Bridge, Delivery, Silence } from './Bridge.ts'
import { listIn, openSocket, parseObject, WrongProtocol } from './socket.ts'

/** Bridges from 3.2 on accept only the first, and earlier ones only the second. */
const SUBPROTOCOLS = ['foxglove.sdk.v1', 'foxglove.websocket.v1']
const GREETING_S = 3
/** A data frame: this opcode, the subscription's u32 id, the u64 time of receipt in ns, and the message. */
const MESSAGE_DATA = 1
const PAYLOAD_AT = 13
const STATUS_ERROR = 2

interface Subscription {
  deliver: (delivery: Delivery) => void
  /** While the topic is advertised. */
  active?: { id: number; channelId: number; decoder?: MessageDecoder }
  /** The bridge's own words, if it could not subscribe. */
  refusal?: string
}

function topicOf(channel: unknown): Topic {
  const text = (key: string) => {
    const value = member(channel, key)
    return typeof value === 'string' ? value : ''
  }
  return {
    name: text('topic'),
    type: text('schemaName'),
    encoding: text('encoding'),
    definition: text('schema'),
    definitionEncoding: text('schemaEncoding'),
  }
}

/** If the definition is unusable, the decoder says so when a message comes. */
const decoderFor = (topic: Topic): Promise<MessageDecoder> =>
  messageDecoder(topic).catch((cause: unknown) => () => {
    if (cause instanceof LimitError) throw cause
    throw new UserError(
      `The bridge's definition of ${excerpt(topic.type)} (${excerpt(topic.encoding)}) on ${excerpt(topic.name)} ` +
        "cannot be used. Start the bridge where that message's package is built and sourced.",
      { cause },
    )
  })

/** The Foxglove WebSocket protocol, as foxglove_bridge speaks it for ROS 1 and 2. */
export class Foxglove implements Bridge {
  readonly kind = 'foxglove'
  readonly name: string
  readonly url: URL
  readonly #connection: Connection
  readonly #channels = new Map<number, Topic>()
  readonly #subscriptions = new Map<string, Subscription>()
  #send: (message: object) => void = () => undefined
  #isGreeted = false
  #nextId = 1

  constructor(url: URL, connection: Connection) {
    this.name = shownUrl(url)
    this.url = url
    this.#connection = connection
  }

  async open(): Promise<void> {
    this.#send = await openSocket(this.url, SUBPROTOCOLS, this.#connection, (data, isBinary, arrivalS) => {
      if (isBinary) this.#onData(data, arrivalS)
      else this.#onText(data.toString())
    })
    if (await this.#connection.until(() => this.#isGreeted, GREETING_S)) return
    throw new WrongProtocol(`${this.name} does not greet as foxglove_bridge. Check the address and port.`)
  }

  topics(): Promise<TopicInfo[]> {
    return Promise.resolve([...this.#channels.values()])
  }

  subscribe({ name }: TopicInfo, deliver: Subscription['deliver']): void {
    this.#subscriptions.set(name, { deliver })
    this.#activate()
  }

  unsubscribe(name: string): void {
    const { active } = this.#subscriptions.get(name) ?? {}
    this.#subscriptions.delete(name)
    if (active) this.#send({ op: 'unsubscribe', subscriptionIds: [active.id] })
  }

  whySilent(name: string): Promise<Silence> {
    const { active, refusal } = this.#subscriptions.get(name) ?? {}
    const topic = active && this.#channels.get(active.channelId)
    if (!topic) return Promise.resolve({ cause: 'no-publisher' })
    // A type that the bridge cannot find is advertised with no definition. Only ROS 1 can still pass it on.
    const isUnloadable = refusal !== undefined || (topic.encoding === 'cdr' && !topic.definition)
    return Promise.resolve(isUnloadable ? { cause: 'unloadable', said: refusal } : { cause: 'unknown' })
  }

  #onText(text: string): void {
    const message = parseObject(text)
    if (message?.op === 'serverInfo') this.#isGreeted = true
    if (message?.op === 'status' && message.level === STATUS_ERROR) this.#onError(message.message)
    if (message?.op === 'advertise') {
      this.#isGreeted = true
      for (const channel of listIn(message.channels)) {
        const id = member(channel, 'id')
        if (typeof id === 'number') this.#channels.set(id, topicOf(channel))
        checkLimit('topics', this.#channels.size, `The number of topics on ${this.name}`)
      }
      const sizes = [...this.#channels.values()].map(
        ({ name, type, definition = '' }) => name.length + type.length + definition.length,
      )
      checkLimit('recordBytes', sum(sizes), `The size of the list of topics on ${this.name}`)
    } else if (message?.op === 'unadvertise') {
      for (const id of listIn(message.channelIds)) this.#channels.delete(id as number)
    } else return
    this.#activate()
  }

  #onError(text: unknown): void {
    if (typeof text !== 'string' || !/subscri/i.test(text)) return
    for (const [name, subscription] of this.#subscriptions)
      if (text.includes(`"${name}"`)) subscription.refusal = text
  }

  /** A driver that restarts is advertised again, as a new channel. */
  #activate(): void {
    for (const [name, subscription] of this.#subscriptions) {
      if (subscription.active && this.#channels.has(subscription.active.channelId)) continue
      const [channelId, topic] = [...this.#channels].find(([, each]) => each.name === name) ?? []
      subscription.active = undefined
      if (channelId === undefined || !topic) continue
      const active: Subscription['active'] = (subscription.active = { id: this.#nextId++, channelId })
      const begin = (decoder: MessageDecoder) => {
        if (this.#subscriptions.get(name)?.active !== active) return
        active.decoder = decoder
        this.#send({ op: 'subscribe', subscriptions: [{ id: active.id, channelId }] })
      }
      void decoderFor(topic).then(this.#connection.guard(begin))
    }
  }

  #onData(data: Buffer, arrivalS: number): void {
    if (data[0] !== MESSAGE_DATA || data.length < PAYLOAD_AT) return
    const id = data.readUInt32LE(1)
    const receiveS = Number(data.readBigUInt64LE(5)) / 1e9 || arrivalS
    for (const { active, deliver } of this.#subscriptions.values()) {
      if (active?.id === id)
        deliver({ arrivalS, receiveS, decode: () => active.decoder?.(data.subarray(PAYLOAD_AT)) })
    }
  }
}
