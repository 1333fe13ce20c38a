import { writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect, test } from 'vitest'
import { serve } from '../support/app.ts'
import { scratchFolder, startCli } from '../support/cli.ts'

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
