// The EqF on the real bag, beside that of another checkout. npx node test/studies/filterSpeed.ts OTHER_CHECKOUT
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'vite'
import { filterInputOf } from '../../src/main/engine/evaluation/filterInput.ts'
import { median, range } from '../../src/main/engine/math/statistics.ts'
import { assessEvents, readRealBag } from '../support/realBag.ts'

const [WARM_UP, PAIRS, STARTS] = [20, 60, 15]

/** One pass: its processor time in all threads, the compiler's included, and in its own; and its result. */
const PASS = `
import { readFileSync } from 'node:fs'
import { Tracker } from './Tracker.mjs'
const { events, start, noise } = JSON.parse(readFileSync(new URL('../input', import.meta.url)))
for (const event of events) if (event.points) event.points = Float32Array.from(event.points)
const ms = ({ user, system }) => (user + system) / 1000
export function pass() {
  const before = [process.cpuUsage(), process.threadCpuUsage()]
  const tracker = new Tracker({ start, noise })
  for (const event of events) tracker.push(event)
  const { mount, state } = tracker.estimate()
  const values = [...mount.rotation, ...mount.translationM, mount.timeOffsetS, ...state.positionM]
  return { all: ms(process.cpuUsage(before[0])), own: ms(process.threadCpuUsage(before[1])), values }
}`

const [, , other] = process.argv
if (!other) throw new Error('Name the folder of another checkout.')
const scratch = mkdtempSync(join(tmpdir(), 'boresight-speed-'))

/** Built as the product is: stripping types at start-up would count as part of the first pass. */
async function bundle(root: string, i: number): Promise<string> {
  const outDir = join(scratch, `${i}`)
  const ssr = resolve(root, 'src/main/engine/filter/Tracker.ts')
  const rolldownOptions = { output: { entryFileNames: 'Tracker.mjs' } }
  await build({
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: { ssr, outDir, rolldownOptions },
  })
  writeFileSync(join(outDir, 'pass.mjs'), PASS)
  return pathToFileURL(join(outDir, 'pass.mjs')).href
}

function firstPass(url: string) {
  const script = `const { pass } = await import('${url}'); setTimeout(() => console.log(JSON.stringify(pass())), 100)`
  return JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' }),
  )
}

try {
  const input = filterInputOf(assessEvents(await readRealBag()))!
  const plain = (_: string, value: unknown) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value
  writeFileSync(join(scratch, 'input'), JSON.stringify({ ...input, events: [...input.events] }, plain))
  const urls = await Promise.all([other, resolve(import.meta.dirname, '../..')].map(bundle))
  const modules = await Promise.all(urls.map((url) => import(url)))
  // By turns, so that the machine's load falls on both alike.
  const warm = range(WARM_UP + PAIRS)
    .map(() => modules.map(({ pass }) => pass()))
    .slice(WARM_UP)
  const first = range(STARTS).map(() => urls.map(firstPass))
  const row = (pairs: typeof warm, key: string) => ({
    'other, ms': median(pairs.map(([a]) => a[key])).toFixed(1),
    'this, ms': median(pairs.map(([, b]) => b[key])).toFixed(1),
    ratio: median(pairs.map(([a, b]) => a[key] / b[key])).toFixed(2),
  })
  console.table({
    warm: row(warm, 'all'),
    'first pass': row(first, 'all'),
    'first pass, own thread': row(first, 'own'),
  })
  const [a, b] = warm[0]!
  console.log(
    'Largest difference:',
    Math.max(...a.values.map((value: number, i: number) => Math.abs(value - b.values[i]))),
  )
} finally {
  rmSync(scratch, { recursive: true, force: true })
}
