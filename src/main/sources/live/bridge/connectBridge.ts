import type { BridgeAddress } from '../../../../shared/liveSchema.ts'
import { Connection } from '../Connection.ts'
import { bridgeUrl } from './address.ts'
import type { Bridge } from './Bridge.ts'
import { Foxglove } from './Foxglove.ts'
import { Rosbridge } from './Rosbridge.ts'
import { WrongProtocol } from './socket.ts'

/** Lasts as long as `connection`, but leaves that alive if it fails. */
async function attempt(kind: Bridge['kind'], url: URL, connection: Connection): Promise<Bridge> {
  const own = new Connection(connection.signal)
  const bridge = kind === 'foxglove' ? new Foxglove(url, own) : new Rosbridge(url, own)
  try {
    await bridge.open()
  } catch (error) {
    own.end(error)
    throw await own.ended
  }
  connection.onEnd(() => own.ended)
  own.signal.addEventListener('abort', () => connection.end(own.signal.reason))
  return bridge
}

/** If the other kind of bridge answers at the address, that is used. */
export async function connectBridge(address: BridgeAddress, connection: Connection): Promise<Bridge> {
  const url = bridgeUrl(address)
  try {
    return await attempt(address.kind, url, connection)
  } catch (error) {
    if (!(error instanceof WrongProtocol)) throw error
    return attempt(address.kind === 'foxglove' ? 'rosbridge' : 'foxglove', url, connection)
  }
}
