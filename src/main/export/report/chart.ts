import type { Plot, Point, Range } from '../../../shared/explain/plots.ts'
import { clamp } from '../../../shared/math/statistics.ts'
import { html, type Markup } from './markup.ts'

// Only for programs that import them from this path.
export type { Plot as Chart, Point }

/** Two or three to a row, with lettering of one size. */
const SIZES = { half: [340, 170], third: [226, 136] } as const
const [LEFT, TOP] = [44, 8]
const MAX_POINTS = 1500

export function chart(
  { title, caption, xLabel, yLabel, series, yRange, equalScales }: Plot,
  size: keyof typeof SIZES = 'half',
): Markup {
  const [width, height] = SIZES[size]
  const [right, bottom] = [width - 12, height - 34]
  const all = series.flatMap(({ points }) => points)
  let xs = rangeOf(all.map(([x]) => x))
  let ys = rangeOf(yRange ?? all.map(([, y]) => y))
  if (equalScales) {
    const perPixel = 1.1 * Math.max(span(xs) / (right - LEFT), span(ys) / (bottom - TOP))
    xs = widened(xs, perPixel * (right - LEFT))
    ys = widened(ys, perPixel * (bottom - TOP))
  }
  const across = (x: number): string => place(x, xs, LEFT, right)
  const up = (y: number): string => place(y, ys, bottom, TOP)
  const outline = (points: readonly Point[]): string =>
    points
      .filter((_, i) => i % Math.ceil(points.length / MAX_POINTS) === 0)
      .map(([x, y]) => `${across(x)},${up(y)}`)
      .join(' ')
  return html`<figure class="${size}">
    <h3>${title}</h3>
    <svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}">
      ${ticks(xs, 6).map(
        (x) =>
          html`<path class="grid" d="M${across(x)} ${TOP}V${bottom}" />
            <text x="${across(x)}" y="${bottom + 13}" text-anchor="middle">${x}</text>`,
      )}
      ${ticks(ys, 5).map(
        (y) =>
          html`<path class="grid" d="M${LEFT} ${up(y)}H${right}" />
            <text x="${LEFT - 5}" y="${up(y)}" dy="3" text-anchor="end">${y}</text>`,
      )}
      ${series.map(({ kind, points }) => html`<polyline class="${kind}" points="${outline(points)}" />`)}
      <path class="frame" d="M${LEFT} ${TOP}V${bottom}H${right}" />
      <text x="${(LEFT + right) / 2}" y="${height - 6}" text-anchor="middle">${xLabel}</text>
      <text transform="translate(10 ${(TOP + bottom) / 2}) rotate(-90)" text-anchor="middle">${yLabel}</text>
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
