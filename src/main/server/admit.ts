import { timingSafeEqual } from 'node:crypto'
import type { IncomingMessage } from 'node:http'

/** Any port: an SSH tunnel may well use another at its end. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i

/**
 * The request's path below the token, or undefined if it is to be refused. The Host check stops a foreign name
 * that resolves to this machine; the Origin check stops other pages, which a browser lets open any socket.
 */
export function admit(
  { headers, url = '' }: IncomingMessage,
  token: string,
  needsOrigin: boolean,
): string | undefined {
  const { host = '', origin } = headers
  if (!LOOPBACK_HOST.test(host)) return undefined
  if ((needsOrigin || origin !== undefined) && origin !== `http://${host.toLowerCase()}`) return undefined
  const [, offered = '', path = ''] = /^\/([^/?]*)([^?]*)/.exec(url) ?? []
  const [a, b] = [Buffer.from(offered), Buffer.from(token)]
  return a.length === b.length && timingSafeEqual(a, b) ? path : undefined
}
