import { AXES, AXIS_NAMES } from '../calibration/axes.ts'
import { statusesOf } from '../calibration/estimate.ts'
import type { CalibrationResult, FitPlots } from '../calibration/result.ts'
import { SIGMAS_TO_CONVERGE, toleranceByAxis } from '../calibration/settings.ts'
import { isMeasured } from './uncertainty.ts'

export type Point = readonly [x: number, y: number]
export type Range = readonly [low: number, high: number]

/** What the window and the report both draw. */
export interface Plot {
  title: string
  caption?: string
  xLabel: string
  yLabel: string
  /** `area`, `apart` and `rest` fill the closed outline of their points. */
  series: { kind: 'line' | 'dashed' | 'area' | 'apart' | 'rest'; points: readonly Point[] }[]
  /** Default: all of the data. What lies outside is drawn at the edge. */
  yRange?: Range
  /** One unit is as long across as up, as on a map. */
  equalScales?: boolean
}

const BAND = SIGMAS_TO_CONVERGE
/** The plots of parts reach at least and at most so many tolerances either way. */
const [LEAST_REACH, MOST_REACH] = [1.5, 20]

export const PARTS_TITLE = 'The mount in each part of the run'
export const PARTS_READING =
  `Each part by itself, less the result, with its ±${BAND}σ band. A slip shows as a step that is larger than ` +
  'the bands. In a failed run, red marks the parts whose band misses zero. The dashed lines are the tolerance.'

/** Those whose line has something to show. */
export const drawable = (plots: readonly Plot[]): Plot[] =>
  plots.filter(({ series }) => series.some(({ kind, points }) => kind !== 'dashed' && points.length > 1))

/** `curve` gives the line that lies so many sigmas above the value. */
export const banded = (curve: (sigmas: number) => Point[], sigmas = BAND): Plot['series'] => [
  { kind: 'area', points: [...curve(sigmas), ...curve(-sigmas).reverse()] },
  { kind: 'line', points: curve(0) },
]

/** Dashed lines from the first of `xs` to the last. */
export const levels = (xs: readonly number[], ...ys: number[]): Plot['series'] =>
  ys.map((y) => ({ kind: 'dashed', points: [xs[0] ?? 0, xs.at(-1) ?? 0].map((x) => [x, y]) }))

/** One for each measured axis. */
export function partPlots(
  result: CalibrationResult,
  { parts = [] }: FitPlots,
  unitOf: (axis: number) => { name: string; perSi: number },
): Plot[] {
  if (parts.length < 2) return []
  const [statuses, tolerances] = [statusesOf(result), toleranceByAxis(result.tolerances)]
  const shown = AXES.map((axis, i) => ({ axis, i })).filter(({ i }) => isMeasured(statuses[i]))
  const timesS = parts.flatMap(({ startS, endS }) => [startS, endS])
  return shown.map(({ axis, i }) => {
    const { name, perSi } = unitOf(i)
    const tolerance = tolerances[i] ?? 0
    const sizes = parts.map(({ changes }) => 1.3 * Math.abs(changes[i] ?? 0))
    const reach = perSi * Math.min(MOST_REACH * tolerance, Math.max(LEAST_REACH * tolerance, ...sizes))
    const curve = (away: number, of = parts): Point[] =>
      of.flatMap(({ startS, endS, changes, sigmas }) =>
        [startS, endS].map((timeS): Point => [timeS, perSi * ((changes[i] ?? 0) + away * (sigmas[i] ?? 0))]),
      )
    // The bands leave out lasting errors, so on real data those of a sound rig may miss zero too.
    const apart = parts
      .filter(
        ({ changes, sigmas }) =>
          result.verdict === 'fail' && Math.abs(changes[i] ?? 0) > BAND * (sigmas[i] ?? 0),
      )
      .map((part) => ({
        kind: 'apart' as const,
        points: [...curve(BAND, [part]), ...curve(-BAND, [part]).reverse()],
      }))
    return {
      title: AXIS_NAMES[axis],
      xLabel: 'time (s)',
      yLabel: `from the result (${name})`,
      series: [...apart, ...banded(curve), ...levels(timesS, perSi * tolerance, -perSi * tolerance)],
      yRange: [-reach, reach],
    }
  })
}

