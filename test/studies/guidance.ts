// Time to pass when following the guidance, beside a fixed routine and aimless motion. See docs/guidance.md.
// npm run study:guidance -- [--mounts 50] [--first-seed 1] [--platform NAME] [--radar typical|poor] [--write]
// Runs that went wrong are listed on standard error; --verbose lists all.
import { parseArgs } from 'node:util'
import {
  DEFAULT_TOLERANCES,
  PLATFORMS,
  toleranceByAxis,
  type Platform,
} from '../../src/main/engine/calibration/settings.ts'
import { REPERTOIRES } from '../../src/main/engine/guidance/manoeuvres.ts'
import { mountOf } from '../../src/main/engine/calibration/estimate.ts'
import type { CalibrationResult } from '../../src/main/engine/calibration/result.ts'
import { Random } from '../../src/main/engine/math/Random.ts'
import { mean, median, rms } from '../../src/main/engine/math/statistics.ts'
import { mountDifference } from '../../src/main/engine/Mount.ts'
import type { PracticeRig } from '../../src/main/engine/simulation/PracticeRig.ts'
import { wander, wanderAtRate } from '../../src/main/engine/simulation/signals.ts'
import { CONTROLS } from '../../src/main/engine/simulation/steering.ts'
import { guidedRun, STEP_S, type Run, type RunOptions } from '../support/guidedRun.ts'
import { fillPage, markdownTable } from './page.ts'

const LIMIT_S = 90
const RADARS = { typical: {}, poor: { points: 8, clutter: 0.3 } }
/** The time a guided operator spends on an instruction beyond its length: reacting and changing over. */
const CHANGE_OVER_S = { handheld: 1.5, multirotor: 2.5, ground: 2.5 }

/** The guide's own manoeuvres, in their order, each for as long as the guide would ask. */
const routine = (platform: Platform) => (rig: PracticeRig) => {
  const { manoeuvres, turnS } = REPERTOIRES[platform]
  const eachS = turnS + CHANGE_OVER_S[platform]
  for (let i = 0; i * eachS < LIMIT_S; i++)
    rig.operator.attempt(manoeuvres[i % manoeuvres.length]!, STEP_S + i * eachS)
}

/** Every control at once, at random, each as lively as it is over the manoeuvres and at their frequencies. */
const aimless = (platform: Platform, seed: number) => (rig: PracticeRig) => {
  const random = new Random(seed + 1e6)
  const { manoeuvres } = REPERTOIRES[platform]
  const signals = CONTROLS[platform].map((control) => {
    const swings = manoeuvres.map(({ swings, periodS }) => {
      const { amplitude = 0, cycles = 1, mean = 0 } = swings[control] ?? {}
      return { size: amplitude * Math.SQRT1_2, hz: cycles / periodS, mean }
    })
    const rate = rms(swings.map(({ size, hz }) => 2 * Math.PI * hz * size))
    const size = rms(swings.map((swing) => swing.size))
    const centreHz = rate / size / (2 * Math.PI)
    const band = [centreHz / 1.6, centreHz * 1.3] as const
    // A vehicle's controls are rates already.
    const signal = platform === 'ground' ? wander(random, size, band) : wanderAtRate(random, rate, band)
    const level = mean(swings.map((swing) => swing.mean))
    return [control, (timeS: number) => level + signal(timeS)] as const
  })
  const byControl = Object.fromEntries(signals)
  rig.operator.begin((control, timeS) => byControl[control]!(timeS), STEP_S)
}

function strategies(platform: Platform, seed: number): Record<string, Partial<RunOptions>> {
  // No driving reveals these, so all strategies have them from the start.
  const measured: RunOptions['measured'] = platform === 'ground' ? ['zM', 'rollDeg', 'pitchDeg'] : []
  return {
    guided: { measured },
    routine: { measured, unguided: routine(platform) },
    aimless: { measured, unguided: aimless(platform, seed) },
    ...(platform === 'ground' ? { 'guided, measuring when asked': {} } : {}),
  }
}

/** The largest error of the seven axes of a result that passed, as a share of its tolerance. */
function worstError(result: CalibrationResult | null, { truth }: PracticeRig): number {
  if (result?.verdict !== 'pass') return 0
  const errors = mountDifference(truth.mount, mountOf(result))
  return Math.max(
    ...toleranceByAxis(DEFAULT_TOLERANCES).map((tolerance, i) => Math.abs(errors[i]!) / tolerance),
  )
}

const COLUMNS = ['Platform', 'Motion', 'To pass, s', 'To stop, s', 'Wrong', 'Unfinished', 'Showed `fail`']

function summary(runs: Run[]): (string | number)[] {
  const medianS = (key: 'atPass' | 'atStop') => {
    const timeS = median(runs.map((run) => run[key]?.data.durationS ?? 2 * LIMIT_S))
    return timeS > LIMIT_S ? `>${LIMIT_S}` : timeS.toFixed(0)
  }
  return [
    medianS('atPass'),
    medianS('atStop'),
    runs.filter(({ atPass, atStop, rig }) => [atPass, atStop].some((result) => worstError(result, rig) > 1))
      .length,
    runs.filter(({ atStop }) => atStop?.verdict !== 'pass').length,
    runs.filter(({ failures }) => failures.length > 0).length,
  ]
}

function tellOf(label: string, { rig, atPass, atStop, failures, told }: Run, always = false): void {
  const errors = [atPass, atStop].map((result) => worstError(result, rig))
  if (!always && Math.max(...errors) <= 1 && failures.length === 0 && atStop?.verdict === 'pass') return
  const [first, last] = [atPass, atStop].map((result, i) =>
    result
      ? `${result.verdict} at ${result.data.durationS.toFixed(1)} s (error ${errors[i]!.toFixed(2)})`
      : 'never',
  )
  console.error(`${label}: first ${first}, stop ${last}`, ...failures, ...told)
}

const { values } = parseArgs({
  options: {
    mounts: { type: 'string', default: '50' },
    'first-seed': { type: 'string', default: '1' },
    platform: { type: 'string', multiple: true, default: [...PLATFORMS] },
    radar: { type: 'string', multiple: true, default: ['typical'] },
    write: { type: 'boolean' },
    verbose: { type: 'boolean' },
  },
})
for (const radar of values.radar as (keyof typeof RADARS)[]) {
  const rows: (string | number)[][] = []
  for (const platform of values.platform as Platform[]) {
    for (const name of Object.keys(strategies(platform, 0))) {
      const runs = Array.from({ length: Number(values.mounts) }, (_, i) => {
        const seed = Number(values['first-seed']) + i
        const run = guidedRun({
          platform,
          seed,
          radar: RADARS[radar],
          limitS: LIMIT_S,
          settings: { platform },
          ...strategies(platform, seed)[name],
        })
        tellOf(`${radar} ${platform} ${name}, seed ${seed}`, run, values.verbose)
        return run
      })
      rows.push([platform, name, ...summary(runs)])
    }
  }
  const results = `${values.mounts} mounts a row, from seed ${values['first-seed']}, with the ${radar} radar.\n\n${markdownTable(COLUMNS, rows)}`
  if (values.write) await fillPage('guidance.md', { results })
  else console.log(`${radar} radar: ${results}\n`)
}
