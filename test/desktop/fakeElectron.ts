import { EventEmitter } from 'node:events'
import { vi } from 'vitest'
import { scratchFolder } from '../support/cli.ts'

// As much of Electron as the desktop door touches. Messages between the two sides are cloned, as IPC does.

export const windows = []
const folder = scratchFolder()

export const app = Object.assign(new EventEmitter(), {
  isPackaged: true,
  requestSingleInstanceLock: vi.fn(() => true),
  commandLine: { hasSwitch: vi.fn(() => false), appendSwitch: vi.fn() },
  enableSandbox: vi.fn(),
  whenReady: vi.fn(async () => undefined),
  getPath: () => folder,
  setPath: vi.fn(),
  setAboutPanelOptions: vi.fn(),
  quit: vi.fn(),
  exit: vi.fn(),
})

export const ipcMain = new EventEmitter()

export const ipcRenderer = Object.assign(new EventEmitter(), {
  send(channel, message) {
    const sender = windows[0].webContents
    ipcMain.emit(channel, { sender, senderFrame: sender.mainFrame }, structuredClone(message))
  },
})

/** What a test wants the page to do. */
export const page = { load: vi.fn((url) => url), evaluate: vi.fn() }

export class BrowserWindow extends EventEmitter {
  static getAllWindows = () => windows.slice(-1)
  webContents = Object.assign(new EventEmitter(), {
    mainFrame: { url: '' },
    getURL: () => this.webContents.mainFrame.url,
    send: vi.fn((channel, message) =>
      ipcRenderer.emit(channel, { sender: ipcRenderer }, structuredClone(message)),
    ),
    isDestroyed: () => false,
    setWindowOpenHandler: vi.fn(),
    executeJavaScript: page.evaluate,
  })
  loadURL = async (url) => (this.webContents.mainFrame.url = page.load(url))
  isDestroyed = () => false
  isMinimized = () => false
  focus = vi.fn()
  destroy = vi.fn(() => app.emit('will-quit', { preventDefault: vi.fn() }))

  constructor(options) {
    super()
    this.options = options
    windows.push(this)
    app.emit('web-contents-created', {}, this.webContents)
  }
}

export const contextBridge = { exposeInMainWorld: vi.fn() }
export const webUtils = { getPathForFile: vi.fn() }
export const dialog = {
  showOpenDialog: vi.fn(),
  showSaveDialog: vi.fn(),
  showMessageBox: vi.fn(),
  showErrorBox: vi.fn(),
}
export const Menu = { buildFromTemplate: (template) => template, setApplicationMenu: vi.fn() }
export const nativeTheme = { shouldUseDarkColors: false }
export const powerSaveBlocker = { start: vi.fn(() => 7), stop: vi.fn() }
export const protocol = { registerSchemesAsPrivileged: vi.fn(), handle: vi.fn() }
export const session = {
  defaultSession: { setPermissionRequestHandler: vi.fn(), setPermissionCheckHandler: vi.fn() },
}
