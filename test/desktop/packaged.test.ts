import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { validateConfiguration } from 'app-builder-lib/out/util/config/config.js'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { runCli, scratchFolder } from '../support/cli.ts'

const root = resolve(import.meta.dirname, '../..')

/** The built entry as a packaged Electron would load it. Whatever wants a window ends with status 77. */
const HOST = `
import { registerHooks } from 'node:module'
const names = 'BrowserWindow dialog ipcMain Menu nativeTheme powerSaveBlocker protocol session'.split(' ')
const source = \`export const app = { isPackaged: true, exit: process.exit, requestSingleInstanceLock: () => process.exit(77) }
export let \${names}\`
const url = 'data:text/javascript,' + encodeURIComponent(source)
registerHooks({ resolve: (name, context, next) => (name === 'electron' ? { url, shortCircuit: true } : next(name, context)) })
Object.defineProperty(process.versions, 'electron', { value: '45.0.0' })
process.argv.splice(1, 1)
await import(${JSON.stringify(join(root, 'out/main/index.js'))})
`
const script = join(scratchFolder(), 'host.mjs')
writeFileSync(script, HOST)
const packaged = (...args) => runCli(args, { script })

test("the app's entry runs commands, with their output and exit status", async () => {
  const folder = scratchFolder()
  expect((await packaged('--no-sandbox', 'simulate', folder, '--duration', '1')).status).toBe(0)
  const { status, stdout } = await packaged('--', 'calibrate', folder, '--json', '--save')
  expect([status, JSON.parse(stdout).verdict]).toEqual([3, 'incomplete'])
  expect((await packaged('--help')).stdout).toContain('Usage: boresight')
})

test('anything else opens the window', async () => {
  for (const args of [[], ['--disable-gpu'], ['flight.bag']])
    expect((await packaged(...args)).status).toBe(77)
})

test("the installers' configuration is one that electron-builder takes", async () => {
  const config = parse(readFileSync(join(root, 'electron-builder.yml'), 'utf8'))
  await validateConfiguration(config, { isEnabled: false })
  expect(config.linux.target.map(({ target }) => target)).toEqual(['deb', 'AppImage'])
  expect(config.toolsets.appimage).not.toBe('0.0.0')
  expect(existsSync(join(root, config.win.extraFiles[0].from))).toBe(true)
})
