// Speed and memory, into docs/performance.md. npm run bench -- [SECTION …] [--beside OTHER_BUILT_CHECKOUT]
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { loadavg, tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { calibrate } from '../../src/main/engine/calibration/Calibrator.ts'
import { filterInputOf } from '../../src/main/engine/evaluation/filterInput.ts'
import { DENSE_EQF } from '../../src/main/engine/filter/dense/DenseEqf.ts'
import { Tracker, type TrackerOptions } from '../../src/main/engine/filter/Tracker.ts'
import type { FilterInput } from '../../src/main/engine/filter/tracking.ts'
import { VARIANTS } from '../../src/main/engine/filter/variants.ts'
import { Random } from '../../src/main/engine/math/Random.ts'
import { median, quantile, range, sum } from '../../src/main/engine/math/statistics.ts'
import { simulate, type SimulationOptions } from '../../src/main/engine/simulation/simulate.ts'
import { writeSimulatedRecording } from '../../src/main/export/simulatedRecording.ts'
import { assessEvents, readRealBag, REAL_BAG } from '../support/realBag.ts'
import { hasTestData } from '../support/testData.ts'
import { noiseOf, startNear } from '../support/tracking.ts'
import { cpuSeconds, sharesOf, wholeProcess } from './bench/measure.ts'
import { delaysToScreen } from './bench/screen.ts'
import { brief, fillPage, machine, markdownTable } from './page.ts'

/** By the function that `assess` calls for each. */
const STAGES = {
  diagnoseEach: "Diagnosis and each scan's velocity",
  align: 'First estimate',
  chooseAmong: 'Refinement',
  secondOpinion: 'Filter',
  resultOf: 'Verdict',
}

const { values: flags, positionals } = parseArgs({
  options: { beside: { type: 'string' } },
  allowPositionals: true,
})
const scratch = mkdtempSync(join(tmpdir(), 'boresight-bench-'))
const ms = (seconds: number): string => brief(1000 * seconds)

function simulated(options: SimulationOptions): FilterInput {
  const { events, truth } = simulate(options)
  return { events: [...events], start: startNear(truth, new Random(1)), noise: noiseOf(truth) }
}

const filterSeconds = (
  { events, start, noise }: FilterInput,
  options: Partial<TrackerOptions> = {},
  runs?: number,
) =>
  cpuSeconds(() => {
    const tracker = new Tracker({ start, noise, matcher: 'none', ...options })
    for (const event of events) tracker.push(event)
    return tracker.estimate()
  }, runs)

async function realBag() {
  const recorded = await readRealBag()
  const assessment = assessEvents(recorded)
  const input = filterInputOf(assessment)!
  return { ...input, events: [...input.events], recorded, durationS: assessment.result.data.durationS }
}

const ON_REAL_DATA: Record<string, () => Promise<string>> = {
  async filters() {
    const bag = await realBag()
    const cases: [string, number][] = [
      ['EqF', await filterSeconds(bag, {}, 15)],
      ['EqF, geometric matches', await filterSeconds(bag, { matcher: 'geometric' })],
      ['EqF, learned matches', await filterSeconds(bag, { matcher: 'learned' })],
      ['EKF', await filterSeconds(bag, { variant: VARIANTS.ekf }, 15)],
      ['EqF, dense ml-matrix version', await filterSeconds(bag, { variant: DENSE_EQF }, 1)],
    ]
    const denseS = cases.at(-1)![1]
    return markdownTable(
      ['Filter', 'Time, ms', '× real time', '× the dense version'],
      cases.map(([label, seconds]) => [
        label,
        ms(seconds),
        brief(bag.durationS / seconds),
        brief(denseS / seconds),
      ]),
    )
  },

  async stages() {
    const { recorded, durationS } = await realBag()
    const wholeS = await cpuSeconds(() => calibrate(recorded))
    const shares = await sharesOf(() => range(5).map(() => calibrate(recorded)), Object.keys(STAGES))
    return markdownTable(
      ['Stage', 'Time, ms'],
      [
        ['Reading the bag', ms(await cpuSeconds(readRealBag))],
        ...Object.values(STAGES).map((label, i) => [label, ms(shares[i]! * wholeS)]),
        ['Buffering, plots and garbage collection', ms((1 - sum(shares)) * wholeS)],
        ['The whole calibration, without reading', `${ms(wholeS)} (${brief(durationS / wholeS)}× real time)`],
      ],
    )
  },

  async command() {
    const checkouts = flags.beside ? [undefined, flags.beside] : [undefined]
    // By turns, so that the machine's load falls on both alike.
    const turns = range(7).map(() =>
      checkouts.map((checkout) => wholeProcess(['calibrate', REAL_BAG], checkout)),
    )
    return markdownTable(
      ['Checkout', 'Time, ms', 'Peak memory, MB', 'This one takes, ×'],
      checkouts.map((checkout, i) => [
        checkout ? 'The other' : 'This',
        ms(median(turns.map((turn) => turn[i]!.seconds))),
        brief(Math.max(...turns.map((turn) => turn[i]!.megabytes))),
        median(turns.map((turn) => turn[0]!.seconds / turn[i]!.seconds)).toFixed(2),
      ]),
    )
  },
}

const ON_SIMULATED_DATA: Record<string, () => Promise<string>> = {
  async length() {
    const rows = []
    for (const durationS of [60, 600]) {
      const input = simulated({ durationS })
      const wholeS = await cpuSeconds(() => calibrate(input.events), 3)
      const folder = join(scratch, `${durationS}`)
      await writeSimulatedRecording(folder, { durationS }, false)
      const cold = wholeProcess(['calibrate', folder])
      rows.push([
        `${durationS} s`,
        ms(await filterSeconds(input)),
        ms(wholeS),
        brief(durationS / wholeS),
        ms(cold.seconds),
        brief(cold.megabytes),
      ])
    }
    return markdownTable(
      ['Length', 'Filter, ms', 'Calibration, ms', '× real time', 'Command from CSV, ms', 'Peak memory, MB'],
      rows,
    )
  },

  async radars() {
    const rows = [
      [1, 150],
      [5, 150],
      [5, 600],
    ].map(([radars, durationS]) => {
      const args = [join(import.meta.dirname, 'bench/fleet.ts'), `${radars}`, `${durationS}`]
      const { seconds, megabytes, verdicts } = JSON.parse(
        execFileSync(process.execPath, args, { encoding: 'utf8' }),
      )
      if (verdicts.includes('fail')) throw new Error(`A sound drive of ${durationS} s failed.`)
      return [radars!, `${durationS} s`, brief(seconds), brief(durationS! / seconds), brief(megabytes)]
    })
    return markdownTable(['Radars', 'Length', 'Time, s', '× real time', 'Peak memory, MB'], rows)
  },

  async points() {
    const rows = []
    for (const points of [10, 40, 200, 2000]) {
      const input = simulated({ durationS: 20, radar: { points } })
      const times = [
        await filterSeconds(input),
        await filterSeconds(input, { matcher: 'learned' }),
        await cpuSeconds(() => calibrate(input.events), 3),
      ]
      rows.push([points, ...times.map(ms)])
    }
    return markdownTable(['Points a scan', 'Filter, ms', 'With learned matches, ms', 'Calibration, ms'], rows)
  },

  async clones() {
    const input = simulated({ durationS: 20 })
    const rows = []
    for (const clones of [1, 5, 10, 20])
      rows.push([clones, ms(await filterSeconds(input, { matcher: 'geometric', clones }))])
    return markdownTable(['Clones', 'Filter with geometric matches, ms'], rows)
  },

  async screen() {
    const delays = await delaysToScreen(join(scratch, 'home'))
    return markdownTable(
      ['Updates', 'Median, ms', '95 % within, ms', 'Longest, ms'],
      [[delays.length, ...[0.5, 0.95, 1].map((share) => quantile(delays, share).toFixed(0))]],
    )
  },
}

const sections = { ...(hasTestData && ON_REAL_DATA), ...ON_SIMULATED_DATA }
const names = positionals.length > 0 ? positionals : Object.keys(sections)
try {
  const unknown = names.find((name) => !Object.hasOwn(sections, name))
  if (unknown) throw new Error(`No section "${unknown}". Choose among ${Object.keys(sections).join(', ')}.`)
  await fillPage('performance.md', {
    machine: `Measured on ${machine()}, with a load average of ${loadavg()[0]!.toFixed(1)} at the start.`,
  })
  for (const name of names) await fillPage('performance.md', { [name]: await sections[name]!() })
} finally {
  rmSync(scratch, { recursive: true, force: true })
}
