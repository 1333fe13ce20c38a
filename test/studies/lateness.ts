// How late the view's updates come in a real-time run: npm run study:lateness -- [--minutes 10] [--radars 1]
import { setTimeout as sleep } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { quantile, range } from '../../src/main/engine/math/statistics.ts'
import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { Run } from '../../src/main/service/Run.ts'

const UPDATE_MS = 100
const { values: flags } = parseArgs({
  options: { minutes: { type: 'string', default: '10' }, radars: { type: 'string', default: '1' } },
})
const [durationS, radars] = [60 * Number(flags.minutes), range(Number(flags.radars))]
const isCar = radars.length > 1
const platform = isCar ? 'ground' : 'handheld'
const { events } = simulate({ durationS, ...(isCar && { motion: 'yard', radars: radars.map(() => ({})) }) })

/** Like sensors, it waits for nobody. */
async function* read() {
  const startMs = performance.now()
  let batch = []
  for (const event of events) {
    batch.push(event)
    if (event.kind !== 'imu' || startMs + 1000 * event.timeS <= performance.now()) continue
    yield { events: batch }
    batch = []
    await sleep(20)
  }
  // The result is no part of this study.
  run.abandon()
}

const lateMs = []
let lastMs
function update() {
  if (run.phase !== 'move') return
  if (lastMs !== undefined) lateMs.push(performance.now() - lastMs - UPDATE_MS)
  lastMs = performance.now()
}
const settings = isCar ? { platform, radars: radars.map((i) => ({ name: `radar ${i + 1}` })) } : {}
const run = new Run(
  { source: { findings: [], read }, settings, platform, speed: null, autoFinish: false },
  { update },
)
await run.proceed()
await run.done
const [median, most, worst] = [0.5, 0.99, 1].map((share) => quantile(lateMs, share).toFixed(0))
console.log(
  `${lateMs.length} updates. Late by: median ${median} ms, 99 % within ${most} ms, at worst ${worst} ms`,
)
console.log(`Over 250 ms late: ${lateMs.filter((ms) => ms > 250).length}`)
console.log(`Peak memory: ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB`)
