import { vi } from 'vitest'
import { WebSocket } from 'ws'
import { Client, socketCarrier } from '../../src/shared/Client.ts'
import { SOCKET_PATH } from '../../src/shared/messages.ts'
import { scratchFolder, startCli, startWarmCli } from './cli.ts'

export const until = (condition) => vi.waitUntil(condition, { timeout: 100_000, interval: 20 })

export const RIG = {
  name: 'Bench',
  serial: 'A-1',
  platform: 'handheld',
  tolerances: { rotationDeg: 2, translationM: 0.03, timeOffsetS: 0.01 },
}

/** A client as the page would be, with every run event kept in `states` and `updates`. */
export async function connect(url) {
  const socket = new WebSocket(new URL(SOCKET_PATH, url), { origin: new URL(url).origin })
  const client = new Client(await socketCarrier(socket))
  const [states, updates] = [[], []]
  client.on('run.state', (state) => states.push(state))
  client.on('run.update', (update) => updates.push(update))
  const call = (method, args = {}, options) => client.call(method, args, options)
  const ended = (id) =>
    until(() =>
      states.find(({ sessionId, phase }) => sessionId === id && /finished|failed|discarded/.test(phase)),
    )
  /** Starts a run, sees it to its end, and gives its session. */
  async function run(request) {
    const { sessionId, phase } = await call('run.start', { rig: RIG, ...request })
    if (phase === 'check') await call('run.proceed')
    const { error } = await ended(sessionId)
    if (error) throw new Error(error)
    return call('session.get', { id: sessionId })
  }
  return { client, socket, call, states, updates, ended, run }
}

/** The built `boresight serve`, as a new process unless it `isWarm`. It is killed when the test file ends. */
export async function serve({
  home = scratchFolder(),
  args = ['serve', '--port', '0'],
  isWarm = false,
  ...options
} = {}) {
  const process = (isWarm ? startWarmCli : startCli)(args, { home, ...options })
  let hasEnded = false
  void process.ended.then(() => (hasEnded = true))
  await until(() => process.output.stdout.endsWith('\n') || hasEnded)
  if (!process.output.stdout) throw new Error(process.output.stderr)
  const stop = (signal = 'SIGTERM') => {
    process.child.kill(signal)
    return process.ended
  }
  return { ...process, stop, home, url: process.output.stdout.trim() }
}
