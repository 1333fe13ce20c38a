import { mountOf, sigmasOf } from '../../shared/calibration/estimate.ts'
import { mountDifference } from '../../shared/calibration/Mount.ts'
import type { MountEstimate } from '../../shared/calibration/result.ts'
import { toleranceByAxis, type Tolerances } from '../../shared/calibration/settings.ts'
import { sigmasShown } from '../../shared/explain/uncertainty.ts'
import { clamp, spread } from '../../shared/math/statistics.ts'
import type { HistoryPoint } from '../../shared/run.ts'
import { guideLines } from '../display/charts.ts'
import type { Palette } from '../display/palette.ts'
import { SHOWN_AXES } from '../display/quantities.ts'

/** About one to a pixel. */
const MAX_POINTS = 240
/** Each plot reaches this many tolerances either way. */
const REACH = 2.5

export interface Convergence {
  history: readonly HistoryPoint[]
  /** What the plots are centred on. */
  centre: MountEstimate
  tolerances: Tolerances
  startS: number
  endS: number
  cursorS?: number
}

/** Seven plots, one under the other: each axis with its band, in units of its tolerance. */
export function convergenceChart(
  { history, centre, tolerances, startS, endS, cursorS }: Convergence,
  palette: Palette,
) {
  const limits = toleranceByAxis(tolerances)
  const band = sigmasShown(centre, tolerances)
  const mount = mountOf(centre)
  const shown = history.filter(({ elapsedS }) => elapsedS >= startS)
  const points = [...spread(shown.slice(0, -1), MAX_POINTS), ...shown.slice(-1)].map(
    ({ elapsedS, started, estimate }) => ({
      elapsedS,
      started,
      offsets: mountDifference(mountOf(estimate), mount),
      sigmas: sigmasOf(estimate),
    }),
  )
  const rowPercent = 100 / SHOWN_AXES.length

  return {
    grid: SHOWN_AXES.map(({ index }) => ({
      show: true,
      borderWidth: 0,
      backgroundColor: palette.raised,
      outerBoundsMode: 'none',
      left: 0,
      right: 0,
      top: `${(index + 0.05) * rowPercent}%`,
      height: `${0.9 * rowPercent}%`,
    })),
    xAxis: SHOWN_AXES.map(({ index }) => ({
      gridIndex: index,
      show: false,
      type: 'value',
      min: startS,
      max: endS,
    })),
    yAxis: SHOWN_AXES.map(({ index }) => ({ gridIndex: index, show: false, min: -REACH, max: REACH })),
    series: SHOWN_AXES.flatMap(({ index }) => {
      const curve = (sigmasAway: number) =>
        points.map(({ elapsedS, started, offsets, sigmas }) => {
          // Until there is an estimate, it could be anywhere.
          if (!started) return [elapsedS, sigmasAway === 0 ? null : Math.sign(sigmasAway) * REACH]
          const value = ((offsets[index] ?? 0) + sigmasAway * (sigmas[index] ?? 0)) / (limits[index] ?? 1)
          return [elapsedS, clamp(value, -REACH, REACH)]
        })
      const plot = { type: 'line', xAxisIndex: index, yAxisIndex: index, showSymbol: false, silent: true }
      const cursor =
        cursorS === undefined ? [] : [{ xAxis: cursorS, lineStyle: { color: palette.text, type: 'solid' } }]
      return [
        // Out along the upper edge and back along the lower: the area under such a line is the band alone.
        {
          ...plot,
          data: [...curve(band), ...curve(-band).reverse()],
          lineStyle: { width: 0 },
          areaStyle: { color: palette.accent, opacity: 0.25 },
        },
        {
          ...plot,
          data: curve(0),
          lineStyle: { color: palette.accent, width: 1.5 },
          markLine: guideLines(palette.edge, [{ yAxis: 1 }, { yAxis: -1 }, ...cursor]),
        },
      ]
    }),
  }
}
