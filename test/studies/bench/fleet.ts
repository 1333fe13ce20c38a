// One drive with several radars, in a process of its own so that its peak memory can be told: RADARS SECONDS
import { Calibrator } from '../../../src/main/engine/calibration/Calibrator.ts'
import { range } from '../../../src/main/engine/math/statistics.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'

const BATCH = 2000
const [count, durationS] = process.argv.slice(2).map(Number)
const radars = range(count).map((i) => ({ name: `${i}` }))
const calibrator = new Calibrator({ platform: 'ground', radars })

/** The simulator's own time is not counted. */
let seconds = 0
function timed(job) {
  const before = process.cpuUsage()
  const answer = job()
  const { user, system } = process.cpuUsage(before)
  seconds += (user + system) / 1e6
  return answer
}

const batch = []
const flush = () => timed(() => batch.splice(0).forEach((event) => calibrator.push(event)))
const { events } = simulate({
  motion: 'town',
  durationS,
  radar: { points: 200, rateHz: 15 },
  radars: radars.map(() => ({})),
})
for (const event of events) if (batch.push(event) === BATCH) flush()
flush()
const verdicts = timed(() => calibrator.finishEach()).map(({ result }) => result.verdict)
console.log(JSON.stringify({ seconds, megabytes: process.resourceUsage().maxRSS / 1024, verdicts }))