/** How well the points fit. A result with no residuals by bearing shows its histogram and timing instead. */
export const residualPlots = (result: CalibrationResult, plots: FitPlots): Plot[] =>
  drawable([
    ...overTime(plots),
    ...(plots.bearings ? overBearing(plots.bearings) : [spreadOf(plots), timingOf(result, plots)]),
  ])

function overTime({ residuals, rests = [] }: FitPlots): Plot[] {
  const plot = (title: string, caption: string, yLabel: string, points: Point[], top: number): Plot => ({
    title,
    caption: rests.length > 0 ? `${caption} Grey marks where the rig was at rest.` : caption,
    xLabel: 'time (s)',
    yLabel,
    series: [
      ...rests.map(({ startS, endS }) => ({ kind: 'rest' as const, points: column(startS, endS, top) })),
      { kind: 'line', points },
    ],
    yRange: [0, top],
  })
  const rms = residuals.map(({ timeS, rmsMps }): Point => [timeS, 100 * rmsMps])
  const shares = residuals.map(({ timeS, inlierFraction }): Point => [timeS, 100 * inlierFraction])
  return [
    plot(
      'Doppler residual over time',
      'It rises with speed, but should not jump or drift.',
      'RMS (cm/s)',
      rms,
      1.2 * Math.max(0, ...rms.map(([, y]) => y)),
    ),
    plot(
      'Points that fit a still scene',
      'The others are ghosts or things that moved.',
      'share (%)',
      shares,
      100,
    ),
  ]
}

function overBearing(bearings: NonNullable<FitPlots['bearings']>): Plot[] {
  const sizes = [...bearings.azimuth, ...bearings.elevation].map(
    ({ meanMps, sigmaMps }) => Math.abs(meanMps) + BAND * sigmaMps,
  )
  const reach = 110 * Math.max(0, ...sizes)
  return (['azimuth', 'elevation'] as const).flatMap((name) => {
    const bins = bearings[name]
    if (bins.length < 2) return []
    const curve = (away: number) =>
      bins.map(({ angleDeg, meanMps, sigmaMps }): Point => [angleDeg, 100 * (meanMps + away * sigmaMps)])
    return {
      title: `Doppler residual against ${name}`,
      caption: `With its ±${BAND}σ band. It should stay near zero, except at the edges of the view.`,
      xLabel: `${name} (°, positive ${name === 'azimuth' ? 'to the left' : 'upward'})`,
      yLabel: 'mean (cm/s)',
      series: [
        ...banded(curve),
        ...levels(
          bins.map(({ angleDeg }) => angleDeg),
          0,
        ),
      ],
      yRange: [-reach, reach] as const,
    }
  })
}

const column = (from: number, to: number, height: number): Point[] => [
  [from, 0],
  [from, height],
  [to, height],
  [to, 0],
]

function spreadOf({ histogram: { binWidthMps, firstCentreMps, counts } }: FitPlots): Plot {
  const edge = (bin: number): number => 100 * (firstCentreMps + (bin - 0.5) * binWidthMps)
  return {
    title: 'Spread of the residuals',
    caption: 'It should be one hump, centred on zero.',
    xLabel: 'residual (cm/s)',
    yLabel: 'points',
    series: [
      { kind: 'area', points: counts.flatMap((count, bin) => column(edge(bin), edge(bin + 1), count)) },
    ],
  }
}

function timingOf(result: CalibrationResult, { timing }: FitPlots): Plot {
  // Far from zero the offset would leave no room for the digits that matter.
  const wholeS = Math.round(result.timeOffset.s / 10) * 10
  const offsetMs = (offsetS: number): number => 1000 * (offsetS - wholeS)
  const points = timing.map(({ offsetS, misfitMps }): Point => [offsetMs(offsetS), 100 * misfitMps])
  const top = Math.max(0, ...points.map(([, y]) => y))
  return {
    title: 'Misfit against time offset',
    caption: 'One sharp valley means a clear offset. The dashed line is the result.',
    xLabel: wholeS ? `time offset (ms, from ${wholeS} s)` : 'time offset (ms)',
    yLabel: 'misfit (cm/s)',
    series: [
      { kind: 'line', points },
      { kind: 'dashed', points: [0, top].map((y) => [offsetMs(result.timeOffset.s), y]) },
    ],
  }
}
