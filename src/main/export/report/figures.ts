import { AXES, AXIS_NAMES } from '../../../shared/calibration/axes.ts'
import { mountOf, sigmasOf } from '../../../shared/calibration/estimate.ts'
import { mountDifference } from '../../../shared/calibration/Mount.ts'
import { toleranceByAxis } from '../../../shared/calibration/settings.ts'
import {
  banded,
  drawable,
  levels,
  partPlots,
  residualPlots,
  type Plot,
  type Point,
} from '../../../shared/explain/plots.ts'
import { sigmasShown } from '../../../shared/explain/uncertainty.ts'
import type { ExportSubject } from '../../../shared/formats.ts'
import { degrees } from '../../../shared/math/units.ts'
import { chart } from './chart.ts'
import type { Markup } from './markup.ts'

/** How the axis at an index of `AXES` is shown. */
export const unitOf = (axis: number): { name: string; perSi: number } =>
  axis < 3 ? { name: '°', perSi: degrees(1) } : { name: axis < 6 ? 'mm' : 'ms', perSi: 1000 }

export function evidenceFigures({ result, plots, trajectory = [] }: ExportSubject): Markup[] {
  const path: Plot = {
    title: 'Path from above',
    caption: "The filter's own estimate; it drifts over a long run.",
    xLabel: 'x (m)',
    yLabel: 'y (m)',
    series: [{ kind: 'line', points: trajectory.map(({ positionM: [x, y] }) => [x, y]) }],
    equalScales: true,
  }
  return drawable([...(plots ? residualPlots(result, plots) : []), path]).map((plot) => chart(plot, 'half'))
}

export const partFigures = ({ result, plots }: ExportSubject): Markup[] =>
  (plots ? partPlots(result, plots, unitOf) : []).map((plot) => chart(plot, 'third'))

/** Each axis over the run, relative to its final value, with its band. */
export function convergenceFigures({ result, history = [] }: ExportSubject): Markup[] {
  const steps = history.map(({ elapsedS, estimate }) => ({
    elapsedS,
    sigmas: sigmasOf(estimate),
    changes: mountDifference(mountOf(estimate), mountOf(result)),
  }))
  const tolerances = toleranceByAxis(result.tolerances)
  if (steps.length < 2) return []
  const timesS = steps.map(({ elapsedS }) => elapsedS)
  return AXES.map((axis, i) => {
    const { name, perSi } = unitOf(i)
    const tolerance = (tolerances[i] ?? 0) * perSi
    const curve = (sigmaCount: number): Point[] =>
      steps.map(({ elapsedS, changes, sigmas }) => [
        elapsedS,
        ((changes[i] ?? 0) + sigmaCount * (sigmas[i] ?? 0)) * perSi,
      ])
    const plot: Plot = {
      title: AXIS_NAMES[axis],
      xLabel: 'time (s)',
      yLabel: `from final (${name})`,
      series: [
        ...banded(curve, sigmasShown(result, result.tolerances)),
        ...levels(timesS, tolerance, -tolerance),
      ],
      yRange: [-3 * tolerance, 3 * tolerance],
    }
    return chart(plot, 'third')
  })
}
