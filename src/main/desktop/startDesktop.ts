import { randomUUID } from 'node:crypto'
import { mkdirSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { app, BrowserWindow, dialog, ipcMain, Menu, nativeTheme, powerSaveBlocker } from 'electron'
import { IPC_CHANNEL } from '../../shared/messages.ts'
import { messageOf } from '../../shared/UserError.ts'
import { PATHS } from '../paths.ts'
import type { Connection } from '../service/Connection.ts'
import { Service } from '../service/Service.ts'
import { homeFolder } from '../sessions/home.ts'
import { VERSION } from '../version.ts'
import { desktopDoor } from './desktopDoor.ts'
import { ownArguments, pathsToOpen } from './launchArguments.ts'
import { menuTemplate } from './menu.ts'
import { isFromPage, PAGE_URL, secureApp, secureSession, WEB_PREFERENCES } from './security.ts'
import { smokeTest } from './smokeTest.ts'

const isSmokeTest = () => ownArguments().includes('--smoke')

/** Never rejects: with no terminal to look at, a start that fails must show why. */
export async function startDesktop(): Promise<void> {
  if (isSmokeTest()) return startSmokeTest()
  if (!app.requestSingleInstanceLock({ paths: pathsToOpen() })) {
    app.quit()
    return
  }
  try {
    await openWindow(homeFolder(), () => app.exit())
  } catch (error) {
    failToStart(messageOf(error))
  }
}

function failToStart(reason: string): void {
  const message = `${reason}\n\nThe command "boresight serve" gives the same app in a browser.`
  console.error(`Boresight cannot start: ${message}`)
  if (!isSmokeTest()) dialog.showErrorBox('Boresight cannot start', message)
  app.exit(1)
}

/** In a folder of its own, so that it touches no session and can run beside the user's window. */
async function startSmokeTest(): Promise<void> {
  const folder = join(tmpdir(), `boresight-smoke-${randomUUID()}`)
  let status = 1
  const exit = () => {
    // Windows keeps files that Chromium has open.
    void rm(folder, { recursive: true, force: true })
      .finally(() => app.exit(status))
      .catch(() => undefined)
  }
  try {
    mkdirSync(folder, { mode: 0o700 })
    app.setPath('userData', folder)
    const { webContents } = await openWindow(folder, exit)
    console.log(`Smoke test: ${await smokeTest((script) => webContents.executeJavaScript(script))}.`)
    status = 0
  } catch (error) {
    console.error(`The smoke test did not pass: ${messageOf(error)}`)
  }
  // The window's own question, whether to close during a run, has nobody to answer it.
  const [window] = BrowserWindow.getAllWindows()
  if (window) window.destroy()
  else exit()
}

/** `exit` is called when the window has closed and all is stored. */
async function openWindow(home: string, exit: () => void): Promise<BrowserWindow> {
  // Without this, Chromium on Linux has no voices for the spoken guidance.
  if (process.platform === 'linux') app.commandLine.appendSwitch('enable-speech-dispatcher')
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
  const service = new Service(home, desktopDoor(window))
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
    void service.close().finally(exit)
  })
  await window.loadURL(PAGE_URL)
  return window
}

function carry({ webContents: contents }: BrowserWindow, service: Service): void {
  let connection: Connection | undefined
  let toOpen = pathsToOpen()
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
    if (reason === 'clean-exit') return
    if (hadStarted) contents.reload()
    else
      failToStart(`The window's process ended (${reason}). Starting Boresight with --disable-gpu may help.`)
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
