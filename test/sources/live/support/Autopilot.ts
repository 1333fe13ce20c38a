import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { attitude, commandAck, heartbeat, highresImu, scaledImu } from './packets.ts'

/** ArduPilot's Rover as it comes. */
export const ROVER = { loopHz: 50 }
const [ACCEPTED, DENIED] = [0, 2]
const ENCODERS = { 105: highresImu, 26: scaledImu }
const LOOPBACK = '127.0.0.1'

/** A loopback port that the system picked and has just taken back. */
async function freePort(isUdp) {
  const holder = isUdp ? createSocket('udp4').bind(0, LOOPBACK) : createServer().listen(0, LOOPBACK)
  await once(holder, 'listening')
  const { port } = holder.address()
  await new Promise((closed) => holder.close(closed))
  return port
}

/**
 * Like PX4 on USB, it says nothing until it hears a heartbeat, and streams only what it is asked for. Like
 * ArduPilot, it denies a message that it lacks, and a rate above 0.8 of `loopHz` in whole milliseconds.
 */
export class Autopilot {
  /** Microseconds, by message id. */
  intervals = new Map()
  granted = 0
  write = (bytes) => void bytes
  #options
  #dueS = new Map()
  #closers = []

  constructor({ loopHz = Infinity, messages = [105, 26] } = {}) {
    this.#options = { loopHz, messages }
  }

  receive = (bytes) => {
    for (let packet = bytes; packet.length > 0;) {
      const [id, start] = packet[0] === 0xfe ? [packet[5], 6] : [packet[7], 10]
      const payload = Buffer.concat([packet.subarray(start, start + packet[1])], 33)
      if (id === 0) this.write(Buffer.concat([heartbeat(), attitude()]))
      if (id === 76 && payload.readUInt16LE(28) === 511 && payload[30] === 1)
        this.#setInterval(payload.readFloatLE(0), payload.readFloatLE(4))
      packet = packet.subarray(start + packet[1] + 2)
    }
  }

  /** Offers a sample, which goes out in each stream that is due. */
  send(sample, deviceS) {
    for (const [id, us] of this.intervals) {
      const dueS = this.#dueS.get(id) ?? deviceS
      if (deviceS < dueS - 1e-6) continue
      this.#dueS.set(id, Math.max(dueS + us / 1e6, deviceS))
      this.write(ENCODERS[id](sample, deviceS))
    }
  }

  onSerial(pty) {
    pty.onData = this.receive
    this.write = (bytes) => pty.write(bytes)
    return this
  }

  /** Takes the other end of a link in this mode, on loopback, and gives the link's port. */
  async onNetwork(mode) {
    const port = await {
      udpin: () => this.#sendUdp(),
      udpout: () => this.#serveUdp(),
      tcpin: () => this.#callTcp(),
      tcpout: () => this.#serveTcp(),
    }[mode]()
    return `${mode}:${LOOPBACK}:${port}`
  }

  /** To be called once the link listens, so that nothing is ever sent to a port that is not its own. */
  call = () => undefined

  /** Cuts a TCP connection, and forgets what it was asked, as in a restart. */
  restart = () => this.intervals.clear()

  close() {
    for (const close of this.#closers.splice(0)) close()
  }

  #setInterval(id, us) {
    const { loopHz, messages } = this.#options
    const isAllowed = messages.includes(id) && 800 * Math.floor(us / 1000) >= 1e6 / loopHz
    if (isAllowed) this.intervals.set(id, us)
    this.granted += Number(isAllowed)
    this.write(commandAck(isAllowed ? ACCEPTED : DENIED))
  }

  async #udpSocket() {
    const socket = createSocket('udp4').on('message', this.receive).bind(0, LOOPBACK)
    await once(socket, 'listening')
    this.#closers.push(() => {
      this.write = () => undefined
      socket.close()
    })
    return socket
  }

  async #sendUdp() {
    const [socket, port] = [await this.#udpSocket(), await freePort(true)]
    this.write = (bytes) => socket.send(bytes, port, LOOPBACK)
    this.call = () => this.write(heartbeat())
    return port
  }

  async #serveUdp() {
    const socket = await this.#udpSocket()
    socket.prependListener(
      'message',
      (_, { port }) => (this.write = (bytes) => socket.send(bytes, port, LOOPBACK)),
    )
    return socket.address().port
  }

  #useTcp(socket) {
    socket.on('data', this.receive).on('error', () => undefined)
    this.write = (bytes) => socket.write(bytes)
    this.restart = () => {
      this.intervals.clear()
      socket.destroy()
    }
    this.#closers.push(() => socket.destroy())
  }

  async #serveTcp() {
    const server = createServer((socket) => this.#useTcp(socket)).listen(0, LOOPBACK)
    await once(server, 'listening')
    this.#closers.push(() => server.close())
    return server.address().port
  }

  async #callTcp() {
    const port = await freePort(false)
    this.call = () => this.#useTcp(connect(port, LOOPBACK))
    return port
  }
}
