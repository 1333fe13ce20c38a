import { WebSocket } from 'ws'
import { checkLimit, LIMITS } from '../../limits.ts'
import { isMessage, type Message } from '../../ros/values.ts'
import { excerpt } from '../../wording.ts'
import { LinkError, type Connection } from '../Connection.ts'
import { networkTrouble } from '../networkTrouble.ts'
import { hostTimeS } from '../time/Clock.ts'
import { shownUrl } from './address.ts'

const HANDSHAKE_S = 6
/** A network that goes away closes nothing, so a bridge that answers none of this many pings is given up. */
const MISSED_PINGS = 5

/** Something answers at the address, but not in the protocol that was tried. */
export class WrongProtocol extends LinkError {}

/** Undefined for anything but a JSON object. */
export function parseObject(text: string): Message | undefined {
  try {
    const value: unknown = JSON.parse(text)
    return isMessage(value) ? value : undefined
  } catch {
    // Python writes these bare, which is not JSON.
    const mended = text.replace(/(?<=[:,[] ?)(NaN|-?Infinity)(?=[,}\]])/g, 'null')
    return mended === text ? undefined : parseObject(mended)
  }
}

export const listIn = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

/** Stays open until `connection` ends, and ends it if the bridge goes away. Gives a function that sends JSON. */
export async function openSocket(
  url: URL,
  protocols: string[],
  connection: Connection,
  receive: (data: Buffer, isBinary: boolean, arrivalS: number) => void,
): Promise<(message: object) => void> {
  const name = shownUrl(url)
  connection.onEnd(() => socket.terminate())
  const socket = new WebSocket(url, protocols, {
    maxPayload: LIMITS.sensorMessageBytes,
    perMessageDeflate: false,
  })
  let [isOpen, missed] = [false, 0]
  const dropped = () => new LinkError(`The connection to ${name} dropped. Check the network and the bridge.`)
  const onError = (cause: NodeJS.ErrnoException) => {
    if (cause.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH') {
      checkLimit('sensorMessageBytes', Infinity, `The size of a message from ${name}`)
    }
    if (isOpen) throw dropped()
    const reason = networkTrouble(cause, 'the bridge')
    if (reason) throw new LinkError(`Cannot reach ${name}: ${reason}.`, { cause })
    throw new WrongProtocol(
      `${name} does not answer as foxglove_bridge or rosbridge (${excerpt(cause.message)}). Check the address and port.`,
      { cause },
    )
  }
  const onMessage = (data: Buffer, isBinary: boolean) => {
    missed = 0
    receive(data, isBinary, hostTimeS())
  }
  socket.on('open', () => (isOpen = true)).on('pong', () => (missed = 0))
  socket.on('error', connection.guard(onError)).on('message', connection.guard(onMessage))
  socket.on('close', () => connection.end(dropped()))
  if (!(await connection.until(() => isOpen, HANDSHAKE_S))) {
    throw new LinkError(`${name} does not answer. Check the address, the network and any firewall.`)
  }
  connection.every(1, () => {
    if (++missed > MISSED_PINGS) throw dropped()
    socket.ping()
  })
  return (message) => socket.send(JSON.stringify(message))
}
