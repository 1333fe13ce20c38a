import { USUAL_PORTS } from '../../../../shared/linkKinds.ts'
import type { BridgeAddress } from '../../../../shared/liveSchema.ts'
import { usageError } from '../../../../shared/UserError.ts'
import { excerpt } from '../../wording.ts'

/** A bare host name gets `ws://` and the bridge's usual port; a whole URL is taken as it is. */
export function bridgeUrl({ kind, url }: BridgeAddress): URL {
  const text = url.trim()
  const isBare = !text.includes('://')
  const parsed = URL.parse(isBare ? `ws://${text}` : text.replace(/^http/i, 'ws'))
  if (!parsed || !/^wss?:$/.test(parsed.protocol) || text.startsWith('/')) {
    throw usageError(
      `"${excerpt(url)}" is not a bridge's address. Write it like ws://robot.local:${USUAL_PORTS[kind]}.`,
    )
  }
  if (isBare && !/:\d+(\/|$)/.test(text)) parsed.port = String(USUAL_PORTS[kind])
  parsed.hash = ''
  return parsed
}

/** Without a password or token, since it goes into messages, sessions and exports. */
export const shownUrl = ({ protocol, host, pathname }: URL): string =>
  `${protocol}//${host}${pathname === '/' ? '' : pathname}`
