import { spawnSync } from 'node:child_process'
import { Session } from 'node:inspector/promises'
import { resolve } from 'node:path'
import { median } from '../../../src/main/engine/math/statistics.ts'

/** The median processor time of a job, in seconds, after one run to warm up. Background threads count. */
export async function cpuSeconds(job: () => unknown, runs = 5): Promise<number> {
  const times: number[] = []
  for (let i = 0; i <= runs; i++) {
    const before = process.cpuUsage()
    await job()
    const { user, system } = process.cpuUsage(before)
    times.push((user + system) / 1e6)
  }
  return median(times.slice(1))
}

/** The share of a job's time spent under each named function, from a sampling profile. */
export async function sharesOf(job: () => unknown, functions: readonly string[]): Promise<number[]> {
  const session = new Session()
  session.connect()
  await session.post('Profiler.enable')
  await session.post('Profiler.start')
  job()
  const { profile } = await session.post('Profiler.stop')
  session.disconnect()

  const nodes = new Map(profile.nodes.map((node) => [node.id, node]))
  const hits = functions.map(() => 0)
  let total = 0
  const visit = (id: number, owner: number): void => {
    const { callFrame, hitCount = 0, children = [] } = nodes.get(id)!
    const under = owner < 0 ? functions.indexOf(callFrame.functionName) : owner
    if (under >= 0) hits[under]! += hitCount
    if (callFrame.functionName !== '(program)') total += hitCount
    for (const child of children) visit(child, under)
  }
  visit(profile.nodes[0]!.id, -1)
  const missing = functions.filter((_, i) => hits[i] === 0)
  if (missing.length > 0) throw new Error(`The profile shows no time in ${missing.join(', ')}.`)
  return hits.map((count) => count / total)
}

const CHECKOUT = resolve(import.meta.dirname, '../../..')
const REPORT_USAGE = `process.on('exit', () => console.error('usage', JSON.stringify(process.resourceUsage())))`
const [PASS, INCOMPLETE] = [0, 3]

/** Runs a checkout's built command line: its processor time from start to exit, and the most memory it held. */
export function wholeProcess(args: string[], checkout = CHECKOUT): { seconds: number; megabytes: number } {
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--import', `data:text/javascript,${REPORT_USAGE}`, resolve(checkout, 'bin/boresight.js'), ...args],
    { encoding: 'utf8' },
  )
  if (status !== PASS && status !== INCOMPLETE)
    throw new Error(`boresight ${args[0]} ended with status ${status}: ${stderr}`)
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(/usage (.*)\s*$/.exec(stderr)![1]!)
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 }
}
