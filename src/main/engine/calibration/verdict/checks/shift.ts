import { Matrix } from 'ml-matrix'
import { amountInWords, LEVER_ARM, ROTATION, TIME_OFFSET } from '../../../../../shared/calibration/axes.ts'
import { toleranceByAxis, tolerancesOf } from '../../../../../shared/calibration/settings.ts'
import { mean, range, sum } from '../../../../../shared/math/statistics.ts'
import { radians } from '../../../../../shared/math/units.ts'
import { carried, inverseOf, whiteningOf } from '../../../math/symmetric.ts'
import type { RadarFit } from '../../refinement/RadarFit.ts'
import type { Refinement } from '../../refinement/refine.ts'
import { evidenceAlong, type Along } from '../../refinement/scatter.ts'
import { selector } from '../../refinement/solve.ts'
import { error, warning, type Check, type Outcome } from '../Check.ts'
import { inView } from './doubts.ts'

/** What can change at a stroke, by about how much when it does, and the odds against that beforehand. */
const GROUPS = [
  { name: 'rotation', axes: ROTATION, sigma: radians(3), odds: 20 },
  { name: 'lever arm', axes: LEVER_ARM, sigma: 0.04, odds: 20 },
  { name: 'time offset', axes: TIME_OFFSET, sigma: 0.02, odds: 150 },
]
/** Sound data give these odds far less than once in a thousand runs. */
const CERTAIN = Math.log(1000)
/** From this share of those odds on, a possible shift widens sigma by enough that the user should hear of it. */
const NOTABLE = 0.2
/** A shift beyond this share of the tolerance fails the run; a smaller one only widens sigma. */
const SERIOUS = 0.75
const MIN_SIDE_S = 2
/** A step is held against how the run scatters otherwise over this long, known beforehand as if from so many parts. */
const [PART_S, KNOWN_PARTS] = [4, 6]

/** The likeliest sudden change of one group of axes. */
interface Shift {
  group: (typeof GROUPS)[number]
  /** On the IMU's clock. */
  timeS: number
  /** After less before. */
  change: Matrix
  /** Log of how much likelier the data are with a shift at some time than with none. */
  logOdds: number
}

const found = new WeakMap<Refinement, Map<RadarFit, Shift[]>>()

/** The likeliest first. */
export function shiftsOf(refinement: Refinement, radar: RadarFit): Shift[] {
  const known = found.get(refinement) ?? new Map<RadarFit, Shift[]>()
  found.set(refinement, known)
  if (!known.has(radar)) {
    const along = evidenceAlong(refinement, selector(refinement.fit, radar.placed).transpose())
    const refitted = carried(refinement.projection.transpose(), refinement.plain.covariance)
    known.set(
      radar,
      GROUPS.flatMap((group) => likeliestShift(along, refitted, group) ?? []).sort(
        (a, b) => b.logOdds - a.logOdds,
      ),
    )
  }
  return known.get(radar)!
}

/** A mount that slips, or a clock that is set, makes the run disagree with itself from some time on. */
export const shift: Check = {
  name: 'shift',
  run(subject, view) {
    const { refinement, radar, settings } = subject
    const shifts = shiftsOf(refinement, radar)
    const spans = Matrix.zeros(7, 7)
    // Two sigmas span both sides, in proportion to the probability that there are two.
    for (const { group, change, logOdds } of shifts) {
      const first = group.axes[0]!
      spans.setSubMatrix(
        change.mmul(change.transpose()).div(4 * (1 + group.odds * Math.exp(-logOdds))),
        first,
        first,
      )
    }
    const doubt = inView(subject, view, spans)
    const tolerances = toleranceByAxis(tolerancesOf(settings))
    const worst = shifts.find(
      ({ group, change, logOdds }) =>
        logOdds > Math.log(NOTABLE * group.odds) && change.norm() > SERIOUS * tolerances[group.axes[0]!]!,
    )
    if (!worst) return { doubt }

    const amount = amountInWords(worst.group.axes[0]!, worst.change.norm())
    const atS = worst.timeS - refinement.fit.path.imu.track.startS
    if (worst.logOdds < CERTAIN) {
      const message =
        `Before and after ${atS.toFixed(0)} s, the run disagrees by ${amount} on the ${worst.group.name}, ` +
        'and sigma allows for that. A change of scene can cause it, or a loose mount: check the fastening.'
      return { doubt, findings: [warning('parts-disagree', message)] }
    }
    if (worst.group.axes !== TIME_OFFSET)
      return {
        doubt,
        ...slipped(`${worst.group.axes === ROTATION ? 'turned' : 'moved'} by about ${amount}`, atS),
      }
    const message =
      `The time offset differs by ${amount} before and after ${atS.toFixed(0)} s: one clock drifts or ` +
      'was adjusted. Stamp both sensors from one clock, or record a shorter run.'
    return { doubt, ...error('clock-drift', message) }
  },
}

