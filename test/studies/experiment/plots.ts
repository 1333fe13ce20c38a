import { init, type EChartsOption } from 'echarts'

/** Told apart with any colour vision, and by the dashes without colour. */
const STYLES: Record<string, { color: string; type: 'solid' | 'dashed' | 'dotted' }> = {
  EKF: { color: '#0072b2', type: 'dashed' },
  'EqF*': { color: '#009e73', type: 'dotted' },
  EqF: { color: '#d55e00', type: 'solid' },
  Pipeline: { color: '#222222', type: 'solid' },
  Truth: { color: '#999999', type: 'solid' },
}

const [PANEL_WIDTH, HEIGHT, LEFT, PLOT_SIZE] = [300, 330, 58, 222]

export interface Panel {
  title: string
  x: { name: string; min?: number; max?: number; interval?: number }
  y: { name: string; min?: number; max?: number; interval?: number }
  /** By the labels in `STYLES`. */
  lines: [label: string, points: number[][]][]
  markers?: boolean
}

/** Square panels side by side under one legend, as SVG. */
export function plot(panels: Panel[]): string {
  const axis = (nameGap: number, gridIndex: number) =>
    ({ type: 'value', gridIndex, nameLocation: 'middle', nameGap, axisLine: { onZero: false } }) as const
  const option: EChartsOption = {
    animation: false,
    backgroundColor: '#ffffff',
    textStyle: { fontFamily: 'sans-serif' },
    legend: { bottom: 4, itemWidth: 32, itemStyle: { opacity: 0 } },
    title: panels.map(({ title }, i) => ({
      text: title,
      left: i * PANEL_WIDTH + LEFT + PLOT_SIZE / 2,
      top: 4,
      textAlign: 'center',
      textStyle: { fontSize: 13 },
    })),
    grid: panels.map((_, i) => ({
      left: i * PANEL_WIDTH + LEFT,
      top: 34,
      width: PLOT_SIZE,
      height: PLOT_SIZE,
    })),
    xAxis: panels.map(({ x }, i) => ({ ...axis(26, i), ...x })),
    yAxis: panels.map(({ y }, i) => ({ ...axis(36, i), ...y })),
    series: panels.flatMap(({ lines, markers = false }, i) =>
      lines.map(([name, data]) => ({
        type: 'line' as const,
        name,
        data,
        xAxisIndex: i,
        yAxisIndex: i,
        showSymbol: markers,
        silent: true,
        color: STYLES[name]!.color,
        lineStyle: { type: STYLES[name]!.type, width: 2 },
      })),
    ),
  }
  const chart = init(null, null, {
    renderer: 'svg',
    ssr: true,
    width: PANEL_WIDTH * panels.length,
    height: HEIGHT,
  })
  chart.setOption(option)
  const svg = chart.renderToSVGString()
  chart.dispose()
  return svg
}
