import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { startWarm } from './warmCli.ts'

const LAUNCHER = resolve(import.meta.dirname, '../../bin/boresight.js')

const scratch = join(tmpdir(), `boresight-test-${randomUUID().slice(0, 8)}`)
const children = new Set()

/** After each test file. */
export function clearAway() {
  for (const child of children) child.kill('SIGKILL')
  children.clear()
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 })
}

/** A new empty folder, removed when the test file ends. */
export function scratchFolder() {
  mkdirSync(scratch, { recursive: true })
  return mkdtempSync(join(scratch, 'f'))
}

/** Sessions go to `home`, never to the user's own. */
function environment(home = join(scratch, 'home')) {
  mkdirSync(scratch, { recursive: true })
  return { BORESIGHT_HOME: home, TMPDIR: scratch }
}

/** Starts the built command line (`npm test` builds it first). */
export function startCli(args, { home, env = {}, node = [process.execPath], script = LAUNCHER } = {}) {
  const child = spawn(node[0], [...node.slice(1), script, ...args], {
    env: {
      ...process.env,
      ...environment(home),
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

/** The same in a process that has run other commands. Its `child` can only be killed. */
export function startWarmCli(args, { home } = {}) {
  const started = startWarm(args, environment(home))
  children.add(started.child)
  return started
}

/** Resolves to `{ status, signal, stdout, stderr }`. Any option but `home`, such as `isAlone`, gets it a new process. */
export function runCli(args, { home, ...options } = {}) {
  if (Object.keys(options).length === 0) return startWarmCli(args, { home }).ended
  const { child, ended } = startCli(args, { home, ...options })
  child.stdin.end()
  return ended
}
