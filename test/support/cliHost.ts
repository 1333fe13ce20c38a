// Runs the built command line again and again in one process. See `warmCli.ts`.
import { enableCompileCache } from 'node:module'

enableCompileCache()
const CLI = new URL('../../out/main/cli.js', import.meta.url)
const EVENTS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'uncaughtException']
let count = 0

for (const stream of ['stdout', 'stderr']) {
  process[stream].write = (text) => process.send({ stream, text: String(text) })
}
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'))
process.on('message', async ({ args, env }) => {
  Object.assign(process.env, env)
  process.argv.splice(2, Infinity, ...args)
  // Only the entry runs anew; what it imports is loaded once.
  await import(`${CLI}?${count++}`)
  const status = process.exitCode ?? 0
  process.exitCode = undefined
  for (const name of EVENTS) process.removeAllListeners(name)
  for (const stream of [process.stdout, process.stderr]) stream.removeAllListeners('error')
  process.send({ status })
})
