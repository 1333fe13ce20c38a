import { determinant, inverse, Matrix } from 'ml-matrix'
import { clamp, mean, range, sum } from '../../math/statistics.ts'
import { radians } from '../../math/units.ts'
import { LEVER_ARM, ROTATION, TIME_OFFSET } from '../axes.ts'
import { carry, evidenceOf, sumOf, type Evidence } from '../refinement/Evidence.ts'
import type { Refinement } from '../refinement/refine.ts'
import { dataCovariance } from '../refinement/solve.ts'

/** A stretch of the run, and what it alone says about the seven axes. */
interface Stretch extends Evidence {
  startS: number
  endS: number
}

/** The likeliest sudden change of one group of axes. */
export interface Shift {
  axes: number[]
  /** On the radar's clock. */
  timeS: number
  /** After less before, on each of `axes`. */
  change: number[]
  /** Log of how much likelier the data are with a shift at some time than with none. */
  logOdds: number
}

export interface Agreement {
  /** How long the motion was informative. */
  livelyS: number
  /** For each axis, how many times more the parts of the run scatter than its variance allows; 1 or more. */
  scatter: number[]
  rotation: Shift | null
  leverArm: Shift | null
  timeOffset: Shift | null
}

/** Errors of real radars hang together for a second or two; parts must be longer than that. */
const PART_S = 2.5
const MIN_SIDE_S = 2
const ALL = range(7)

export function scatterOfParts(refinement: Refinement): number[] {
  const { parts, P } = divide(refinement)
  return scatterOf(parts.map(sumOf), P)
}

/** Whether the parts of the run tell the same story. */
export function agreementOf(refinement: Refinement): Agreement {
  const { stretches, parts, P, livelyS } = divide(refinement)
  const shift = (axes: number[], sigma: number): Shift | null =>
    likeliestShift(stretches, parts, P, axes, sigma)
  return {
    livelyS,
    scatter: scatterOf(parts.map(sumOf), P),
    rotation: shift(ROTATION, radians(3)),
    leverArm: shift(LEVER_ARM, 0.04),
    timeOffset: shift(TIME_OFFSET, 0.02),
  }
}

function divide(refinement: Refinement): {
  stretches: Stretch[]
  parts: Stretch[][]
  P: Matrix
  livelyS: number
} {
  const stretches = stretchesOf(refinement)
  // The user's values are left out, so that the parts are held against each other alone.
  const P = dataCovariance(refinement.solution)
  const shares = stretches.map(({ information }) => P.dot(information))
  const lively = stretches.filter((_, i) => shares[i]! > 0.2 * mean(shares))
  const livelyS = (lively.length / stretches.length) * (stretches.at(-1)!.endS - stretches[0]!.startS)
  return {
    stretches,
    parts: partsOf(stretches, shares, clamp(Math.round(livelyS / PART_S), 4, 20)),
    P,
    livelyS,
  }
}

function stretchesOf({ fit: { knots }, innovations, solution }: Refinement): Stretch[] {
  const count = clamp(Math.round(2 * (knots.at(-1)!.timeS - knots[0]!.timeS)), 2, Math.min(120, knots.length))
  const stretches = range(count).map((i) => {
    const [from, to] = [Math.round((i * knots.length) / count), Math.round(((i + 1) * knots.length) / count)]
    const evidence = evidenceOf(innovations, from, to)
    return { ...carry(solution.toObserved, evidence), startS: knots[from]!.timeS, endS: knots[to - 1]!.timeS }
  })
  // What all stretches pull for together is no disagreement among them.
  const total = sumOf([...stretches, { ...solution.prior, gradient: Matrix.zeros(7, 1) }])
  const common = inverse(total.information).mmul(total.gradient)
  for (const { information, gradient } of stretches) gradient.sub(information.mmul(common))
  return stretches
}

/** Joins stretches into parts that each hold about the same share of the information. */
function partsOf(stretches: readonly Stretch[], shares: readonly number[], count: number): Stretch[][] {
  const parts = range(count).map((): Stretch[] => [])
  let before = 0
  stretches.forEach((stretch, i) => {
    parts[Math.min(count - 1, Math.floor((count * (before + shares[i]! / 2)) / (sum(shares) || 1)))]?.push(
      stretch,
    )
    before += shares[i]!
  })
  return parts.filter((part) => part.length > 0)
}

