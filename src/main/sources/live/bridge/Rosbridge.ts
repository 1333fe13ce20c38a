import { checkLimit } from '../../limits.ts'
import type { TopicInfo } from '../../ros/topics.ts'
import { member, type Message } from '../../ros/values.ts'
import type { Connection } from '../Connection.ts'
import { shownUrl } from './address.ts'
import type { Bridge, Delivery } from './Bridge.ts'
import { listIn, openSocket, parseObject } from './socket.ts'

const ANSWER_S = 4
const RESUBSCRIBE_S = 3
const TOPICS_SERVICE = '/rosapi/topics'

/** The rosbridge v2 protocol for ROS 1 and 2, in JSON, which every version has and which needs no definitions. */
export class Rosbridge implements Bridge {
  readonly kind = 'rosbridge'
  readonly name: string
  readonly #url: URL
  readonly #connection: Connection
  readonly #subscriptions = new Map<unknown, (delivery: Delivery) => void>()
  /** Without a type, the bridge refuses a topic until somebody publishes it. */
  readonly #unconfirmed = new Set<unknown>()
  #send: (message: object) => void = () => undefined
  #answer: Message | undefined
  #fragments = { id: undefined as unknown, count: 0, text: '' }

  constructor(url: URL, connection: Connection) {
    this.name = shownUrl(url)
    this.#url = url
    this.#connection = connection
  }

  async open(): Promise<void> {
    this.#send = await openSocket(this.#url, [], this.#connection, (data, _, arrivalS) => {
      const message = parseObject(data.toString())
      this.#onMessage(message?.op === 'fragment' ? this.#join(message) : message, arrivalS)
    })
    this.#connection.every(RESUBSCRIBE_S, () => {
      for (const topic of this.#unconfirmed) this.#send({ op: 'subscribe', id: topic, topic })
    })
  }

  async topics(): Promise<TopicInfo[] | undefined> {
    this.#answer = undefined
    this.#send({ op: 'call_service', id: TOPICS_SERVICE, service: TOPICS_SERVICE, args: {} })
    await this.#connection.until(() => this.#answer !== undefined, ANSWER_S)
    const values = member(this.#answer, 'values')
    const [names, types] = [member(values, 'topics'), listIn(member(values, 'types'))]
    if (!Array.isArray(names)) return undefined
    checkLimit('topics', names.length, `The number of topics on ${this.name}`)
    return names.flatMap((name: unknown, i) => {
      const type = types[i]
      return typeof name === 'string' && typeof type === 'string' ? [{ name, type }] : []
    })
  }

  subscribe({ name, type }: TopicInfo, deliver: (delivery: Delivery) => void): void {
    this.#subscriptions.set(name, deliver)
    if (!type) this.#unconfirmed.add(name)
    this.#send({ op: 'subscribe', id: name, topic: name, ...(type && { type }) })
  }

  unsubscribe(name: string): void {
    this.#unconfirmed.delete(name)
    if (this.#subscriptions.delete(name)) this.#send({ op: 'unsubscribe', id: name, topic: name })
  }

  #onMessage(message: Message | undefined, arrivalS: number): void {
    if (message?.op === 'publish') {
      this.#unconfirmed.delete(message.topic)
      this.#subscriptions.get(message.topic)?.({ arrivalS, receiveS: arrivalS, decode: () => message.msg })
    } else if (message?.op === 'service_response' || message?.id === TOPICS_SERVICE) this.#answer = message
  }

  /** A message above the bridge's `max_message_size` comes in numbered pieces. */
  #join({ id, num, total, data }: Message): Message | undefined {
    if (num === 0) this.#fragments = { id, count: 0, text: '' }
    const fragments = this.#fragments
    if (id !== fragments.id || num !== fragments.count || typeof data !== 'string') return undefined
    fragments.text += data
    checkLimit('sensorMessageBytes', fragments.text.length, `The size of a message from ${this.name}`)
    return ++fragments.count === total ? parseObject(fragments.text) : undefined
  }
}
