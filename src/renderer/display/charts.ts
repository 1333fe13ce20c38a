import type { Palette } from './palette.ts'

// Pieces of ECharts options that give all charts one look.

export const valueAxis = ({ muted, line }: Palette, name?: string) => ({
  type: 'value',
  name,
  nameLocation: 'middle',
  nameTextStyle: { color: muted, fontSize: 11 },
  splitNumber: 4,
  axisLine: { show: false },
  axisTick: { show: false },
  axisLabel: { color: muted, fontSize: 11, hideOverlap: true },
  splitLine: { lineStyle: { color: line } },
})

export const plotArea = { left: 6, right: 14, top: 10, bottom: 4, outerBoundsMode: 'same' }

/** Drawn on the canvas: the content security policy allows no inline styles, and names stay text. */
export const tooltip = ({ panel, edge, text }: Palette, valueFormatter: (value: number) => string) => ({
  trigger: 'axis',
  renderMode: 'richText',
  confine: true,
  backgroundColor: panel,
  borderColor: edge,
  textStyle: { color: text, fontSize: 12 },
  valueFormatter,
})

export const guideLines = (color: string, data: ({ xAxis: number } | { yAxis: number })[]) => ({
  silent: true,
  symbol: 'none',
  precision: -1,
  label: { show: false },
  lineStyle: { color, type: 'dashed', width: 1 },
  data,
})
