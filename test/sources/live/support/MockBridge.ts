import { once } from 'node:events'
import rosmsg from '@foxglove/rosmsg'
import { MessageWriter as Ros1Writer } from '@foxglove/rosmsg-serialization'
import { MessageWriter as CdrWriter } from '@foxglove/rosmsg2-serialization'
import { WebSocketServer } from 'ws'
import { u32 } from '../../support/containers.ts'
import { topic } from '../../support/messages.ts'
import { u64 } from './packets.ts'

export const TOPICS = { '/imu': 'sensor_msgs/Imu', '/radar': 'sensor_msgs/PointCloud2' }

/** As rosbridge writes a message: bytes in base64, and times spelt as its ROS version spells them. */
const toJson = (ros2) => (_, value) => {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64')
  if (value?.nsec === undefined) return value
  return ros2 ? { sec: value.sec, nanosec: value.nsec } : { secs: value.sec, nsecs: value.nsec }
}

/**
 * foxglove_bridge with this `subprotocol`, or rosbridge without one, on a loopback port that the system picks.
 * `topics` gives each name's type. It keeps the habits of the real ones:
 *
 * - rosbridge's fragments all have the id 0, and a `total` with a fraction.
 * - A topic in `unloadable` is listed but cannot be subscribed; rosbridge says nothing of that.
 * - A subscription that was made while a topic was in `unpublished` never hears its best-effort driver.
 */
export class MockBridge {
  /** While set, it turns clients away. The port stays its own, so no client can reach another program. */
  isDown = false
  /** While set, it neither sends nor answers pings, as when the network has gone. */
  isMute = false
  connections = 0
  unloadable = new Set()
  unpublished = new Set()
  #options
  #server
  #channels = new Map()
  #nextId = 1
  /** For each client, its subscriptions' ids by topic. */
  #clients = new Map()

  constructor(topics, { subprotocol = undefined, ros2 = true, rosapi = true, fragmentSize = Infinity } = {}) {
    this.#options = { subprotocol, ros2, rosapi, fragmentSize }
    for (const [name, type] of Object.entries(topics)) this.advertise(name, type)
  }

