// The cost of a live run with a 4D radar and a fast IMU, and how steady mapped clocks are. See docs/maintaining.md.
// npm run study:live -- [--seconds 60]
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { parseArgs } from 'node:util'
import { table } from '../../src/main/cli/terminal.ts'
import { quantile, range } from '../../src/main/engine/math/statistics.ts'
import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { Run } from '../../src/main/service/Run.ts'
import { openLive } from '../../src/main/sources/live/openLive.ts'
import { deviceClock, feed, LINKS, samplesOver, wanderS } from '../sources/live/support/clockTrials.ts'
import { MockBridge, TOPICS } from '../sources/live/support/MockBridge.ts'
import { pause, play, until } from '../sources/live/support/timing.ts'
import { cloudMessage, imuMessage, TI_CLOUD } from '../sources/support/messages.ts'
import { START_S } from '../sources/support/rig.ts'

const BRIDGES = { foxglove_bridge: { subprotocol: 'foxglove.sdk.v1' }, rosbridge: {} }
const SENSORS = { imu: { rateHz: 1000 }, radar: { rateHz: 20, points: 2000 } }

const { values: flags } = parseArgs({
  options: { seconds: { type: 'string', default: '60' }, robot: { type: 'string' } },
})
const durationS = Number(flags.seconds)

/** The robot, in a process of its own so that its work is not counted. */
async function playRobot(name) {
  const events = [...simulate({ durationS, ...SENSORS }).events]
  const bridge = await new MockBridge(TOPICS, BRIDGES[name]).start()
  const send = (event) =>
    event.kind === 'imu'
      ? bridge.publish('/imu', imuMessage(event))
      : bridge.publish('/radar', cloudMessage(event, TI_CLOUD))
  process.send(bridge.address)
  await until(() => bridge.isSubscribed('/imu', '/radar'))
  await play(events.map((event) => [event.timeS, () => send({ ...event, timeS: START_S + event.timeS })]))
  await pause(0.5)
  process.send(events.length)
}

/** As the app makes a run: the links here, and the engine with ten snapshots a second and guidance in its worker. */
async function measureRun(name) {
  const robot = fork(import.meta.filename, ['--robot', name, '--seconds', flags.seconds])
  try {
    const [address] = await once(robot, 'message')
    const source = await openLive({ radar: address, imu: address })
    const [before, startMs] = [process.cpuUsage(), performance.now()]
    let updates = 0
    const plan = { source, settings: {}, platform: 'handheld', speed: null, autoFinish: false }
    const run = new Run(plan, { update: () => updates++ })
    await run.proceed()
    const [sent] = await once(robot, 'message')
    const { user, system } = process.cpuUsage(before)
    const wallS = (performance.now() - startMs) / 1000
    run.finish()
    const { verdict, data } = (await run.done).calibration.result
    const share = `${((user + system) / 1e4 / wallS).toFixed(0)} %`
    return [name, share, (updates / wallS).toFixed(1), `${data.imuSamples + data.scans} of ${sent}`, verdict]
  } finally {
    robot.kill()
  }
}

function wanderRow([name, link]) {
  const worstMs = (rateHz, skew) => {
    const trial = (seed) => samplesOver(link, { seed, rateHz, skew: seed % 2 ? skew : -skew })
    const wanders = range(50).map((seed) => wanderS(feed(deviceClock(), trial(seed))))
    return (1000 * quantile(wanders, 1)).toFixed(1)
  }
  return [name, worstMs(10, 50e-6), worstMs(200, 50e-6), worstMs(200, 500e-6), worstMs(200, 4000e-6)]
}

if (flags.robot) await playRobot(flags.robot)
else {
  const rows = [['Bridge', 'Of one core', 'Updates a second', 'Events kept', 'Verdict']]
  for (const name of Object.keys(BRIDGES)) rows.push(await measureRun(name))
  console.log(table(rows, [1, 2]))
  console.log(`Peak memory: ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB\n`)
  const heading = [
    'Worst wander in 60 s (ms)',
    '10 Hz, 50 ppm',
    '200 Hz, 50 ppm',
    '200 Hz, 500 ppm',
    '200 Hz, 0.4 %',
  ]
  console.log(table([heading, ...Object.entries(LINKS).map(wanderRow)], [1, 2, 3, 4]))
}
