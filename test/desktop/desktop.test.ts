import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test, vi } from 'vitest'
import { desktopDoor } from '../../src/main/desktop/desktopDoor.ts'
import { secureApp } from '../../src/main/desktop/security.ts'
import { startDesktop } from '../../src/main/desktop/startDesktop.ts'
import { Client } from '../../src/shared/Client.ts'
import { IPC_CHANNEL } from '../../src/shared/messages.ts'
import { openStore, recordSession } from '../sessions/record.ts'
import { RIG, until } from '../support/app.ts'
import { scratchFolder } from '../support/cli.ts'
import * as electron from './fakeElectron.ts'

// The real desktop code, preload script and service, on a stand-in for Electron's runtime.
vi.mock('electron', () => import('./fakeElectron.ts'))
vi.setConfig({ clearMocks: false })

const { app, dialog, ipcMain, protocol, windows } = electron
const home = scratchFolder()
let window, contents, bridge, client

beforeAll(async () => {
  vi.stubEnv('BORESIGHT_HOME', home)
  await startDesktop()
  await import('../../src/preload/index.ts')
  window = windows[0]
  contents = window.webContents
  bridge = electron.contextBridge.exposeInMainWorld.mock.calls[0][1]
  client = new Client(bridge)
})

test('the window is sandboxed and isolated, and its preload script is one that a sandbox can load', () => {
  const { webPreferences, icon } = window.options
  expect(webPreferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false })
  expect(app.enableSandbox).toHaveBeenCalledBefore(app.whenReady)
  expect(protocol.registerSchemesAsPrivileged).toHaveBeenCalledBefore(app.whenReady)
  expect(readFileSync(webPreferences.preload, 'utf8').match(/require\(.*?\)|^import /gm)).toEqual([
    'require("electron")',
  ])
  expect(Object.keys(bridge)).toEqual(['send', 'listen', 'pathOf'])
  expect(existsSync(icon)).toBe(true)
})

test('the window opens without waiting for a first paint', () => {
  expect(window.options.show).not.toBe(false)
})

test("a launcher's --no-sandbox is left in place", () => {
  app.commandLine.hasSwitch.mockReturnValueOnce(true)
  secureApp()
  expect(app.enableSandbox).toHaveBeenCalledOnce()
})

test('the page comes from its own scheme under the policy, and nothing else does', async () => {
  const [[, handle]] = protocol.handle.mock.calls
  const page = await handle({ url: contents.getURL() })
  expect(await page.text()).toContain('<title>Boresight')
  expect(page.headers.get('content-security-policy')).toContain("default-src 'none'")
  for (const url of ['boresight://other/', 'boresight://app/..%2fmain/cli.js'])
    expect((await handle({ url })).status).toBe(404)
})

test('navigation, new windows and permissions are refused', () => {
  for (const name of ['will-navigate', 'will-redirect', 'will-attach-webview']) {
    const event = { preventDefault: vi.fn() }
    contents.emit(name, event)
    expect(event.preventDefault).toHaveBeenCalled()
  }
  expect(contents.setWindowOpenHandler.mock.calls[0][0]()).toEqual({ action: 'deny' })
  const [[check]] = electron.session.defaultSession.setPermissionCheckHandler.mock.calls
  expect(['media', 'serial', 'clipboard-sanitized-write'].map((name) => check(contents, name))).toEqual([
    false,
    false,
    true,
  ])
})

test('only the top frame of our page is heard, and its arguments are checked', async () => {
  const message = { type: 'call', id: 900, method: 'rig.save', args: RIG }
  const { mainFrame } = contents
  ipcMain.emit(IPC_CHANNEL, { sender: {}, senderFrame: mainFrame }, message)
  ipcMain.emit(IPC_CHANNEL, { sender: contents, senderFrame: { url: mainFrame.url } }, message)
  ipcMain.emit(IPC_CHANNEL, { sender: contents, senderFrame: null }, message)
  await window.loadURL('boresight://app.invalid/')
  bridge.send(message)
  await window.loadURL('boresight://app/')
  expect(await client.call('rig.list', {})).toEqual([])
  await expect(client.call('session.get', { id: 'x' })).rejects.toThrow(/expected number/)
  await expect(client.call('files.list', {})).rejects.toThrow(/no request/)
})