export const slipped = (what: string, atS: number): Outcome =>
  error(
    'mount-slip',
    `The radar ${what} against the IMU, some ${atS.toFixed(0)} s into the run. Tighten the mount, then record again.`,
  )

/** Weighs a step at every time against none at all. `refitted` says how the other parameters give way to one. */
function likeliestShift(all: readonly Along[], refitted: Matrix, group: Shift['group']): Shift | null {
  const { axes, sigma } = group
  const stretches = all.map(({ startS, endS, score, information, coupling }) => ({
    startS,
    endS,
    score: score.subMatrixRow(axes),
    information: information.selection(axes, axes),
    coupling: coupling.subMatrixRow(axes),
  }))
  const whole = joined(stretches)
  let after: Along | undefined
  const steps = stretches.toReversed().flatMap((stretch) => {
    after = after ? joined([stretch, after]) : stretch
    const timeS = stretch.startS
    if (Math.min(timeS - all[0]!.startS, all.at(-1)!.endS - timeS) < MIN_SIDE_S) return []
    // The step goes with the side that shows less. On the other, it would pit the data against the priors.
    const isEarly = after.information.trace() > whole.information.trace() / 2
    const side = (key: 'score' | 'information' | 'coupling'): Matrix =>
      isEarly ? Matrix.sub(after![key], whole[key]) : after![key]
    const givesWay = side('coupling').mmul(refitted)
    const information = Matrix.mul(side('information'), isEarly ? -1 : 1).sub(
      givesWay.mmul(side('coupling').transpose()),
    )
    return [{ timeS, isEarly, score: side('score'), givesWay, information }]
  })
  if (steps.length === 0) return null

  const weigh = (scatter: number, parts: number) =>
    steps
      .map((step) => {
        const { whitening } = whiteningOf(
          Matrix.div(step.information, scatter).add(Matrix.eye(axes.length).div(sigma ** 2)),
        )
        const evidence = whitening.mmul(step.score).div(scatter)
        const narrowing = -sum(whitening.diag().map((value) => Math.log(value / sigma)))
        // Student's form, since the scatter is itself known only from a few parts.
        const logOdds =
          ((parts + axes.length) / 2) * Math.log1p(evidence.dot(evidence) / parts) - Math.max(0, narrowing)
        return { ...step, change: whitening.transpose().mmul(evidence), logOdds: logOdds || 0 }
      })
      .sort((a, b) => b.logOdds - a.logOdds)
  const first = weigh(1, KNOWN_PARTS)[0]!
  const moved = first.givesWay.transpose().mmul(first.change)
  const { seen, expected } = scatterOfParts(
    stretches.map((stretch) => {
      const score = Matrix.add(stretch.score, stretch.coupling.mmul(moved))
      const share = Number(stretch.startS >= first.timeS) - Number(first.isEarly)
      return { ...stretch, score: score.sub(stretch.information.mmul(first.change).mul(share)) }
    }),
  )
  const parts = Math.max(0, expected - 2 * axes.length) + KNOWN_PARTS
  const weighed = weigh(Math.max(1, (seen + KNOWN_PARTS) / parts), parts)
  const { timeS, change, logOdds } = weighed[0]!
  if (!Number.isFinite(change.sum())) return null
  return {
    group,
    timeS,
    change,
    logOdds: logOdds + Math.log(mean(weighed.map((step) => Math.exp(step.logOdds - logOdds)))),
  }
}

export function joined(stretches: readonly Along[]): Along {
  const total = (key: 'score' | 'information' | 'coupling'): Matrix =>
    stretches.slice(1).reduce((matrix, stretch) => matrix.add(stretch[key]), stretches[0]![key].clone())
  return {
    startS: stretches[0]!.startS,
    endS: stretches.at(-1)!.endS,
    score: total('score'),
    information: total('information'),
    coupling: total('coupling'),
  }
}

/** χ² and its degrees of freedom, averaged over where the cuts fall. Parts with little motion count for little. */
function scatterOfParts(stretches: readonly Along[]): { seen: number; expected: number } {
  const size = Math.max(1, Math.round(PART_S / (stretches[0]!.endS - stretches[0]!.startS)))
  const parts = range(stretches.length + size - 1).map((end) =>
    joined(stretches.slice(Math.max(0, end + 1 - size), end + 1).map((s) => ({ ...s, coupling: s.score }))),
  )
  const traces = parts.map(({ information }) => information.trace())
  const usual = sum(traces.map((trace) => trace * trace)) / (sum(traces) || 1) / parts[0]!.score.rows
  let [seen, expected] = [0, 0]
  for (const { score, information } of parts) {
    const weight = inverseOf(
      Matrix.eye(score.rows)
        .mul(0.02 * usual + 1e-9)
        .add(information),
    )
    seen += weight.mmul(score).dot(score) / size
    expected += weight.dot(information) / size
  }
  return { seen, expected }
}
