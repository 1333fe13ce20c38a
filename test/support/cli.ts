import { spawn } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { afterAll } from 'vitest'

const LAUNCHER = resolve(import.meta.dirname, '../../bin/boresight.js')

const scratch = mkdtempSync(join(tmpdir(), 'boresight-test-'))
const children = new Set()
afterAll(() => {
  for (const child of children) child.kill('SIGKILL')
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 })
})

/** A new empty folder, removed when the test file ends. */
export const scratchFolder = () => mkdtempSync(join(scratch, 'f'))

/** Starts the built command line (`npm test` builds it first). Sessions go to `home`, never to the user's own. */
export function startCli(
  args,
  { home = join(scratch, 'home'), env = {}, node = [process.execPath], script = LAUNCHER } = {},
) {
  const child = spawn(node[0], [...node.slice(1), script, ...args], {
    env: {
      ...process.env,
      BORESIGHT_HOME: home,
      TMPDIR: scratch,
      NODE_COMPILE_CACHE: join(tmpdir(), 'node-compile-cache'),
      ...env,
    },
  })
  children.add(child)
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text))
  }
  const ended = new Promise((done) =>
    child.on('close', (status, signal) => done({ status, signal, ...output })),
  )
  return { child, output, ended }
}

/** Resolves to `{ status, signal, stdout, stderr }`. */
export function runCli(args, options) {
  const { child, ended } = startCli(args, options)
  child.stdin.end()
  return ended
}
