#!/usr/bin/env node
// Starts the command line. On a Node that is too old it hands over to the pinned `node` package.
import { existsSync } from 'node:fs'
import module from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { passSignalsTo } from './signals.js'

const HANDED_OVER = 'BORESIGHT_HANDED_OVER'

/** better-sqlite3 needs Node-API 10, and compressed recordings need zstd: Node 22.15 has both. */
const isRecentNode = Number(process.versions.napi) >= 10 && 'zstd' in process.versions

/** The package's install script fetches the binary, so it is missing where scripts were blocked. */
function pinnedNode() {
  try {
    const folder = dirname(module.createRequire(import.meta.url).resolve('node/package.json'))
    const binary = join(folder, 'bin', process.platform === 'win32' ? 'node.exe' : 'node')
    return existsSync(binary) ? binary : undefined
  } catch {
    return undefined
  }
}

async function handOver(binary) {
  const { spawn } = await import('node:child_process')
  const child = spawn(binary, [fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, [HANDED_OVER]: '1' },
  })
  const release = passSignalsTo(child)
  child.on('exit', (status, signal) => {
    release()
    process.exitCode = status ?? 1
    if (signal) process.kill(process.pid, signal)
  })
  // A binary that this system cannot start: all that needs no database still works on the host's Node.
  child.once('error', () => {
    release()
    void run()
  })
}

/** SIGKILL cannot be passed on, but it closes the channel to the launcher. */
function dieWithLauncher() {
  delete process.env[HANDED_OVER]
  const die = () => process.kill(process.pid, 'SIGKILL')
  if (!process.connected) die()
  process.on('disconnect', die)
  process.channel?.unref()
}

async function run() {
  const cli = new URL('../out/main/cli.js', import.meta.url)
  if (!existsSync(cli)) {
    console.error('boresight: this copy has not been built. Run `npm ci` in its folder.')
    process.exit(1)
  }
  module.enableCompileCache?.()
  await import(cli.href)
}

if (process.env[HANDED_OVER]) {
  dieWithLauncher()
  await run()
} else {
  const binary = !isRecentNode && pinnedNode()
  await (binary ? handOver(binary) : run())
}
