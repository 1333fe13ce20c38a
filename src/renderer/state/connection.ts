import { onScopeDispose, ref, shallowRef, watch } from 'vue'
import { Client, socketCarrier } from '../../shared/Client.ts'
import type { AppInfo, Events } from '../../shared/contract.ts'
import { SOCKET_PATH } from '../../shared/messages.ts'
import { UserError } from '../../shared/UserError.ts'
import { reworded } from '../display/windowWords.ts'

const RETRY_MS = 2000

export const connection = ref<'connecting' | 'open' | 'lost'>('connecting')
/** Null until the service has first answered. */
export const appInfo = shallowRef<AppInfo | null>(null)
const client = shallowRef<Client>()

export function service(): Client {
  if (!client.value) throw new UserError('Boresight is still starting. Try again in a moment.')
  return client.value
}

export const call: Client['call'] = (method, args, options) => service().call(method, args, options)

/** Follows an event across reconnections, for as long as the calling component lives. */
export function listen<Name extends keyof Events>(
  name: Name,
  listener: (payload: Events[Name]) => void,
): void {
  let stop: (() => void) | undefined
  watch(client, (now) => (stop = now?.on(name, listener)), {
    immediate: true,
    flush: 'sync',
  })
  onScopeDispose(() => stop?.(), true)
}

export async function refreshAppInfo(): Promise<void> {
  appInfo.value = await call('app.info', {})
}

/** Keeps trying, since an SSH tunnel may come back while the run goes on at the other end. */
export async function connect(): Promise<void> {
  const retry = () => {
    connection.value = 'lost'
    setTimeout(() => void connect(), RETRY_MS)
  }
  const address = new URL(SOCKET_PATH, location.href.replace(/^http/, 'ws'))
  const carrier = window.boresight ?? (await socketCarrier(new WebSocket(address)).catch(retry))
  if (!carrier) return
  client.value = new Client({
    send: (message) => carrier.send(message),
    listen: (receive, lost) => carrier.listen((message) => receive(reworded(message)), lost),
  })
  client.value.on('disconnected', retry)
  await refreshAppInfo()
  connection.value = 'open'
}
