import { Calibrator } from '../../../src/main/engine/calibration/Calibrator.ts'
import { DEFAULT_TOLERANCES } from '../../../src/main/engine/calibration/settings.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import {
  countOf,
  simulatedOutcome,
  tableOf,
  VERDICTS,
  WITHIN_TWO_SIGMAS,
  WORST_SIGMAS,
  worstSigmas,
  WRONG,
} from '../outcome.ts'
import { FLAWS } from './flaws.ts'

/** Each as many times in twenty as it is to be drawn. */
const MOTIONS = Object.entries({
  handheld: 9,
  walk: 3,
  multirotor: 2,
  flight: 2,
  car: 1,
  'one-axis': 1,
  'no-turning': 1,
  rail: 1,
}).flatMap(([motion, times]) => Array(times).fill(motion))
const SNAPSHOT_EVERY_S = 0.2

/** A sound rig with flawed sensors, and a user's tolerances. */
export function mixture(seed) {
  const random = new Random(seed + 1e7)
  const sometimes = (share, value, otherwise = 0) => (random.uniform() < share ? value : otherwise)
  const between = (low, high) => low * (high / low) ** random.uniform()
  const sensors = {
    radar: {
      points: Math.round(between(12, 80)),
      clutter: random.uniform(0, 0.3),
      noiseInSines: sometimes(0.7, true, false),
      flat: sometimes(0.08, true, false),
      oneSided: sometimes(0.3, random.uniform(0.5, 1)),
      movers: sometimes(0.15, random.uniform(0, 0.5)),
      floorEchoes: sometimes(0.4, random.uniform(0, 0.3)),
      dopplerScaleError: sometimes(0.3, random.uniform(-0.03, 0.03)),
      pointsSwing: random.uniform(0, 0.5),
    },
    imu: { scaleError: sometimes(0.4, random.uniform(0, 0.03)) },
  }
  for (const { sensor, key, size, isPositive } of FLAWS)
    sensors[sensor][key] = sometimes(0.4, random.uniform(isPositive ? 0 : -size, size))
  const restS = sometimes(0.3, random.uniform(1, 8))
  return {
    seed,
    motion: MOTIONS[random.index(MOTIONS.length)],
    scene: sometimes(0.6, 'low', 'even'),
    restS,
    durationS: restS + random.uniform(15, 45),
    vigour: between(0.6, 1.4),
    ...sensors,
    tolerances: Object.fromEntries(
      Object.entries(DEFAULT_TOLERANCES).map(([key, value]) => [key, value * between(0.5, 3)]),
    ),
  }
}

/** An even seed is watched live, and ends the moment that it shows `pass`. */
function run(seed) {
  const setup = mixture(seed)
  const isWatched = seed % 2 === 0
  const { events, truth } = simulate(setup)
  const calibrator = new Calibrator({ tolerances: setup.tolerances })
  const [taken, shown] = [[], new Set()]
  let dueS = SNAPSHOT_EVERY_S
  for (const event of events) {
    calibrator.push(event)
    taken.push(event)
    if (!isWatched || event.kind !== 'imu' || event.timeS < dueS) continue
    dueS += SNAPSHOT_EVERY_S
    const { verdict, findings } = calibrator.snapshot()
    if (verdict === 'pass') break
    if (verdict === 'fail')
      for (const { code, severity } of findings) if (severity === 'error') shown.add(code)
  }
  return {
    ...simulatedOutcome(calibrator.finish().result, truth, taken),
    setup,
    isWatched,
    shownFailures: [...shown],
    note: `${setup.motion}${setup.radar.flat ? ', flat' : ''}:`,
  }
}

export const mixtures = {
  count: 2000,
  cases: () => [{ name: 'all', run }],
  table([{ runs }]) {
    const groups = [
      { name: 'To the end', runs: runs.filter(({ isWatched }) => !isWatched) },
      { name: 'To the first `pass`', runs: runs.filter(({ isWatched }) => isWatched) },
      { name: `All ${runs.length}`, runs },
    ]
    return tableOf('Runs', groups, [
      VERDICTS,
      ['Wrong passes', (some) => countOf(some, ({ verdict, wrong }) => verdict === 'pass' && wrong > 0)],
      WRONG,
      WITHIN_TWO_SIGMAS,
      WORST_SIGMAS,
      ['Over 5σ', (some) => countOf(some, (one) => worstSigmas(one) > 5)],
      ['Showed `fail` on the way', (some) => countOf(some, ({ shownFailures }) => shownFailures.length > 0)],
    ])
  },
}
