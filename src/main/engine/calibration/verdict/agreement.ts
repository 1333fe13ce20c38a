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

interface Division {
  stretches: Stretch[]
  /** Several ways of joining them into parts, so that little hangs on where the cuts happen to fall. */
  partitions: Stretch[][][]
  /** Without the user's values, so that the parts are held against each other alone. */
  P: Matrix
  livelyS: number
}

export const scatterOfParts = (refinement: Refinement): number[] => meanScatter(divide(refinement))

/** Whether the parts of the run tell the same story. */
export function agreementOf(refinement: Refinement): Agreement {
  const division = divide(refinement)
  return {
    livelyS: division.livelyS,
    scatter: meanScatter(division),
    rotation: likeliestShift(division, ROTATION, radians(3)),
    leverArm: likeliestShift(division, LEVER_ARM, 0.04),
    timeOffset: likeliestShift(division, TIME_OFFSET, 0.02),
  }
}

function divide(refinement: Refinement): Division {
  const stretches = stretchesOf(refinement)
  const P = dataCovariance(refinement.solution)
  const shares = stretches.map(({ information }) => P.dot(information))
  const lively = stretches.filter((_, i) => shares[i]! > 0.2 * mean(shares))
  const livelyS = (lively.length / stretches.length) * (stretches.at(-1)!.endS - stretches[0]!.startS)
  const count = clamp(Math.round(livelyS / PART_S), 5, 20)
  return {
    stretches,
    partitions: [-1, 0, 1].map((more) => partsOf(stretches, shares, count + more)),
    P,
    livelyS,
  }
}

function meanScatter({ partitions, P }: Division): number[] {
  const ratios = partitions.map((parts) => scatterOf(parts.map(sumOf), P))
  const byAxis = ALL.map((i) => mean(ratios.map((ratio) => ratio[i]!)))
  // A few parts give a noisy ratio, so each axis shares half of it with the others.
  return byAxis.map((ratio) => Math.max(1, (ratio + mean(byAxis)) / 2))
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
  return ALL.map((i) => (seen.get(i, 0) + floor(i)) / (Math.max(expected.get(i, i), 0) + floor(i)))
}

/** Weighs a step at every time, of about the size `sigma`, against none at all. */
function likeliestShift({ stretches, partitions, P }: Division, axes: number[], sigma: number): Shift | null {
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

  const first = likeliest(weigh(1))
  const weighed = weigh(
    Math.max(1, mean(partitions.map((parts) => scatterAround(first, parts, axes, ridge)))),
  )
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

/** χ² per degree of freedom of the parts, once a step is allowed for. */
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
  return scatter / Math.max(freedom, axes.length)
}
