// `npm start`: the desktop window where there can be one, and otherwise the same app served to a browser.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { passSignalsTo } from './signals.js'

const FETCH_NOTICE_MS = { first: 1500, later: 15_000 }
/** Electron that ends badly this soon never came up: a missing library, say, or no sandbox. */
const START_MS = 10_000

const root = join(import.meta.dirname, '..')
const require = createRequire(import.meta.url)
const { env, platform } = process

/** Returns why it failed, if so. It ends at once if the runtime is there, and has no time limit: a line may be slow. */
async function fetchElectron() {
  const child = spawn(process.execPath, [require.resolve('electron/install.js')], {
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  let complaint = ''
  child.stderr.on('data', (text) => (complaint += text))
  const startedMs = performance.now()
  const notice = (text) => {
    console.error(text)
    const later = () =>
      notice(`Still fetching, after ${Math.round((performance.now() - startedMs) / 1000)} s.`)
    timer = setTimeout(later, FETCH_NOTICE_MS.later)
  }
  let timer = setTimeout(
    notice,
    FETCH_NOTICE_MS.first,
    "Fetching Electron's runtime, about 100 MB. This happens once. To use a browser instead, press Ctrl-C and run `npm start -- --port 0`.",
  )
  const [status] = await once(child, 'close')
  clearTimeout(timer)
  if (status === 0) return
  const cause = /^\w*Error.*/m.exec(complaint)?.[0]
  return `Electron's runtime could not be downloaded${cause ? ` (${cause})` : ''}`
}

/** Returns why there can be no window, if so. */
async function openWindow(args) {
  if (args.some((argument) => argument.startsWith('--port'))) return 'A port was asked for'
  if (platform === 'linux' && !env.DISPLAY && !env.WAYLAND_DISPLAY) return 'There is no display'
  const failure = !env.ELECTRON_OVERRIDE_DIST_PATH && (await fetchElectron())
  if (failure) return failure
  const startedMs = performance.now()
  // Some editors' terminals set this variable, and it would turn Electron into plain Node.
  const child = spawn(require('electron'), [root, ...args], {
    stdio: 'inherit',
    env: { ...env, ELECTRON_RUN_AS_NODE: undefined },
  })
  const release = passSignalsTo(child)
  const [status] = await once(child, 'exit').catch(() => [1])
  release()
  if (status !== 0 && !child.killed && performance.now() - startedMs < START_MS)
    return 'Electron could not start here'
  process.exitCode = status ?? 1
}

// npm runs its scripts in the package's folder, and the user's paths start from where they typed them.
if (env.npm_lifecycle_event === 'start' && env.INIT_CWD) process.chdir(env.INIT_CWD)

const args = process.argv.slice(2)
const [first = '-'] = args
if (/^[a-z]+$/.test(first) && !existsSync(first)) await import('./boresight.js')
else if (!first.startsWith('-') && !existsSync(first)) {
  console.error(`boresight: Cannot open ${first}: no such file or folder. Check the path.`)
  process.exitCode = 1
} else {
  const obstacle = await openWindow(args)
  if (obstacle && args.includes('--smoke')) {
    console.error(`${obstacle}, so the smoke test did not pass.`)
    process.exitCode = 1
  } else if (obstacle) {
    console.error(`${obstacle}, so Boresight is served to your browser instead. It is the same app.`)
    // Any other flag was meant for Electron.
    const kept = args.filter((argument) => !argument.startsWith('-') || /^(--port|--help|-h$)/.test(argument))
    process.argv.splice(2, Infinity, 'serve', ...kept)
    await import('./boresight.js')
  }
}
