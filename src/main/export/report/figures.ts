import { AXES, AXIS_NAMES } from '../../engine/calibration/axes.ts'
import { mountOf, sigmasOf } from '../../engine/calibration/estimate.ts'
import type { CalibrationResult, FitPlots } from '../../engine/calibration/result.ts'
import { toleranceByAxis } from '../../engine/calibration/settings.ts'
import { degrees } from '../../engine/math/units.ts'
import { mountDifference } from '../../engine/Mount.ts'
import type { ExportSubject } from '../formats.ts'
import { chart, type Chart, type Point } from './chart.ts'
import type { Markup } from './markup.ts'

/** How the axis at an index of `AXES` is shown. */
export const unitOf = (axis: number): { name: string; perSi: number } =>
  axis < 3 ? { name: '°', perSi: degrees(1) } : { name: axis < 6 ? 'mm' : 'ms', perSi: 1000 }

export function evidenceFigures({ result, plots, trajectory = [] }: ExportSubject): Markup[] {
  const path: Chart = {
    title: 'Path from above',
    caption: "The filter's own estimate; it drifts over a long run.",
    xLabel: 'x (m)',
    yLabel: 'y (m)',
    series: [{ kind: 'line', points: trajectory.map(({ positionM: [x, y] }) => [x, y]) }],
    equalScales: true,
  }
  return drawn([...(plots ? fitCharts(result, plots) : []), path])
}

function fitCharts(result: CalibrationResult, { residuals, histogram, timing }: FitPlots): Chart[] {
  const { binWidthMps, firstCentreMps, counts } = histogram
  const edge = (bin: number): number => firstCentreMps + (bin - 0.5) * binWidthMps
  // Far from zero the offset would leave no room for the digits that matter.
  const wholeS = Math.round(result.timeOffset.s / 10) * 10
  const offsetMs = (offsetS: number): number => 1000 * (offsetS - wholeS)
  const worstMisfit = Math.max(0, ...timing.map(({ misfitMps }) => misfitMps))
  return [
    {
      title: 'Doppler residual',
      caption: 'Lower at rest; it should stay level while the rig moves.',
      xLabel: 'time (s)',
      yLabel: 'RMS (m/s)',
      series: [{ kind: 'line', points: residuals.map(({ timeS, rmsMps }) => [timeS, rmsMps]) }],
      yRange: [0, 1.2 * Math.max(0, ...residuals.map(({ rmsMps }) => rmsMps))],
    },
    {
      title: 'Points that fit a still scene',
      caption: 'The rest are ghosts or things that moved, and were left out.',
      xLabel: 'time (s)',
      yLabel: 'share (%)',
      series: [
        { kind: 'line', points: residuals.map(({ timeS, inlierFraction }) => [timeS, 100 * inlierFraction]) },
      ],
      yRange: [0, 100],
    },
    {
      title: 'Spread of the residuals',
      caption: 'It should be one hump, centred on zero.',
      xLabel: 'residual (m/s)',
      yLabel: 'points',
      series: [
        {
          kind: 'area',
          points: counts.flatMap((count, bin): Point[] => [
            [edge(bin), 0],
            [edge(bin), count],
            [edge(bin + 1), count],
            [edge(bin + 1), 0],
          ]),
        },
      ],
    },
    {
      title: 'Timing',
      caption: 'One sharp valley means a clear offset. The dashed line is the result.',
      xLabel: wholeS ? `time offset (ms, from ${wholeS} s)` : 'time offset (ms)',
      yLabel: 'misfit (m/s)',
      series: [
        { kind: 'line', points: timing.map(({ offsetS, misfitMps }) => [offsetMs(offsetS), misfitMps]) },
        { kind: 'dashed', points: [0, worstMisfit].map((y) => [offsetMs(result.timeOffset.s), y]) },
      ],
    },
  ]
}

/** Each axis over the run, relative to its final value, with its ±2σ band. */
export function convergenceFigures({ result, history = [] }: ExportSubject): Markup[] {
  const steps = history.map(({ elapsedS, estimate }) => ({
    elapsedS,
    sigmas: sigmasOf(estimate),
    changes: mountDifference(mountOf(estimate), mountOf(result)),
  }))
  const tolerances = toleranceByAxis(result.tolerances)
  return drawn(
    AXES.map((axis, i) => {
      const { name, perSi } = unitOf(i)
      const tolerance = (tolerances[i] ?? 0) * perSi
      const curve = (sigmaCount: number): Point[] =>
        steps.map(({ elapsedS, changes, sigmas }) => [
          elapsedS,
          ((changes[i] ?? 0) + sigmaCount * (sigmas[i] ?? 0)) * perSi,
        ])
      const level = (y: number): Point[] => [steps[0], steps.at(-1)].map((step) => [step?.elapsedS ?? 0, y])
      return {
        title: AXIS_NAMES[axis],
        xLabel: 'time (s)',
        yLabel: `from final (${name})`,
        series: [
          { kind: 'area', points: [...curve(2), ...curve(-2).reverse()] },
          { kind: 'dashed', points: level(tolerance) },
          { kind: 'dashed', points: level(-tolerance) },
          { kind: 'line', points: curve(0) },
        ],
        yRange: [-3 * tolerance, 3 * tolerance],
      }
    }),
  )
}

/** Those whose first series has something to show. */
const drawn = (charts: Chart[]): Markup[] =>
  charts.filter(({ series }) => (series[0]?.points.length ?? 0) > 1).map(chart)
