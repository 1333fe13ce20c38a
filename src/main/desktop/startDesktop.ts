import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { app, BrowserWindow, dialog, ipcMain, Menu, nativeTheme, powerSaveBlocker } from 'electron'
import { IPC_CHANNEL } from '../../shared/messages.ts'
import { PATHS } from '../paths.ts'
import type { Connection } from '../service/Connection.ts'
import { Service } from '../service/Service.ts'
import { homeFolder } from '../sessions/home.ts'
import { VERSION } from '../version.ts'
import { desktopDoor } from './desktopDoor.ts'
import { menuTemplate } from './menu.ts'
import { isFromPage, PAGE_URL, secureApp, secureSession, WEB_PREFERENCES } from './security.ts'

export async function startDesktop(): Promise<void> {
  if (!app.requestSingleInstanceLock({ paths: pathsIn(process.argv) })) {
    app.quit()
    return
  }
  secureApp()
  await app.whenReady()
  secureSession()

  // Shown at once: on Wayland a hidden window may never become `ready-to-show` (electron/electron#48859).
  const window = new BrowserWindow({
    width: 1360,
    height: 860,
    minWidth: 1024,
    minHeight: 640,
    icon: PATHS.icon,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#10151c' : '#ffffff',
    webPreferences: WEB_PREFERENCES,
  })
  const service = new Service(homeFolder(), desktopDoor(window))
  carry(window, service)
  guardRun(window, service)
  app.setAboutPanelOptions({
    applicationName: 'Boresight',
    applicationVersion: VERSION,
    iconPath: PATHS.icon,
  })
  Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate((command) => service.emit('menu', command))))
  app.on('second-instance', (_event, _argv, _folder, data) => {
    if (window.isDestroyed()) return
    if (window.isMinimized()) window.restore()
    window.focus()
    const { paths = [] } = (data ?? {}) as { paths?: string[] }
    if (paths.length > 0) service.emit('open', paths)
  })
  // Closing the window and choosing Quit both end here; `window-all-closed` misses the second.
  app.on('will-quit', (event) => {
    event.preventDefault()
    void service.close().finally(() => app.exit())
  })
  await window.loadURL(PAGE_URL)
}

/** Unpackaged, the first argument is the app's own folder. */
const pathsIn = (argv: string[]): string[] =>
  argv
    .slice(app.isPackaged ? 1 : 2)
    .filter((argument) => !argument.startsWith('-') && existsSync(argument))
    .map((argument) => resolve(argument))

function carry({ webContents: contents }: BrowserWindow, service: Service): void {
  let connection: Connection | undefined
  let toOpen = pathsIn(process.argv)
  const connect = () => {
    const own: Connection = service.connect((message) => {
      if (connection === own && !contents.isDestroyed()) contents.send(IPC_CHANNEL, message)
    })
    return own
  }
  ipcMain.on(IPC_CHANNEL, (event, message) => {
    if (!isFromPage(event, contents)) return
    // The page's first message shows that it is listening.
    connection ??= connect()
    connection.receive(message)
    if (toOpen.length > 0) service.emit('open', toOpen)
    toOpen = []
  })
  // A run goes on through a crash of the page, and the new page finds it.
  contents.on('render-process-gone', (_, { reason }) => {
    if (connection) service.disconnect(connection)
    const hadStarted = connection !== undefined
    connection = undefined
    if (hadStarted && reason !== 'clean-exit') contents.reload()
  })
}

/** While a run is going the screen stays on, since nobody touches the keyboard, and closing takes a confirmation. */
function guardRun(window: BrowserWindow, service: Service): void {
  let blocker: number | undefined
  service.connect(() => {
    if (service.runs.isGoing) blocker ??= powerSaveBlocker.start('prevent-display-sleep')
    else if (blocker !== undefined) {
      powerSaveBlocker.stop(blocker)
      blocker = undefined
    }
  })
  window.on('close', (event) => {
    if (!service.runs.isGoing) return
    event.preventDefault()
    // Not the blocking dialog: that would stop the recording while it is open.
    void dialog
      .showMessageBox(window, {
        type: 'question',
        message: 'A run is still going.',
        detail: 'If you close now, it is kept as an interrupted session that you can finish later.',
        buttons: ['Keep going', 'Close'],
        defaultId: 0,
        cancelId: 0,
      })
      .then(({ response }) => response === 1 && window.destroy())
  })
}
