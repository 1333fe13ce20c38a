import { setTimeout as sleep } from 'node:timers/promises'
import type { StreamOrigin } from '../../../shared/origin.ts'
import type { PerSensor } from '../Input.ts'
import type { Channel } from './Channel.ts'
import { Connection, LinkError } from './Connection.ts'

const RETRY_MS = 400

/** A device or a bridge that feeds one channel or more. */
export interface Link {
  format: string
  location: string
  channels: Channel[]
  origins(): PerSensor<StreamOrigin> & { radars?: StreamOrigin[] }
  /** Resolves once the link is set up. Data then flow until `connection` ends. */
  connect(connection: Connection): Promise<void>
  /** Passes on to the channels whatever the link itself holds back. */
  flush?(): void
}

/** Throws why the link could not be set up, with nothing left open. */
export async function connectLink(link: Link, signal: AbortSignal): Promise<Connection> {
  const connection = new Connection(signal)
  try {
    await link.connect(connection)
  } catch (error) {
    connection.end(error)
    throw await connection.ended
  }
  for (const channel of link.channels) channel.opened()
  return connection
}

/** Connects again whenever the link is lost, until `signal` aborts. Rejects on what trying again cannot cure. */
export async function keepConnected(link: Link, first: Connection, signal: AbortSignal): Promise<void> {
  let reason = await first.ended
  while (reason instanceof LinkError && !signal.aborted) {
    for (const channel of link.channels) channel.lost(reason.message)
    reason = await sleep(RETRY_MS, undefined, { signal })
      .then(async () => (await connectLink(link, signal)).ended)
      .catch((error: unknown) => error)
  }
  if (!signal.aborted) throw reason
}
