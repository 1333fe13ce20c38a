// How well the matchers match, and what that does for calibration, into docs/matching.md. npm run study:matching
import { MATCHERS } from '../../src/main/engine/calibration/settings.ts'
import { filterInputOf } from '../../src/main/engine/evaluation/filterInput.ts'
import * as se3 from '../../src/main/engine/lie/se3.ts'
import * as so3 from '../../src/main/engine/lie/so3.ts'
import { Random } from '../../src/main/engine/math/Random.ts'
import { mean, range, rms } from '../../src/main/engine/math/statistics.ts'
import { degrees, radians } from '../../src/main/engine/math/units.ts'
import * as vec3 from '../../src/main/engine/math/vec3.ts'
import { mountDifference } from '../../src/main/engine/Mount.ts'
import { matchGeometric } from '../../src/main/engine/radar/matching/geometric.ts'
import { matchLearned } from '../../src/main/engine/radar/matching/learned.ts'
import { simulate, type SimulationOptions } from '../../src/main/engine/simulation/simulate.ts'
import { assessEvents, readRealBag, REAL_BAG_MOUNT } from '../support/realBag.ts'
import { scanPairs, scoreMatcher, type LabelledPair } from '../support/scanPairs.ts'
import { hasTestData } from '../support/testData.ts'
import { noiseOf, startNear, track } from '../support/tracking.ts'
import { brief, fillPage, markdownTable } from './page.ts'

const LAG = 5
const RUNS = 40
const SPARSE = { radar: { points: 8, clutter: 0.3 } }

const scenes = (options: SimulationOptions): LabelledPair[] =>
  range(10).flatMap((i) => scanPairs({ seed: i + 1, durationS: 10, ...options }, LAG))

function withoutStrength(pairs: LabelledPair[]): LabelledPair[] {
  for (const { scans } of pairs) for (const point of [...scans.past, ...scans.present]) point.strengthDb = 0
  return pairs
}

/** The motion as a filter would expect it that is sure of a mount 80° off. */
function withWrongMount(pairs: LabelledPair[]): LabelledPair[] {
  const turn = { R: so3.exp([0, radians(80), 0]), p: vec3.ZERO }
  for (const { expected } of pairs)
    expected.pastToPresent = se3.mul(se3.inverse(turn), se3.mul(expected.pastToPresent, turn))
  return pairs
}

function scoreTable(): string {
  const cases: [string, LabelledPair[]][] = [
    ['Hand-held', scenes({})],
    ['Flight', scenes({ motion: 'flight' })],
    ['Car', scenes({ motion: 'car' })],
    ['Hand-held, 30 % ghosts', scenes({ radar: { clutter: 0.3 } })],
    ['Hand-held, 8 points, 30 % ghosts', scenes(SPARSE)],
    ['Hand-held, no strength', withoutStrength(scenes({}))],
    ['Hand-held, mount believed 80° off', withWrongMount(scenes({}))],
  ]
  return markdownTable(
    ['Scene', 'Geometric: precision', 'recall', 'Learned: precision', 'recall'],
    cases.map(([label, pairs]) => [
      label,
      ...[matchGeometric, matchLearned].flatMap((match) =>
        Object.values(scoreMatcher(match, pairs)).map((share) => `${(100 * share).toFixed(1)} %`),
      ),
    ]),
  )
}

/** In degrees, millimetres and milliseconds. */
const sizesOf = (error: number[]): number[] => [
  degrees(vec3.norm(vec3.at(error))),
  1000 * vec3.norm(vec3.at(error, 3)),
  1000 * Math.abs(error[6]!),
]

function calibrationTable(): string {
  const cases: [string, SimulationOptions][] = [
    ['Hand-held', {}],
    ['Multirotor', { motion: 'multirotor' }],
    ['Hand-held, 8 points, 30 % ghosts', SPARSE],
  ]
  const rows = cases.flatMap(([label, options]) => {
    const runs = range(RUNS).map((seed) => {
      const { events, truth } = simulate({ seed, durationS: 30, ...options })
      const [kept, setup] = [
        [...events],
        { start: startNear(truth, new Random(seed)), noise: noiseOf(truth) },
      ]
      return MATCHERS.map((matcher) =>
        sizesOf(mountDifference(truth.mount, track(kept, { ...setup, matcher }).estimate.mount)),
      )
    })
    return MATCHERS.map((matcher, m) => [
      m ? '' : label,
      matcher,
      ...range(3).map((k) => {
        const changes = runs.map((run) => run[m]![k]! - run[0]![k]!)
        const percent = (value: number) => ((100 * value) / mean(runs.map((run) => run[0]![k]!))).toFixed(0)
        const standardError = rms(changes.map((change) => change - mean(changes))) / Math.sqrt(RUNS - 1)
        return m
          ? `${mean(changes) < 0 ? '−' : '+'}${percent(Math.abs(mean(changes)))} ± ${percent(standardError)} %`
          : brief(mean(runs.map((run) => run[0]![k]!)))
      }),
    ])
  })
  return markdownTable(['Motion', 'Matcher', 'Rotation, °', 'Lever arm, mm', 'Time offset, ms'], rows)
}

async function realTable(): Promise<string> {
  const input = filterInputOf(assessEvents(await readRealBag()))!
  return markdownTable(
    ['Matcher', 'Matches used a scan', 'Rotation, °', 'Lever arm, mm', 'Time offset, ms'],
    MATCHERS.map((matcher) => {
      const { reports, estimate } = track(input.events, { ...input, matcher })
      return [
        matcher,
        mean(reports.map(({ matches }) => matches)).toFixed(1),
        ...sizesOf(mountDifference(REAL_BAG_MOUNT, estimate.mount)).map(brief),
      ]
    }),
  )
}

await fillPage('matching.md', {
  scores: scoreTable(),
  calibration: calibrationTable(),
  ...(hasTestData && { real: await realTable() }),
})
