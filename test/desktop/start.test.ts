import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect, test } from 'vitest'
import { connect, serve, until } from '../support/app.ts'
import { runCli, scratchFolder, startCli } from '../support/cli.ts'

const script = resolve(import.meta.dirname, '../../bin/start.js')

/** `npm start` on a machine whose "Electron" is this shell script. */
function withElectron(body, DISPLAY = ':99') {
  const folder = scratchFolder()
  writeFileSync(join(folder, 'electron'), `#!/bin/sh\n${body}\n`, { mode: 0o755 })
  return {
    script,
    env: { DISPLAY, WAYLAND_DISPLAY: '', ELECTRON_OVERRIDE_DIST_PATH: folder, ELECTRON_RUN_AS_NODE: '1' },
  }
}

// Elsewhere a display is taken for granted, and the runtime's file has another name.
if (process.platform === 'linux') {
  test('starts Electron on the package, as Electron and not as Node', async () => {
    const { ended } = startCli([], withElectron('echo "$1 [$ELECTRON_RUN_AS_NODE]"'))
    expect(await ended).toMatchObject({ status: 0, stdout: `${resolve(script, '../..')} []\n` })
  })
}

test.each([
  ['Electron could not start', withElectron('exit 127')],
  ...(process.platform === 'linux' ? [['There is no display', withElectron('exit 0', '')]] : []),
])('%s: it says so and serves the same app', async (reason, options) => {
  const { url, output, child, ended } = await serve({ ...options, args: [] })
  expect((await fetch(url)).status).toBe(200)
  expect(output.stderr).toContain(reason)
  child.kill('SIGTERM')
  expect((await ended).status).toBe(0)
})

test('without a window, a file is opened in the first page, from the folder in which it was named', async () => {
  const { env } = withElectron('exit 127')
  const folder = scratchFolder()
  writeFileSync(join(folder, 'flight.bag'), '')
  const options = { script, env: { ...env, npm_lifecycle_event: 'start', INIT_CWD: folder } }
  const { client, call, socket } = await connect(
    (await serve({ ...options, args: ['flight.bag', '--disable-gpu'] })).url,
  )
  const opened = []
  client.on('open', (paths) => opened.push(paths))
  await call('app.info')
  await call('app.info')
  socket.close()
  expect(opened).toEqual([[join(folder, 'flight.bag')]])
  expect(await runCli(['other.bag'], options)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no such file'),
  })
  expect(await runCli(['sessions', '--json'], options)).toMatchObject({ status: 0, stdout: '[]\n' })
})

test('a smoke test with no window fails, and serves nothing', async () => {
  const { status, stderr } = await runCli(['--smoke'], withElectron('exit 127'))
  expect([status, stderr]).toEqual([1, 'Electron could not start here, so the smoke test did not pass.\n'])
})

test('a slow download is announced, and one that fails gives its cause', async () => {
  const [root, copy] = [resolve(script, '../..'), scratchFolder()]
  for (const name of ['bin', 'package.json']) cpSync(join(root, name), join(copy, name), { recursive: true })
  symlinkSync(join(root, 'out'), join(copy, 'out'))
  mkdirSync(join(copy, 'node_modules/electron'), { recursive: true })
  const install =
    "setTimeout(() => { console.error('TypeError: fetch failed\\n  at x'); process.exit(1) }, 3000)"
  writeFileSync(join(copy, 'node_modules/electron/install.js'), install)
  const { output } = startCli([], {
    script: join(copy, 'bin/start.js'),
    env: { DISPLAY: ':99', ELECTRON_OVERRIDE_DIST_PATH: '' },
  })
  await until(() => output.stdout.includes('http'))
  expect(output.stderr).toMatch(
    /^Fetching Electron.*\n.*could not be downloaded \(TypeError: fetch failed\), so/,
  )
})