  async start() {
    const { subprotocol } = this.#options
    const accepts = (request) =>
      !subprotocol || request.headers['sec-websocket-protocol']?.includes(subprotocol)
    this.#server = new WebSocketServer({
      host: '127.0.0.1',
      port: 0,
      autoPong: false,
      handleProtocols: () => subprotocol ?? false,
      verifyClient: ({ req }, done) => (this.isDown ? done(false, 503) : done(Boolean(accepts(req)), 400)),
    })
    this.#server.on('connection', (client) => this.#welcome(client))
    await once(this.#server, 'listening')
    return this
  }

  get address() {
    const kind = this.#options.subprotocol ? 'foxglove' : 'rosbridge'
    return { kind, url: `ws://127.0.0.1:${this.#server.address().port}` }
  }

  isSubscribed(...names) {
    return [...this.#clients.values()].some((ids) =>
      names.every((name) => ids.has(name) && !ids.deaf.has(name)),
    )
  }

  /** `text` defines a type that is not standard. `overrides` replace parts of what Foxglove clients are told. */
  advertise(name, type, { text = undefined, ...overrides } = {}) {
    const { ros2, subprotocol } = this.#options
    const described = topic(name, type, [], { ros2, text })
    const schemaEncoding = ros2 ? 'ros2msg' : 'ros1msg'
    const { encoding, definition: schema, type: schemaName } = described
    const channel = {
      id: this.#nextId++,
      topic: name,
      encoding,
      schemaName,
      schema,
      schemaEncoding,
      ...overrides,
    }
    const writer = new (ros2 ? CdrWriter : Ros1Writer)(rosmsg.parse(schema, { ros2 }))
    this.#channels.set(name, { channel, write: (message) => writer.writeMessage(message) })
    if (subprotocol) this.sendRaw(JSON.stringify({ op: 'advertise', channels: [channel] }))
  }

  unadvertise(name) {
    this.sendRaw(JSON.stringify({ op: 'unadvertise', channelIds: [this.#channels.get(name).channel.id] }))
    this.#channels.delete(name)
    for (const ids of this.#clients.values()) ids.delete(name)
  }

  /** The frames that carry a message to its first subscriber, or to the one with these subscriptions. */
  frames(
    name,
    message,
    ids = [...this.#clients.values()].find((each) => each.has(name)),
    receiveS = Date.now() / 1000,
  ) {
    const { subprotocol, ros2, fragmentSize } = this.#options
    if (subprotocol) {
      return [
        Buffer.concat([
          Buffer.of(1),
          u32(ids.get(name)),
          u64(1e9 * receiveS),
          this.#channels.get(name).write(message),
        ]),
      ]
    }
    const text = JSON.stringify({ op: 'publish', topic: name, msg: message }, toJson(ros2))
    const total = (text.length - 1) / fragmentSize + 1
    const piece = (_, num) => ({
      op: 'fragment',
      id: 0,
      num,
      total,
      data: text.substr(num * fragmentSize, fragmentSize),
    })
    return total < 2
      ? [text]
      : Array.from({ length: Math.floor(total) }, piece).map((each) => JSON.stringify(each))
  }

  /** `alter` may change each frame on its way. */
  publish(name, message, { receiveS = undefined, alter = (frame) => frame } = {}) {
    for (const [client, ids] of this.#clients) {
      if (this.isMute || !ids.has(name) || ids.deaf.has(name)) continue
      for (const frame of this.frames(name, message, ids, receiveS)) {
        client.send(alter(frame))
      }
    }
  }

  sendRaw(data) {
    for (const client of this.#clients.keys()) client.send(data)
  }

  drop() {
    for (const client of this.#clients.keys()) client.terminate()
    this.#clients.clear()
  }

  async close() {
    this.drop()
    await new Promise((closed) => this.#server.close(closed))
  }

  /** The bridge's node has been renamed, and a recorder listens to every topic. */
  #rosapi(service, name) {
    const channels = [...this.#channels.values()].map(({ channel }) => channel)
    const drivers = this.#channels.has(name) && !this.unpublished.has(name) ? ['/driver'] : []
    const isTaken = [...this.#clients.values()].some((ids) => ids.has(name))
    return {
      '/rosapi/topics': {
        topics: channels.map((each) => each.topic),
        types: channels.map((each) => each.schemaName),
      },
      '/rosapi/publishers': { publishers: name === '/client_count' ? ['/web'] : drivers },
      '/rosapi/subscribers': { subscribers: isTaken ? ['/record', '/web'] : ['/record'] },
    }[service]
  }

  #welcome(client) {
    const ids = Object.assign(new Map(), { deaf: new Set() })
    const send = (message) => client.send(JSON.stringify(message))
    const channels = () => [...this.#channels.values()].map(({ channel }) => channel)
    this.connections++
    this.#clients.set(client, ids)
    client.on('close', () => this.#clients.delete(client)).on('error', () => undefined)
    client.on('ping', () => this.isMute || client.pong())
    const subscribe = (name, id) => {
      if (this.unloadable.has(name)) {
        const message = `Failed to subscribe to topic "${name}": package not found`
        if (this.#options.subprotocol === 'foxglove.websocket.v1') send({ op: 'status', level: 2, message })
        return
      }
      if (!ids.has(name)) ids.deaf[this.unpublished.has(name) ? 'add' : 'delete'](name)
      ids.set(name, id)
    }
    client.on('message', (data) => {
      const {
        op,
        id,
        topic: name,
        service,
        args,
        subscriptions = [],
        subscriptionIds = [],
      } = JSON.parse(data)
      for (const each of subscriptions)
        subscribe(channels().find((channel) => channel.id === each.channelId)?.topic, each.id)
      for (const [key, value] of ids) if (subscriptionIds.includes(value)) ids.delete(key)
      if (op === 'subscribe' && this.#channels.has(name)) subscribe(name, id)
      if (op === 'unsubscribe') ids.delete(name)
      if (op !== 'call_service') return
      const values = this.#options.rosapi && this.#rosapi(service, args.topic)
      send({
        op: 'service_response',
        id,
        service,
        result: Boolean(values),
        values: values || 'Service does not exist',
      })
    })
    if (!this.#options.subprotocol) return
    send({ op: 'serverInfo', name: 'mock', capabilities: [] })
    send({ op: 'advertise', channels: channels() })
  }
}