test("files come and go through the system's dialogs", async () => {
  dialog.showOpenDialog.mockResolvedValue({ filePaths: ['chosen.bag'] })
  expect(await client.call('files.choose', { purpose: 'recording' })).toEqual(['chosen.bag'])
  const request = { id: recordSession(openStore(home)), format: 'boresight', confirmed: true }
  const filePath = join(scratchFolder(), 'mount.yaml')
  dialog.showSaveDialog
    .mockResolvedValueOnce({ canceled: true })
    .mockResolvedValueOnce({ canceled: false, filePath })
  expect(await client.call('export.save', request)).toEqual({ kind: 'cancelled' })
  expect(await client.call('export.save', request)).toEqual({ kind: 'saved', path: filePath })
  expect(readFileSync(filePath, 'utf8')).toContain('verdict')
})

test('a dialog begins where the last one ended, also after a restart', async () => {
  const folder = scratchFolder()
  dialog.showOpenDialog.mockResolvedValue({ filePaths: [join(folder, 'flight.bag')] })
  await client.call('files.choose', { purpose: 'recording' })
  dialog.showOpenDialog.mockResolvedValue({ filePaths: [] })
  const { handlers } = desktopDoor(window)
  for (const purpose of ['recording', 'recording', 'calibration']) {
    await handlers['files.choose']({ purpose })
    expect(dialog.showOpenDialog.mock.lastCall[1].defaultPath).toBe(folder)
  }
})

test.runIf(process.platform === 'linux')('Chromium is allowed to speak', () => {
  expect(app.commandLine.appendSwitch).toHaveBeenCalledWith('enable-speech-dispatcher')
  expect(app.commandLine.appendSwitch).toHaveBeenCalledBefore(app.whenReady)
})

test("saving over somebody else's file asks, offers to update it, and keeps it", async () => {
  const request = { id: recordSession(openStore(home)), format: 'urdf', confirmed: true }
  const filePath = join(scratchFolder(), 'robot.urdf')
  writeFileSync(filePath, '<robot/>')
  const saveAnswering = (label) => {
    dialog.showSaveDialog.mockResolvedValueOnce({ canceled: false, filePath })
    dialog.showMessageBox.mockImplementationOnce(async (_, { buttons }) => ({
      response: buttons.indexOf(label),
    }))
    return client.call('export.save', request)
  }
  expect(await saveAnswering('Cancel')).toEqual({ kind: 'cancelled' })
  expect(await saveAnswering('Update it…')).toEqual({ kind: 'update', path: filePath })
  expect(await saveAnswering('Replace it')).toEqual({
    kind: 'saved',
    path: filePath,
    backup: `${filePath}.bak`,
  })
  expect(readFileSync(`${filePath}.bak`, 'utf8')).toBe('<robot/>')
})

test('the menu and a second instance reach the page; the second instance itself quits', async () => {
  const heard = []
  client.on('menu', (command) => heard.push(command))
  client.on('open', (paths) => heard.push(paths))
  const [[menu]] = electron.Menu.setApplicationMenu.mock.calls
  menu.find(({ label }) => label === '&File').submenu[0].click()
  app.emit('second-instance', {}, [], '', { paths: ['flight.bag'] })
  expect(heard).toEqual(['new-run', ['flight.bag']])
  expect(window.focus).toHaveBeenCalled()
  app.requestSingleInstanceLock.mockReturnValueOnce(false)
  await startDesktop()
  expect([app.quit.mock.calls.length, windows.length]).toEqual([1, 1])
})

test('a run keeps the screen on; closing during one asks first, and leaves it as interrupted', async () => {
  let elapsedS = 0
  client.on('run.update', ({ frame }) => (elapsedS = frame.elapsedS))
  const { sessionId } = await client.call('run.start', { rig: RIG, source: { kind: 'practice' } })
  await until(() => elapsedS > 0)
  expect(electron.powerSaveBlocker.start).toHaveBeenCalledExactlyOnceWith('prevent-display-sleep')
  const event = { preventDefault: vi.fn() }
  dialog.showMessageBox.mockResolvedValue({ response: 1 })
  window.emit('close', event)
  expect(event.preventDefault).toHaveBeenCalled()
  await until(() => app.exit.mock.calls.length > 0)
  expect(openStore(home).summary(sessionId).state).toBe('interrupted')
})
