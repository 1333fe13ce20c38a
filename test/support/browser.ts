// Free of vitest, so that studies and benchmarks can use it too.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join, resolve } from 'node:path'
import { chromium } from 'playwright-core'

const ARGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-domain-reliability',
  '--disable-quic',
  '--disable-sync',
  '--no-first-run',
  '--no-pings',
  '--font-render-hinting=none',
  // Only WebGL goes through the emulated graphics card; whole pages would take a core.
  '--disable-gpu',
  '--enable-unsafe-swiftshader',
]

function* installed() {
  for (const name of ['chromium-headless-shell', 'chromium', 'chromium-browser']) {
    const paths = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name))
    const executablePath = paths.find(existsSync)
    if (executablePath) yield { executablePath }
  }
  yield { channel: 'chrome' }
  yield { channel: 'msedge' }
}

/** The browser that BORESIGHT_BROWSER names; or else an installed Chromium, Chrome or Edge. */
export async function launchBrowser() {
  const launch = (options) => chromium.launch({ args: ARGS, ...options })
  if (process.env.BORESIGHT_BROWSER) return launch({ executablePath: process.env.BORESIGHT_BROWSER })
  for (const options of installed()) {
    const browser = await launch(options).catch(() => undefined)
    if (browser) return browser
  }
  throw new Error('No browser was found. Install Chrome, Chromium or Edge, or name one in BORESIGHT_BROWSER.')
}

/** Starts the built `boresight serve` on a free port, with its sessions in `home`. */
export async function serveApp(home) {
  const launcher = resolve(import.meta.dirname, '../../bin/boresight.js')
  const child = spawn(process.execPath, [launcher, 'serve', '--port', '0'], {
    env: { ...process.env, BORESIGHT_HOME: home },
  })
  const ended = once(child, 'close')
  let output = ''
  const url = await new Promise((found, failed) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        const address = /(http:\/\/\S+)\s/.exec((output += text))
        if (address) found(address[1])
      })
    }
    ended.then(() => failed(new Error(`boresight serve ended: ${output}`)))
  })
  return {
    url,
    async stop(signal = 'SIGTERM') {
      child.kill(signal)
      await ended
    },
  }
}

/** A page at the smallest supported size. `problems` gathers its uncaught errors and CSP violations. */
export async function openPage(browser, url, options = {}) {
  const page = await browser.newPage({
    viewport: { width: 1280, height: 720 },
    locale: 'en-GB',
    permissions: ['clipboard-read', 'clipboard-write'],
    ...options,
  })
  const problems = []
  page.on('pageerror', (error) => problems.push(error.message))
  page.on('console', (message) => {
    // A socket that cannot connect is the page's to report, and it does.
    if (message.type() === 'error' && !message.text().startsWith('WebSocket')) problems.push(message.text())
  })
  await page.goto(url)
  return { page, problems }
}

/** For a script: the app in a browser, with an empty folder of its own. All is cleared away after `work`. */
export async function withApp(work, pageOptions) {
  const folder = mkdtempSync(join(tmpdir(), 'boresight-'))
  const [browser, server] = await Promise.all([launchBrowser(), serveApp(join(folder, 'home'))])
  try {
    const { page } = await openPage(browser, server.url, pageOptions)
    page.setDefaultTimeout(120_000)
    return await work(page, folder)
  } finally {
    await Promise.all([browser.close(), server.stop()])
    rmSync(folder, { recursive: true, force: true })
  }
}
