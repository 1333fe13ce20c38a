import { createSocket, type RemoteInfo } from 'node:dgram'
import { connect, createServer, isIPv6, type Socket } from 'node:net'
import { splitNetworkPort, type NetworkMode } from '../../../shared/linkKinds.ts'
import { usageError } from '../../../shared/UserError.ts'
import { excerpt } from '../wording.ts'
import { LinkError, type Connection } from './Connection.ts'
import { Line, type Receive, type Write } from './Line.ts'
import { networkTrouble } from './networkTrouble.ts'
import { hostTimeS } from './time/Clock.ts'

const OPENING_S = 6
/** A listener answers this many of the latest senders: a ground station may be among them. */
const MAX_SENDERS = 8

/** A UDP or TCP socket. A listener takes exactly the address that it was given. */
class NetworkLine extends Line {
  readonly name: string
  readonly checks: string
  readonly #mode: NetworkMode
  readonly #host: string
  readonly #port: number

  constructor(mode: NetworkMode, address: string) {
    super()
    this.#mode = mode
    this.name = excerpt(`${mode}:${address}`)
    this.checks = this.#listens
      ? "that it is told this computer's address and port, that no firewall is in the way"
      : 'the address, the network and any firewall'
    const [, host = '', port = ''] = /^(\[[\w:.%]+\]|[\w.-]+):(\d+)$/.exec(address) ?? []
    this.#host = host.replace(/^\[|\]$/g, '')
    this.#port = Number(port)
    if (this.#port >= 1 && this.#port <= 65_535) return
    const remedy = this.#listens
      ? `Write ${mode}:127.0.0.1:14550 to listen to this computer alone, or ${mode}:0.0.0.0:14550 to listen on every network.`
      : `Write it like ${mode}:192.168.1.20:${mode === 'tcpout' ? 5760 : 14_550}.`
    throw usageError(`"${this.name}" needs an address and a port from 1 to 65535. ${remedy}`)
  }

  async open(connection: Connection, receive: Receive): Promise<Write> {
    let isOpen = false
    const opened = () => void (isOpen = true)
    const take = connection.guard((bytes: Buffer) => receive(bytes, hostTimeS()))
    const fail = (cause: NodeJS.ErrnoException) => {
      const reason = networkTrouble(cause, 'the device') ?? excerpt(cause.message)
      connection.end(
        new LinkError(`Cannot ${this.#listens ? 'listen on' : 'reach'} ${this.name}: ${reason}.`, { cause }),
      )
    }
    const events = { opened, take, fail }
    const write = this.#mode.startsWith('udp') ? this.#udp(connection, events) : this.#tcp(connection, events)
    if (await connection.until(() => isOpen, OPENING_S)) return write
    throw new LinkError(`${this.name} does not answer. Check ${this.checks}.`)
  }

  get #listens(): boolean {
    return this.#mode.endsWith('in')
  }

  #udp(connection: Connection, { opened, take, fail }: Events): Write {
    connection.onEnd(() => socket.close())
    const socket = createSocket(isIPv6(this.#host) ? 'udp6' : 'udp4').on('error', fail)
    if (!this.#listens) {
      socket.on('message', take).on('connect', opened).connect(this.#port, this.#host)
      return (data) => socket.send(data)
    }
    const senders = new Map<string, RemoteInfo>()
    socket.on('message', (bytes, sender) => {
      const key = `${sender.address} ${sender.port}`
      senders.delete(key)
      senders.set(key, sender)
      if (senders.size > MAX_SENDERS) senders.delete(senders.keys().next().value ?? key)
      take(bytes)
    })
    socket.bind(this.#port, this.#host, opened)
    // A sender that has gone is no reason to stop listening.
    return (data) => senders.forEach(({ address, port }) => socket.send(data, port, address, () => undefined))
  }

  #tcp(connection: Connection, { opened, take, fail }: Events): Write {
    let device: Socket | undefined
    const dropped = () =>
      connection.end(
        new LinkError(`The connection on ${this.name} dropped. Check the network and the device.`),
      )
    const use = (socket: Socket) => {
      device = socket.setNoDelay().on('data', take).on('error', fail).on('close', dropped)
    }
    connection.onEnd(() => device?.destroy())
    if (this.#listens) {
      connection.onEnd(() => server.close())
      const server = createServer(use).on('error', fail).listen(this.#port, this.#host, opened)
      // The bytes of two devices would be mixed.
      server.maxConnections = 1
    } else use(connect(this.#port, this.#host, opened))
    return (data) => void device?.write(data)
  }
}

interface Events {
  opened: () => void
  take: (bytes: Buffer) => void
  fail: (cause: NodeJS.ErrnoException) => void
}

/** Undefined if `port` is not a network address. */
export function networkLine({ port, baud }: { port: string; baud?: number }): Line | undefined {
  const parts = splitNetworkPort(port)
  if (!parts) return undefined
  if (baud === undefined) return new NetworkLine(parts.mode, parts.address)
  throw usageError(`${excerpt(port)} is a network address, and has no baud rate. Leave that out.`)
}
