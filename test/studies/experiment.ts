// The paper's experiment, into docs/experiment.md and its plots. npm run study:experiment
import type { MatcherName } from '../../src/main/engine/calibration/settings.ts'
import type { Accuracy } from '../../src/main/engine/evaluation/accuracy.ts'
import { evaluate } from '../../src/main/engine/evaluation/evaluate.ts'
import { filterInputOf } from '../../src/main/engine/evaluation/filterInput.ts'
import { VARIANTS } from '../../src/main/engine/filter/variants.ts'
import { Random } from '../../src/main/engine/math/Random.ts'
import { mean, median, spread } from '../../src/main/engine/math/statistics.ts'
import { radians } from '../../src/main/engine/math/units.ts'
import { scale, UNIT_AXES, ZERO } from '../../src/main/engine/math/vec3.ts'
import { flight } from '../support/flights.ts'
import { assessEvents, readRealBag, REAL_BAG_MOUNT } from '../support/realBag.ts'
import { hasTestData } from '../support/testData.ts'
import { PAPER_DOPPLER_ONLY, PAPER_FLIGHTS, PAPER_STARTS } from './experiment/paper.ts'
import { plot, type Panel } from './experiment/plots.ts'
import { filterAlone, PIPELINE, type Method, type Run, type Sequence } from './experiment/runs.ts'
import { brief, fillPage, markdownTable, writeImage } from './page.ts'

const ANGLES_DEG = [0, 10, 80, 100, 120, 180]
const MODES: [label: string, matcher: MatcherName][] = [
  ['Doppler only', 'none'],
  ['With matches', 'learned'],
]
const FILTERS = Object.values(VARIANTS).map((variant) => filterAlone(variant))
const METHODS = [...FILTERS, PIPELINE]
const LABELS = METHODS.map(({ label }) => label)

const flights: Sequence[] = PAPER_FLIGHTS.map(({ lengthM }, i) => flight(i + 1, lengthM))
/** The paper starts wrongly on its five short flights only. */
const shortFlights = flights.slice(0, 5)

/** By angle, then by method. */
type Sweep = Run[][][]

/** Each sequence is turned about the IMU's three axes and random ones of its own; for the slow pipeline, about one. */
function sweep(sequences: Sequence[], randomAxes: number, matcher: MatcherName): Sweep {
  const random = new Random(1)
  const starts = sequences.map((sequence) => ({
    sequence,
    axes: [...UNIT_AXES, ...Array.from({ length: randomAxes }, () => random.direction())],
  }))
  return ANGLES_DEG.map((angle) => {
    console.error(`${sequences.length} sequence(s), matcher ${matcher}, ${angle}°`)
    return METHODS.map((method) =>
      starts.flatMap(({ sequence, axes }) =>
        (angle && method !== PIPELINE ? axes : axes.slice(-1)).map((axis) =>
          method.run(sequence, scale(axis, radians(angle)), matcher),
        ),
      ),
    )
  })
}

const countOf = (runs: Run[], outcome: string) =>
  runs.filter(({ convergence }) => convergence === outcome).length
const outcomes = (runs: Run[]) =>
  ['converged', 'partial', 'fail'].map((outcome) => countOf(runs, outcome)).join('/')
const figures = (runs: Run[], name: keyof Accuracy) =>
  runs.map(({ accuracy }) => accuracy?.[name] ?? Infinity)

const medianOf = (runs: Run[], name: keyof Accuracy) => brief(median(figures(runs, name)))

/** Each angle has a row of ours, and one of the paper's where it has that angle. */
function besideThePaper(byAngle: Sweep): string {
  const cell = (runs: Run[]) =>
    `${outcomes(runs)}; ${medianOf(runs, 'translationRmseM')}; ${medianOf(runs, 'poseAnees')}`
  const rows = byAngle.flatMap((byMethod, i) => {
    const paper = PAPER_STARTS[ANGLES_DEG[i]!]
    const theirs = paper?.outcomes.map(
      (counts, m) => `${counts}; ${paper.translationRmseM[m]}; ${paper.poseAnees[m]}`,
    )
    return [[`${ANGLES_DEG[i]}°`, ...byMethod.map(cell)], ...(theirs ? [['Paper', ...theirs, '']] : [])]
  })
  return markdownTable(['Start', ...LABELS], rows)
}

function rightStartTables(): Record<string, string> {
  const runAll = (method: Method, matcher: MatcherName) =>
    flights.map((one) => method.run(one, ZERO, matcher))
  const methods = [
    ...METHODS,
    filterAlone({ ...VARIANTS.eqf, label: 'EqF, raw bearings', rawBearings: true }),
  ]
  const results = methods.map((method) => runAll(method, 'none'))
  const eqf = LABELS.indexOf('EqF')
  const [alone, matched] = [results[eqf]!, runAll(METHODS[eqf]!, 'learned')].map((runs) =>
    runs.map(({ accuracy }) => accuracy!),
  )
  const beside = (ours: number | null, theirs?: number) => `${brief(ours!)} (${theirs ?? '–'})`
  return {
    flights: markdownTable(
      ['Like', 'APE, m', 'APE, °', 'Yaw drift, °/m', 'Drift, %', 'Drift with matches, %', 'ANEES'],
      PAPER_FLIGHTS.map(({ name, drift }, i) => [
        `${name}, ${brief(alone![i]!.lengthM)} m`,
        ...(['translationRmseM', 'rotationRmseDeg', 'yawDriftDegPerM'] as const).map((key) =>
          beside(alone![i]![key], PAPER_DOPPLER_ONLY[key][i]),
        ),
        beside(alone![i]!.positionDriftPercent, drift[0]),
        beside(matched![i]!.positionDriftPercent, drift[1]),
        brief(alone![i]!.poseAnees),
      ]),
    ),
    methods: markdownTable(
      ['Method', 'Drift, %', 'ANEES', 'Mount error, °'],
      results.map((runs, i) => [
        methods[i]!.label,
        ...[
          figures(runs, 'positionDriftPercent'),
          figures(runs, 'poseAnees'),
          runs.map(({ errorDeg }) => errorDeg),
        ].map((values) => brief(mean(values))),
      ]),
    ),
  }
}

