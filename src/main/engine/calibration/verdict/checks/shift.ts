import { Matrix } from 'ml-matrix'
import { amountInWords, LEVER_ARM, ROTATION, TIME_OFFSET } from '../../../../../shared/calibration/axes.ts'
import { toleranceByAxis, tolerancesOf } from '../../../../../shared/calibration/settings.ts'
import { radians } from '../../../../../shared/math/units.ts'
import { flatOf } from '../../../math/flat.ts'
import type { RadarFit } from '../../refinement/RadarFit.ts'
import type { Refinement } from '../../refinement/refine.ts'
import { evidenceAlong, refittedOf } from '../../refinement/scatter.ts'
import { selector } from '../../refinement/solve.ts'
import { error, warning, type Check, type Outcome } from '../Check.ts'
import { likeliestStep, type Step } from '../likeliestStep.ts'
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

/** The likeliest sudden change of one group of axes. */
interface Shift extends Step {
  group: (typeof GROUPS)[number]
}

const found = new WeakMap<Refinement, Map<RadarFit, Shift[]>>()

/** The likeliest first. */
export function shiftsOf(refinement: Refinement, radar: RadarFit): Shift[] {
  const known = found.get(refinement) ?? new Map<RadarFit, Shift[]>()
  found.set(refinement, known)
  if (!known.has(radar)) {
    const along = evidenceAlong(refinement, flatOf(selector(refinement.fit, radar.placed)))
    const shifts = GROUPS.flatMap((group) => {
      const step = likeliestStep(along, refittedOf(refinement), group.axes, group.sigma)
      return step ? { ...step, group } : []
    })
    known.set(
      radar,
      shifts.sort((a, b) => b.logOdds - a.logOdds),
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
