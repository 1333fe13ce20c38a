import type { CustomSeriesRenderItemAPI } from 'echarts'
import { sigmasOf, statusesOf } from '../../shared/calibration/estimate.ts'
import { SIGMAS_TO_CONVERGE, toleranceByAxis, type Tolerances } from '../../shared/calibration/settings.ts'
import { changeByAxis } from '../../shared/figures.ts'
import type { DriftSeries } from '../../shared/session.ts'
import { guideLines, plotArea, tooltip, valueAxis } from '../display/charts.ts'
import { day, signed, timeOfDay } from '../display/format.ts'
import { AXIS_COLOURS, type Palette } from '../display/palette.ts'
import { SHOWN_AXES } from '../display/quantities.ts'

const SYMBOLS = ['circle', 'rect', 'triangle']

/** The change in some axes of one unit, from result to result, with its uncertainty as whiskers. Hollow marks did not pass. */
export function driftChart(
  { points }: DriftSeries,
  indices: number[],
  tolerances: Tolerances,
  palette: Palette,
) {
  const axes = SHOWN_AXES.filter(({ index }) => indices.includes(index))
  const { perSi = 1, digits = 0, symbol = '' } = axes[0]?.unit ?? {}
  const tolerance = perSi * (toleranceByAxis(tolerances)[indices[0] ?? 0] ?? 0)
  const reach = ({ min, max }: { min: number; max: number }) => 1.2 * Math.max(tolerance, max || 0, -min || 0)

  const series = axes.flatMap(({ index, label }, k) => {
    const color = palette[axes.length > 1 ? (AXIS_COLOURS[k] ?? 'accent') : 'accent']
    const seen = points.flatMap(({ session, estimate, change }, i) => {
      const [value, margin] = [
        perSi * (changeByAxis(change)[index] ?? 0),
        SIGMAS_TO_CONVERGE * perSi * (sigmasOf(estimate)[index] ?? 0),
      ]
      return statusesOf(estimate)[index] === 'unobservable'
        ? []
        : { i, value, margin, passed: session.verdict === 'pass' }
    })
    const whisker = (_: unknown, api: CustomSeriesRenderItemAPI) => ({
      type: 'polyline',
      shape: { points: [1, 2].map((end) => api.coord([api.value(0), api.value(end)])) },
      style: { stroke: color, opacity: 0.6 },
    })
    const data = seen.map(({ i, value, passed }) => ({
      value: [i, value],
      symbol: `${passed ? '' : 'empty'}${SYMBOLS[k] ?? ''}`,
    }))
    return [
      {
        type: 'line',
        name: label,
        color,
        data,
        symbolSize: 8,
        lineStyle: { width: 1.5 },
        markLine: guideLines(palette.edge, k === 0 ? [{ yAxis: tolerance }, { yAxis: -tolerance }] : []),
      },
      {
        type: 'custom',
        clip: true,
        silent: true,
        tooltip: { show: false },
        encode: { x: 0, y: -1 },
        renderItem: whisker,
        data: seen.map(({ i, value, margin }) => [i, value - margin, value + margin]),
      },
    ]
  })
  const moments = points.map(({ session }) => session.recordedAt)
  const axis = valueAxis(palette)
  return {
    grid: plotArea,
    tooltip: tooltip(palette, (value) => `${signed(value, digits)} ${symbol}`),
    xAxis: {
      ...axis,
      type: 'category',
      splitLine: { show: false },
      data: moments.map(new Set(moments.map(day)).size > 1 ? day : timeOfDay),
    },
    yAxis: {
      ...axis,
      max: reach,
      min: (extent: { min: number; max: number }) => -reach(extent),
      axisLabel: { ...axis.axisLabel, showMinLabel: false, showMaxLabel: false },
    },
    series,
  }
}
