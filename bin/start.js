// `npm start`: the desktop window where there can be one, and otherwise the same app served to a browser.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { join } from 'node:path'

const FETCH_TIMEOUT_MS = 180_000
/** Electron that ends badly this soon never came up: a missing library, say, or no sandbox. */
const START_MS = 10_000
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP']

const root = join(import.meta.dirname, '..')
const require = createRequire(import.meta.url)
const { env, platform } = process

function electronBinary() {
  if (!env.ELECTRON_OVERRIDE_DIST_PATH) {
    // It ends at once if the runtime is there. Run apart from `require`, it can be timed and kept quiet.
    console.error("Starting the desktop app. The first time, this fetches Electron's runtime.")
    const install = [require.resolve('electron/install.js')]
    if (spawnSync(process.execPath, install, { stdio: 'ignore', timeout: FETCH_TIMEOUT_MS }).status !== 0)
      return
  }
  return require('electron')
}

/** Returns why there can be no window, if so. */
async function openWindow(args) {
  if (args.some((argument) => argument.startsWith('--port'))) return 'A port was asked for'
  if (platform === 'linux' && !env.DISPLAY && !env.WAYLAND_DISPLAY) return 'There is no display'
  const binary = electronBinary()
  if (!binary) return "Electron's runtime could not be downloaded"
  const startedMs = performance.now()
  // Some editors' terminals set this variable, and it would turn Electron into plain Node.
  const child = spawn(binary, [root, ...args], {
    stdio: 'inherit',
    env: { ...env, ELECTRON_RUN_AS_NODE: undefined },
  })
  const passOn = (signal) => child.kill(signal)
  SIGNALS.forEach((signal) => process.on(signal, passOn))
  const [status] = await once(child, 'exit').catch(() => [1])
  SIGNALS.forEach((signal) => process.off(signal, passOn))
  if (status !== 0 && !child.killed && performance.now() - startedMs < START_MS)
    return 'Electron could not start here'
  process.exitCode = status ?? 1
}

const args = process.argv.slice(2)
const obstacle = await openWindow(args)
if (obstacle) {
  console.error(`${obstacle}, so Boresight is served to your browser instead. It is the same app.`)
  process.argv.splice(2, 0, 'serve')
  await import('./boresight.js')
}
