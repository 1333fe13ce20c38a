import { clamp } from '../../engine/math/statistics.ts'
import { html, type Markup } from './markup.ts'

export type Point = readonly [x: number, y: number]
type Range = readonly [low: number, high: number]

export interface Chart {
  title: string
  caption?: string
  xLabel: string
  yLabel: string
  /** `area` fills the closed outline of its points. */
  series: { kind: 'line' | 'dashed' | 'area'; points: readonly Point[] }[]
  /** Default: all of the data. What lies outside is drawn at the edge. */
  yRange?: Range
  /** One unit is as long across as up, as on a map. */
  equalScales?: boolean
}

const [WIDTH, HEIGHT] = [340, 170]
const [LEFT, RIGHT, TOP, BOTTOM] = [50, 328, 8, 136]
const MAX_POINTS = 1500

export function chart({ title, caption, xLabel, yLabel, series, yRange, equalScales }: Chart): Markup {
  const all = series.flatMap(({ points }) => points)
  let xs = rangeOf(all.map(([x]) => x))
  let ys = rangeOf(yRange ?? all.map(([, y]) => y))
  if (equalScales) {
    const perPixel = 1.1 * Math.max(span(xs) / (RIGHT - LEFT), span(ys) / (BOTTOM - TOP))
    xs = widened(xs, perPixel * (RIGHT - LEFT))
    ys = widened(ys, perPixel * (BOTTOM - TOP))
  }
  const across = (x: number): string => place(x, xs, LEFT, RIGHT)
  const up = (y: number): string => place(y, ys, BOTTOM, TOP)
  const outline = (points: readonly Point[]): string =>
    points
      .filter((_, i) => i % Math.ceil(points.length / MAX_POINTS) === 0)
      .map(([x, y]) => `${across(x)},${up(y)}`)
      .join(' ')
  return html`<figure>
    <h3>${title}</h3>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
      ${ticks(xs, 6).map(
        (x) =>
          html`<path class="grid" d="M${across(x)} ${TOP}V${BOTTOM}" />
            <text x="${across(x)}" y="${BOTTOM + 13}" text-anchor="middle">${x}</text>`,
      )}
      ${ticks(ys, 5).map(
        (y) =>
          html`<path class="grid" d="M${LEFT} ${up(y)}H${RIGHT}" />
            <text x="${LEFT - 5}" y="${up(y)}" dy="3" text-anchor="end">${y}</text>`,
      )}
      ${series.map(({ kind, points }) => html`<polyline class="${kind}" points="${outline(points)}" />`)}
      <path class="frame" d="M${LEFT} ${TOP}V${BOTTOM}H${RIGHT}" />
      <text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 6}" text-anchor="middle">${xLabel}</text>
      <text transform="translate(10 ${(TOP + BOTTOM) / 2}) rotate(-90)" text-anchor="middle">${yLabel}</text>
    </svg>
    ${caption && html`<figcaption>${caption}</figcaption>`}
  </figure>`
}

const span = ([low, high]: Range): number => high - low
const widened = ([low, high]: Range, to: number): Range => [(low + high - to) / 2, (low + high + to) / 2]

const place = (value: number, range: Range, from: number, to: number): string =>
  (from + (to - from) * clamp((value - range[0]) / span(range), 0, 1)).toFixed(1)

function rangeOf(values: readonly number[]): Range {
  const range: Range = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))]
  return span(range) > 1e-9 * Math.max(1, Math.abs(range[0])) ? range : widened(range, 1)
}

/** At most about `count` round numbers within a range. */
function ticks(range: Range, count: number): number[] {
  const least = span(range) / count
  const decade = 10 ** Math.floor(Math.log10(least))
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10)
  const first = Math.ceil(range[0] / step)
  const length = Math.floor(range[1] / step) - first + 1
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)))
}
