// How right the calibration is, and how honest its sigmas. Writes its tables into docs/accuracy.md.
// npm run study:accuracy -- [--share 0.1] (a tenth of the runs; prints only)
import { parseArgs } from 'node:util'
import { calibrate } from '../../src/main/engine/calibration/Calibrator.ts'
import { sigmasOf } from '../../src/main/engine/calibration/estimate.ts'
import { Random } from '../../src/main/engine/math/Random.ts'
import { toRollPitchYaw } from '../../src/main/engine/math/rotation.ts'
import { mean, range, rms, sum } from '../../src/main/engine/math/statistics.ts'
import { degrees } from '../../src/main/engine/math/units.ts'
import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { readEvents, REAL_BAG, REAL_BAG_MOUNT, RISCALIB_BAG, RISCALIB_MOUNT } from '../support/realBag.ts'
import { score } from '../support/scoring.ts'
import { hasTestData } from '../support/testData.ts'
import { brief, fillPage, markdownTable } from './page.ts'

const measured = ({ rotation, translationM }) => {
  const [rollDeg, pitchDeg] = toRollPitchYaw(rotation).map(degrees)
  return { given: { zM: translationM[2], rollDeg, pitchDeg } }
}

/** Name, runs, simulation, and the settings for a true mount. */
const FULL_MOTION = [
  ['Hand-held', 200, {}],
  ['Hand-held, 10 s', 30, { durationS: 10 }],
  ['Hand-held, 30 % clutter', 20, { radar: { clutter: 0.3 } }],
  ['Hand-held, 8 points', 20, { radar: { points: 8 } }],
  ['Hand-held, a person takes 60 % of the points', 20, { radar: { movers: 0.6 } }],
  ['Hand-held, Doppler steps of 0.49 m/s', 20, { radar: { dopplerStepMps: 0.49 } }],
  ['Hand-held, IMU scale errors of 1 %', 20, { imu: { scaleError: 0.01 } }],
  ['Gentle multirotor', 30, { motion: 'multirotor' }],
  [
    'Gentle multirotor, 30 % clutter, 8 points',
    30,
    { motion: 'multirotor', radar: { points: 8, clutter: 0.3 } },
  ],
  ['Car; height, roll and pitch given', 20, { motion: 'car' }, measured],
]
const DEGENERATE = ['still', 'rail', 'no-turning', 'one-axis', 'car'].map((motion) => [
  motion,
  20,
  { motion },
])
const SLIPS = [
  ['1° at 30 s', 10, { slip: { timeS: 30, angleDeg: 1 } }],
  ['2° at 30 s', 10, { slip: { timeS: 30, angleDeg: 2 } }],
  ['3° at 30 s', 10, { slip: { timeS: 30, angleDeg: 3 } }],
  ['3° at 55 s', 10, { slip: { timeS: 55, angleDeg: 3 } }],
  ['30° at 45 s', 10, { slip: { timeS: 45, angleDeg: 30 } }],
  ['5 cm at 30 s', 10, { slip: { timeS: 30, angleDeg: 0, distanceM: 0.05 } }],
]

const share = Number(parseArgs({ options: { share: { type: 'string', default: '1' } } }).values.share)
const everyRun = []

function runsOf([name, count, options, settings = () => ({})]) {
  process.stderr.write(`${name}\n`)
  const runs = range(Math.ceil(count * share)).map(() => {
    const seed = 1000 + everyRun.length
    const { events, truth } = simulate({
      seed,
      mount: { timeOffsetS: new Random(seed).uniform(-0.5, 0.5) },
      ...options,
    })
    const { result } = calibrate(events, settings(truth.mount))
    const run = { result, ...score(result, truth.mountAt(Infinity)) }
    everyRun.push(run)
    return run
  })
  return { name, runs, having: (test) => runs.filter(test).length }
}

const verdicts = ({ having }) =>
  ['pass', 'incomplete', 'fail'].map((v) => having(({ result }) => result.verdict === v)).join(' / ')
const wrongPasses = (runs) =>
  runs.filter(({ result, wrong }) => result.verdict === 'pass' && wrong > 0).length
const VERDICTS = 'Pass / incomplete / fail'

const accuracy = markdownTable(
  [
    'Case',
    VERDICTS,
    'Rotation, °',
    'Lever arm, mm',
    'Offset, ms',
    'Mean (error/σ)²',
    'Worst error/σ',
    'Wrong passes',
  ],
  FULL_MOTION.map(runsOf).map((group) => {
    const { name, runs } = group
    const inSigmas = runs.flatMap((run) => run.inSigmas.filter((_, i) => run.statuses[i] !== 'given'))
    const errors = [
      ['angleDeg', 1],
      ['distanceM', 1000],
      ['delayS', 1000],
    ].map(([key, unit]) => brief(unit * rms(runs.map((run) => run[key]))))
    return [
      name,
      verdicts(group),
      ...errors,
      mean(inSigmas.map((z) => z * z)).toFixed(2),
      Math.max(...inSigmas).toFixed(1),
      wrongPasses(runs),
    ]
  }),
)

const degenerate = markdownTable(
  ['Motion', VERDICTS, 'rx', 'ry', 'rz', 'tx', 'ty', 'tz', 'offset', 'Converged but wrong'],
  DEGENERATE.map(runsOf).map((group) => [
    group.name,
    verdicts(group),
    ...range(7).map((i) => group.having(({ statuses }) => statuses[i] === 'converged')),
    sum(group.runs.map(({ wrong }) => wrong)),
  ]),
)

const slips = markdownTable(
  ['Slip', VERDICTS, '`mount-slip`', 'Wrong passes'],
  SLIPS.map(runsOf).map((group) => [
    group.name,
    verdicts(group),
    group.having(({ codes }) => codes.includes('mount-slip')),
    wrongPasses(group.runs),
  ]),
)

const passed = everyRun.filter(({ result }) => result.verdict === 'pass').length
const total = `Of all ${everyRun.length} simulated runs, ${passed} passed, and ${wrongPasses(everyRun)} of those had a \`converged\` axis outside its tolerance.`
const sections = { accuracy, degenerate, slips, total }

if (hasTestData) {
  const rows = []
  for (const [name, path, truth] of [
    ['TI hand-held (real)', REAL_BAG, REAL_BAG_MOUNT],
    ['RIs-Calib (simulated)', RISCALIB_BAG, RISCALIB_MOUNT],
  ]) {
    const { result } = calibrate(await readEvents({ path }))
    const { angleDeg, distanceM, delayS } = score(result, truth)
    const sigmas = sigmasOf(result)
    const stated = [
      degrees(Math.hypot(...sigmas.slice(0, 3))),
      1000 * Math.hypot(...sigmas.slice(3, 6)),
      1000 * sigmas[6],
    ]
    rows.push([
      name,
      result.verdict,
      ...[angleDeg, 1000 * distanceM, 1000 * delayS].map(
        (error, i) => `${brief(error)} (${brief(stated[i])})`,
      ),
    ])
  }
  sections.recordings = markdownTable(
    ['Recording', 'Verdict', 'Rotation, °', 'Lever arm, mm', 'Offset, ms'],
    rows,
  )
}

if (share === 1) await fillPage('accuracy.md', sections)
else console.log(Object.values(sections).join('\n\n'))