/** A sandwich estimate: how far each part pulls the result, against how far it is expected to. */
function scatterOf(parts: readonly Evidence[], P: Matrix): number[] {
  const seen = Matrix.zeros(7, 1)
  const expected = Matrix.zeros(7, 7)
  for (const { information, gradient } of parts) {
    seen.add(P.mmul(gradient).pow(2))
    const own = P.mmul(information).mmul(P)
    expected.add(own).sub(own.mmul(information).mmul(P))
  }
  // The small constant leaves alone those axes that the prior or the user decides.
  const floor = (i: number): number => 0.02 * P.get(i, i)
  const ratios = ALL.map((i) => (seen.get(i, 0) + floor(i)) / (Math.max(expected.get(i, i), 0) + floor(i)))
  // A few parts give a noisy ratio, so each axis shares half of it with the others.
  return ratios.map((ratio) => Math.max(1, (ratio + sum(ratios) / 7) / 2))
}

/** Weighs a step at every time, of about the size `sigma`, against none at all. */
function likeliestShift(
  stretches: readonly Stretch[],
  parts: readonly Stretch[][],
  P: Matrix,
  axes: number[],
  sigma: number,
): Shift | null {
  const steps = stepsOf(stretches, P, axes)
  if (steps.length === 0) return null
  const ridge = Matrix.eye(axes.length).div(sigma ** 2)
  const weigh = (inflation: number): (Step & { change: Matrix; logOdds: number })[] =>
    steps.map((step) => {
      const information = Matrix.div(step.information, inflation).add(ridge)
      const score = Matrix.div(step.score, inflation)
      const change = inverse(information).mmul(score)
      const narrowing = Math.max(1, determinant(information.mul(sigma ** 2)))
      return { ...step, change, logOdds: (score.dot(change) - Math.log(narrowing)) / 2 }
    })
  const likeliest = <T extends { logOdds: number }>(some: T[]): T =>
    some.reduce((a, b) => (b.logOdds > a.logOdds ? b : a))

  const weighed = weigh(scatterAround(likeliest(weigh(1)), parts, axes, ridge))
  const { timeS, change, logOdds } = likeliest(weighed)
  const meanOdds = mean(weighed.map((step) => Math.exp(step.logOdds - logOdds)))
  return { axes, timeS, change: change.to1DArray(), logOdds: logOdds + Math.log(meanOdds) }
}

/** The evidence for a step of some axes at one time, and how such a step would have moved the estimate. */
interface Step {
  timeS: number
  information: Matrix
  score: Matrix
  pull: Matrix
}

function stepsOf(stretches: readonly Stretch[], P: Matrix, axes: number[]): Step[] {
  let after: Evidence = { information: Matrix.zeros(7, 7), gradient: Matrix.zeros(7, 1) }
  return stretches.toReversed().flatMap((stretch) => {
    after = sumOf([after, stretch])
    const timeS = stretch.startS
    if (Math.min(timeS - stretches[0]!.startS, stretches.at(-1)!.endS - timeS) < MIN_SIDE_S) return []
    const coupling = after.information.selection(ALL, axes)
    const pull = P.mmul(coupling)
    const information = after.information.selection(axes, axes).sub(coupling.transpose().mmul(pull))
    return [{ timeS, information, score: after.gradient.selection(axes, [0]), pull }]
  })
}

/** χ² per degree of freedom of the parts, once a step is allowed for; 1 or more. */
function scatterAround(
  step: Step & { change: Matrix },
  parts: readonly Stretch[][],
  axes: number[],
  ridge: Matrix,
): number {
  const early = step.pull.mmul(step.change).neg()
  const late = Matrix.zeros(7, 1).setSubMatrix(step.change, axes[0]!, 0).add(early)
  let [scatter, freedom] = [0, -2 * axes.length]
  for (const part of parts) {
    const left = sumOf(
      part.map(({ information, gradient, startS }) => ({
        information: information.selection(axes, axes),
        gradient: Matrix.sub(gradient, information.mmul(startS < step.timeS ? early : late)).selection(
          axes,
          [0],
        ),
      })),
    )
    const covariance = inverse(Matrix.add(left.information, Matrix.div(ridge, 25)))
    scatter += covariance.mmul(left.gradient).dot(left.gradient)
    freedom += covariance.dot(left.information)
  }
  return Math.max(1, scatter / Math.max(freedom, axes.length))
}
