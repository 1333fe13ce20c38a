import type { Plot } from '../../shared/explain/plots.ts'
import { clamp } from '../../shared/math/statistics.ts'
import { plotArea, tooltip, valueAxis } from './charts.ts'
import { fixed, sentence } from './format.ts'
import type { Palette } from './palette.ts'

/** A plot as ECharts draws it. */
export function plotOption({ xLabel, yLabel, series, yRange }: Plot, colours: Palette) {
  const [low = -Infinity, high = Infinity] = yRange ?? []
  const filled = (color: string, opacity: number) => ({
    lineStyle: { width: 0 },
    areaStyle: { color, opacity },
  })
  const looks = {
    line: { lineStyle: { color: colours.accent, width: 1.5 } },
    dashed: { lineStyle: { color: colours.edge, width: 1, type: 'dashed' } },
    area: filled(colours.accent, 0.25),
    apart: filled(colours.bad, 0.5),
    rest: filled(colours.edge, 0.3),
  }
  // The ends of a range that fits the data are no round numbers.
  const axisLabel = { ...valueAxis(colours).axisLabel, showMinLabel: false, showMaxLabel: false }
  return {
    grid: plotArea,
    color: [colours.accent],
    tooltip: tooltip(colours, (value) => fixed(value, 2)),
    xAxis: {
      ...valueAxis(colours, sentence(xLabel)),
      nameGap: 24,
      min: 'dataMin',
      max: 'dataMax',
      splitLine: { show: false },
      axisLabel,
    },
    yAxis: {
      ...valueAxis(colours, sentence(yLabel)),
      ...(high > low &&
        yRange && { min: low, max: high, axisLabel: { ...axisLabel, showMinLabel: low === 0 } }),
    },
    series: series.map(({ kind, points }) => ({
      type: 'line',
      symbol: 'none',
      silent: true,
      tooltip: { show: kind === 'line' },
      data: points.map(([x, y]) => [x, clamp(y, low, high)]),
      ...looks[kind],
    })),
  }
}
