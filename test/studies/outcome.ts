/** A result held against the truth, as plain JSON, and the figures that the studies make of many. */
import { sigmasOf } from '../../src/main/engine/calibration/estimate.ts'
import { mean, rms } from '../../src/main/engine/math/statistics.ts'
import { degrees } from '../../src/main/engine/math/units.ts'
import { POINT_STRIDE } from '../../src/main/engine/samples.ts'
import { score } from '../support/scoring.ts'
import { brief, markdownTable } from './page.ts'

const allFinite = (value) =>
  typeof value === 'number'
    ? Number.isFinite(value)
    : typeof value !== 'object' || Object.values(value ?? {}).every(allFinite)

export function outcomeOf(result, mount) {
  const { errors, statuses, inSigmas, wrong, codes } = score(result, mount)
  const faults = result.findings.filter(({ severity }) => severity === 'error')
  return {
    verdict: result.verdict,
    durationS: result.data.durationS,
    errors,
    sigmas: sigmasOf(result),
    statuses,
    /** Of the axes that the data are said to show. */
    inSigmas: inSigmas.filter((_, i) => statuses[i] === 'converged' || statuses[i] === 'weak'),
    wrong,
    codes,
    errorMessages: faults.map(({ message }) => message),
    isFinite: allFinite(result),
  }
}

/** The time offset is that of a mean scan, unless the result declares that it took the points' delay out. */
export function simulatedOutcome(result, { mountAt, radar }, events) {
  const mount = mountAt(Infinity)
  const counts = events
    .filter(({ kind }) => kind === 'scan')
    .map(({ points }) => points.length / POINT_STRIDE)
  const delayS = result.sensors?.radar.meanScanDelayS ? 0 : radar.delayPerPointS * mean(counts)
  return outcomeOf(result, { ...mount, timeOffsetS: mount.timeOffsetS - delayS })
}

export const worstSigmas = ({ inSigmas }) => Math.max(0, ...inSigmas)

/** Seven axes as lengths in degrees, millimetres and milliseconds. */
export const lengths = (axes) => [
  degrees(Math.hypot(...axes.slice(0, 3))),
  1000 * Math.hypot(...axes.slice(3, 6)),
  1000 * Math.abs(axes[6]),
]
export const lengthsOf = ({ errors }) => lengths(errors)

export function describe(run) {
  const amount = (value, i) => brief(i < 3 ? degrees(value) : 1000 * value)
  const axes = run.errors.map((error, i) => `${amount(error, i)}±${amount(run.sigmas[i], i)}`)
  return [
    run.note,
    `${run.verdict} at ${run.durationS.toFixed(0)} s`,
    run.statuses.map((status) => status[0]).join(''),
    ...axes,
    `${worstSigmas(run).toFixed(1)}σ`,
    [...new Set(run.codes)].join(','),
    run.shownFailures?.length > 0 && `showed ${run.shownFailures.join(',')}`,
  ]
    .filter(Boolean)
    .join(' ')
}

export const countOf = (runs, test) => runs.filter(test).length
export const percent = (part, whole) => `${((100 * part) / whole).toFixed(1)} %`
export const largest = (values) => values.reduce((a, b) => Math.max(a, b), 0)
const overLengths = (runs, reduce) =>
  [0, 1, 2].map((i) => brief(reduce(runs.map((run) => lengthsOf(run)[i])))).join('/')

/** Columns for a table: a heading, and the cell for a group of runs. */
export const VERDICTS = [
  'Pass/incomplete/fail',
  (runs) =>
    ['pass', 'incomplete', 'fail'].map((v) => countOf(runs, ({ verdict }) => verdict === v)).join('/'),
]
export const RMS_ERROR = ['RMS error, °/mm/ms', (runs) => overLengths(runs, rms)]
export const WORST_ERROR = ['Worst error, °/mm/ms', (runs) => overLengths(runs, largest)]
export const WORST_SIGMAS = ['Worst error/σ', (runs) => largest(runs.map(worstSigmas)).toFixed(1)]
export const WRONG = ['Wrong', (runs) => countOf(runs, ({ wrong }) => wrong > 0)]
export const WITHIN_TWO_SIGMAS = [
  'Within 2σ',
  (runs) => {
    const all = runs.flatMap(({ inSigmas }) => inSigmas)
    return all.length > 0
      ? percent(
          countOf(all, (z) => z <= 2),
          all.length,
        )
      : '–'
  },
]

export const tableOf = (heading, groups, columns) =>
  markdownTable(
    [heading, ...columns.map(([title]) => title)],
    groups.map(({ name, runs }) => [name, ...columns.map(([, cell]) => cell(runs))]),
  )
