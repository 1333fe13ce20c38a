import { app, protocol, session, type IpcMainEvent, type WebContents, type WebPreferences } from 'electron'
import { PATHS } from '../paths.ts'
import { readPageFile } from '../service/pageFiles.ts'

/** The page has an origin of its own, so that it has none of the reach of `file:` and gets real headers. */
const SCHEME = 'boresight'
export const PAGE_URL = `${SCHEME}://app/`

export const WEB_PREFERENCES: WebPreferences = {
  preload: PATHS.preload,
  sandbox: true,
  contextIsolation: true,
  nodeIntegration: false,
  webviewTag: false,
  spellcheck: false,
  // Guidance goes on speaking when another window lies on top.
  backgroundThrottling: false,
}

const isOurs = (url: string): boolean => url.startsWith(PAGE_URL)
const mayHave = (permission: string, url: string): boolean =>
  ['clipboard-sanitized-write', 'screen-wake-lock'].includes(permission) && isOurs(url)

/** Electron takes these only before it is ready. */
export function secureApp(): void {
  // The AppImage's launcher passes this flag where the system allows no sandbox. Enabling it would strip the flag
  // when Chromium has already started with it.
  if (!app.commandLine.hasSwitch('no-sandbox')) app.enableSandbox()
  protocol.registerSchemesAsPrivileged([
    {
      scheme: SCHEME,
      privileges: { standard: true, secure: true, supportFetchAPI: true, corsEnabled: true },
    },
  ])
  app.on('web-contents-created', (_, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault())
    contents.on('will-redirect', (event) => event.preventDefault())
    contents.on('will-attach-webview', (event) => event.preventDefault())
    contents.setWindowOpenHandler(() => ({ action: 'deny' }))
  })
}

export function secureSession(): void {
  const { defaultSession } = session
  defaultSession.setPermissionRequestHandler((contents, permission, answer) =>
    answer(mayHave(permission, contents.getURL())),
  )
  defaultSession.setPermissionCheckHandler((contents, permission) =>
    mayHave(permission, contents?.getURL() ?? ''),
  )
  protocol.handle(SCHEME, async ({ url }) => {
    const file = isOurs(url) ? await readPageFile(PATHS.renderer, new URL(url).pathname.slice(1)) : undefined
    return file ? new Response(file.body, { headers: file.headers }) : new Response(null, { status: 404 })
  })
}

/** Only the top frame of our own window, showing our own page. */
export const isFromPage = ({ sender, senderFrame }: IpcMainEvent, contents: WebContents): boolean =>
  sender === contents && senderFrame !== null && senderFrame === contents.mainFrame && isOurs(senderFrame.url)
