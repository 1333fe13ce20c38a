// A new process spends most of a calibration compiling the engine, so commands take turns in a few that stay.
import { fork } from 'node:child_process'
import { join } from 'node:path'

const MAX_IDLE = 2
/** A server calibrates on other threads than a command does, so each kind keeps its own. */
const idle = { serve: [], others: [] }

/** Like `startCli`, but the process outlives the command unless it is killed. */
export function startWarm(args, env) {
  const pool = idle[args[0] === 'serve' ? 'serve' : 'others']
  const host = pool.shift() ?? {
    child: fork(join(import.meta.dirname, 'cliHost.ts'), {
      execArgv: ['--no-warnings'],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    }),
    busyMs: 0,
  }
  const [{ child }, startMs] = [host, performance.now()]
  const output = { stdout: '', stderr: '' }
  const { promise: ended, resolve } = Promise.withResolvers()
  let isRunning = true
  const end = (status, signal = null) => {
    isRunning = false
    child.off('message', onMessage).off('close', end)
    resolve({ status, signal, ...output })
  }
  const onMessage = ({ stream, text, status }) => {
    if (stream) return (output[stream] += text)
    end(status)
    host.busyMs += performance.now() - startMs
    pool.push(host)
    for (const spare of pool.sort((a, b) => b.busyMs - a.busyMs).splice(MAX_IDLE)) spare.child.kill('SIGKILL')
  }
  child.on('message', onMessage).on('close', end).send({ args, env })
  return { child: { kill: (signal) => isRunning && child.kill(signal) }, output, ended }
}
