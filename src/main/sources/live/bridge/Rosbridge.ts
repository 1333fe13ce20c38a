import { checkLimit } from '../../limits.ts'
import type { TopicInfo } from '../../ros/topics.ts'
import { member, type Message } from '../../ros/values.ts'
import type { Connection } from '../Connection.ts'
import { shownUrl } from './address.ts'
import type { Bridge, Delivery, Silence } from './Bridge.ts'
import { Fragments } from './Fragments.ts'
import { listIn, openSocket, parseObject, WrongProtocol } from './socket.ts'

const ANSWER_S = 4
/** Foxglove's server may let in a client that named no subprotocol, but it greets at once, and rosbridge never. */
const GREETING_S = 0.2
/** Every rosbridge publishes this, whatever its node is called. */
const OWN_TOPIC = '/client_count'

/** The rosbridge v2 protocol for ROS 1 and 2, in JSON, which every version has and which needs no definitions. */
export class Rosbridge implements Bridge {
  readonly kind = 'rosbridge'
  readonly name: string
  readonly url: URL
  readonly #connection: Connection
  readonly #subscriptions = new Map<unknown, (delivery: Delivery) => void>()
  readonly #answers = new Map<unknown, Message | undefined>()
  readonly #fragments: Fragments
  #send: (message: object) => void = () => undefined
  #calls = 0

  constructor(url: URL, connection: Connection) {
    this.name = shownUrl(url)
    this.url = url
    this.#connection = connection
    this.#fragments = new Fragments(this.name)
  }

  async open(): Promise<void> {
    this.#send = await openSocket(this.url, [], this.#connection, (data, _, arrivalS) => {
      const message = parseObject(data.toString())
      if (message?.op === 'serverInfo') throw new WrongProtocol(`${this.name} greets as foxglove_bridge.`)
      const whole = message?.op === 'fragment' ? this.#fragments.add(message) : undefined
      this.#onMessage(whole === undefined ? message : parseObject(whole), arrivalS)
    })
    await this.#connection.pause(GREETING_S)
  }

  async topics(): Promise<TopicInfo[] | undefined> {
    const values = await this.#call('topics', {})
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
    this.#send({ op: 'subscribe', id: name, topic: name, ...(type && { type }) })
  }

  unsubscribe(name: string): void {
    if (this.#subscriptions.delete(name)) this.#send({ op: 'unsubscribe', id: name, topic: name })
  }

  /** The bridge tells only its own log that it could not subscribe, so rosapi is asked whether it did. */
  async whySilent(name: string): Promise<Silence> {
    const publishers = await this.#nodes('publishers', name)
    if (!publishers?.length) return { cause: publishers ? 'no-publisher' : 'unknown' }
    const subscribers = await this.#nodes('subscribers', name)
    const own = (await this.#nodes('publishers', OWN_TOPIC)) ?? []
    const mayBeBridge = (node: unknown) =>
      own.length === 0 || own.includes(node) || /bridge/.test(String(node))
    return { cause: !subscribers || subscribers.some(mayBeBridge) ? 'unknown' : 'unloadable' }
  }

  async #nodes(role: 'publishers' | 'subscribers', topic: string): Promise<unknown[] | undefined> {
    const nodes = member(await this.#call(role, { topic }), role)
    return Array.isArray(nodes) ? listIn(nodes) : undefined
  }

  /** The values of one of rosapi's services; undefined or a text if there is none. */
  async #call(name: string, args: object): Promise<unknown> {
    const id = `call ${++this.#calls}`
    this.#answers.set(id, undefined)
    this.#send({ op: 'call_service', id, service: `/rosapi/${name}`, args })
    await this.#connection.until(() => this.#answers.get(id) !== undefined, ANSWER_S)
    const answer = this.#answers.get(id)
    this.#answers.delete(id)
    return answer?.values
  }

  #onMessage(message: Message | undefined, arrivalS: number): void {
    if (message?.op === 'publish')
      this.#subscriptions.get(message.topic)?.({ arrivalS, receiveS: arrivalS, decode: () => message.msg })
    else if (this.#answers.has(message?.id)) this.#answers.set(message?.id, message)
  }
}
