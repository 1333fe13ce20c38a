import { once } from 'node:events'
import foxglove from '@foxglove/ws-protocol'
import { WebSocketServer } from 'ws'

/** Foxglove's own server, on a loopback port that the system picks. */
export class RealFoxglove {
  #server = new foxglove.FoxgloveServer({ name: 'robot' })
  #sockets
  #ids = new Map()
  #subscribed = new Set()

  async start() {
    const server = this.#server
    const handleProtocols = (protocols) => server.handleProtocols(protocols)
    this.#sockets = new WebSocketServer({ host: '127.0.0.1', port: 0, handleProtocols })
    this.#sockets.on('connection', (socket) => server.handleConnection(socket, 'client'))
    server.on('subscribe', (id) => this.#subscribed.add(id))
    server.on('unsubscribe', (id) => this.#subscribed.delete(id))
    await once(this.#sockets, 'listening')
    return this
  }

  get url() {
    return `ws://127.0.0.1:${this.#sockets.address().port}`
  }

  /** Takes what `topic` of messages.ts gives. */
  advertise({ name, type, definition, encoding }) {
    const schemaEncoding = encoding === 'cdr' ? 'ros2msg' : 'ros1msg'
    const channel = { topic: name, schemaName: type, schema: definition, encoding, schemaEncoding }
    this.#ids.set(name, this.#server.addChannel(channel))
  }

  /** By the run itself, once the sockets that looked at each topic have gone. */
  isSubscribed(...names) {
    if (this.#sockets.clients.size !== 1) return false
    return names.every((name) => this.#subscribed.has(this.#ids.get(name)))
  }

  send(name, { receiveS, bytes }) {
    this.#server.sendMessage(this.#ids.get(name), BigInt(Math.round(1e9 * receiveS)), bytes)
  }

  async close() {
    for (const socket of this.#sockets.clients) socket.terminate()
    await new Promise((closed) => this.#sockets.close(closed))
  }
}