/** The paper does not say how uncertain its filters were told the mount was. */
function priorTable(): string {
  const rows = [5, 20, 80].map((sigmaDeg) => [
    `${sigmaDeg}°`,
    ...Object.values(VARIANTS).map((variant) => {
      const method = filterAlone(variant, radians(sigmaDeg))
      return outcomes(
        shortFlights.flatMap((one) =>
          UNIT_AXES.map((axis) => method.run(one, scale(axis, radians(80)), 'none')),
        ),
      )
    }),
  ])
  return markdownTable(['Sigma', ...FILTERS.map(({ label }) => label)], rows)
}

const basinPanel = (title: string, byAngle: Sweep): Panel => ({
  title,
  markers: true,
  x: { name: 'Start error, °', max: 180, interval: 30 },
  y: { name: 'Runs that converge, %', min: 0, max: 100 },
  lines: LABELS.map((label, m) => [
    label,
    byAngle.map((byMethod, i) => [
      ANGLES_DEG[i]!,
      (100 * countOf(byMethod[m]!, 'converged')) / byMethod[m]!.length,
    ]),
  ]),
})

/** The case of the paper's first figure: 80° about y, with matches. */
const from80 = (sequence: Sequence) =>
  Object.values(VARIANTS).map((variant) => ({
    label: variant.label,
    ...evaluate(sequence, { variant, matcher: 'learned', startErrorRad: [0, radians(80), 0] }),
  }))

const errorPanel = (title: string, sequence: Sequence): Panel => ({
  title,
  x: { name: 'Time, s' },
  y: { name: 'Mount error, °', min: 0 },
  lines: from80(sequence).map(({ label, odometry, angleErrorsDeg }) => [
    label,
    [
      ...spread(
        odometry.poses.map(({ timeS }, i) => [timeS - sequence.start.timeS, angleErrorsDeg[i]!]),
        200,
      ),
    ],
  ]),
})

function pathPanel(title: string, sequence: Sequence): Panel {
  const runs = from80(sequence).map(({ label, odometry }) => ({ label, poses: spread(odometry.poses, 150) }))
  const truth = runs[0]!.poses.map(({ timeS }) => sequence.truth!(timeS)!.p.slice(0, 2))
  const [xs, ys] = [0, 1].map((axis) => truth.map((point) => point[axis]!))
  const sizeM = 2 * Math.ceil(Math.max(...[xs!, ys!].map((v) => Math.max(...v) - Math.min(...v))) / 2) + 4
  const limits = (values: number[]) => {
    const min = Math.round((Math.min(...values) + Math.max(...values) - sizeM) / 2)
    return { min, max: min + sizeM, interval: sizeM / 2 }
  }
  return {
    title,
    x: { name: 'x, m', ...limits(xs!) },
    y: { name: 'y, m', ...limits(ys!) },
    lines: [
      ['Truth', truth],
      ...runs.map(({ label, poses }): Panel['lines'][0] => [
        label,
        poses.map(({ positionM }) => positionM.slice(0, 2)),
      ]),
    ],
  }
}

async function realBag(): Promise<Sequence> {
  const recorded = await readRealBag()
  const input = filterInputOf(assessEvents(recorded))!
  return { ...input, recorded, start: { ...input.start, mount: REAL_BAG_MOUNT } }
}

const overconfidence = (sweeps: Sweep[]): (string | number)[] =>
  METHODS.map((_, m) => {
    const runs = sweeps.flat().flatMap((byMethod) => byMethod[m]!)
    return `${runs.filter(({ overconfident }) => overconfident).length} of ${runs.length}`
  })

const simulated = MODES.map(([, matcher]) => sweep(shortFlights, 2, matcher))
await fillPage('experiment.md', {
  ...rightStartTables(),
  outcomes: besideThePaper(simulated[1]!),
  prior: priorTable(),
})

if (hasTestData) {
  const bag = await realBag()
  const real = sweep([bag], 5, 'none')
  const cell = (runs: Run[]) => `${outcomes(runs)}; ${brief(median(runs.map(({ errorDeg }) => errorDeg)))}°`
  await fillPage('experiment.md', {
    real: markdownTable(
      ['Start', ...LABELS],
      real.map((byMethod, i) => [`${ANGLES_DEG[i]}°`, ...byMethod.map(cell)]),
    ),
    overconfidence: markdownTable(
      ['', ...LABELS],
      [
        ['Simulated flights', ...overconfidence(simulated)],
        ['Real recording', ...overconfidence([real])],
      ],
    ),
  })
  writeImage(
    'experiment-basin.svg',
    plot([
      ...MODES.map(([label], i) => basinPanel(`Flights: ${label}`, simulated[i]!)),
      basinPanel('Real recording: Doppler only', real),
    ]),
  )
  writeImage(
    'experiment-80.svg',
    plot([
      pathPanel('20 m flight, from above', flights[1]!),
      errorPanel('20 m flight', flights[1]!),
      errorPanel('Real recording', bag),
    ]),
  )
}
