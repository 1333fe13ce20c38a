import { inverse, Matrix } from 'ml-matrix'
import { clamp, range, sum } from '../../math/statistics.ts'
import { LEVER_ARM, ROTATION, TIME_OFFSET } from '../axes.ts'
import { carry, evidenceOf, sumOf, type Evidence } from '../refinement/Evidence.ts'
import type { Refinement } from '../refinement/refine.ts'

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
  /** χ² of the change, in units of the scatter that remains once it is allowed for. */
  significance: number
}

export interface Agreement {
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

/** Step 4: whether the parts of the run tell the same story. */
export function agreementOf(refinement: Refinement, priorSigmas: readonly number[]): Agreement {
  const stretches = stretchesOf(refinement)
  const P = refinement.solution.covariance
  const parts = partsOf(stretches, P)
  const shift = (axes: number[]): Shift | null => {
    // Changes as large as the prior itself are not expected, which steadies directions seen on one side only.
    const ridge = Matrix.diag(axes.map((i) => (priorSigmas[i]! / 4) ** -2))
    return likeliestShift(stretches, parts, P, axes, ridge)
  }
  return {
    scatter: scatterOf(parts.map(sumOf), P),
    rotation: shift(ROTATION),
    leverArm: shift(LEVER_ARM),
    timeOffset: shift(TIME_OFFSET),
  }
}

function stretchesOf({ fit: { knots }, innovations, solution }: Refinement): Stretch[] {
  const count = clamp(Math.round(2 * (knots.at(-1)!.timeS - knots[0]!.timeS)), 2, Math.min(120, knots.length))
  const step = Matrix.columnVector(solution.step)
  return range(count).map((i) => {
    const [from, to] = [Math.round((i * knots.length) / count), Math.round(((i + 1) * knots.length) / count)]
    const evidence = evidenceOf(innovations, from, to)
    evidence.gradient.sub(evidence.information.mmul(step))
    return { ...carry(solution.toObserved, evidence), startS: knots[from]!.timeS, endS: knots[to - 1]!.timeS }
  })
}

/** Joins stretches into parts that each hold about the same share of the information. */
function partsOf(stretches: readonly Stretch[], P: Matrix): Stretch[][] {
  const shares = stretches.map(({ information }) => P.dot(information))
  const lively = stretches.filter((_, i) => shares[i]! > (0.2 * sum(shares)) / shares.length)
  const count = clamp(Math.round(sum(lively.map(({ startS, endS }) => endS - startS)) / PART_S), 4, 20)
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

function likeliestShift(
  stretches: readonly Stretch[],
  parts: readonly Stretch[][],
  P: Matrix,
  axes: number[],
  ridge: Matrix,
): Shift | null {
  let best: { timeS: number; change: Matrix; chiSquare: number; pull: Matrix } | null = null
  let after: Evidence = { information: Matrix.zeros(7, 7), gradient: Matrix.zeros(7, 1) }
  for (const stretch of stretches.toReversed()) {
    after = sumOf([after, stretch])
    const timeS = stretch.startS
    if (Math.min(timeS - stretches[0]!.startS, stretches.at(-1)!.endS - timeS) < MIN_SIDE_S) continue
    const coupling = after.information.selection(ALL, axes)
    const pull = P.mmul(coupling)
    const information = after.information
      .selection(axes, axes)
      .sub(coupling.transpose().mmul(pull))
      .add(ridge)
    const score = after.gradient.selection(axes, [0])
    const change = inverse(information).mmul(score)
    const chiSquare = score.dot(change)
    if (chiSquare > (best?.chiSquare ?? 0)) best = { timeS, change, chiSquare, pull }
  }
  if (!best) return null

  const { timeS, change } = best
  const early = best.pull.mmul(change).neg()
  const late = Matrix.zeros(7, 1).setSubMatrix(change, axes[0]!, 0).add(early)
  let [scatter, freedom] = [0, -2 * axes.length]
  for (const part of parts) {
    const left = sumOf(
      part.map(({ information, gradient, startS }) => ({
        information: information.selection(axes, axes),
        gradient: Matrix.sub(gradient, information.mmul(startS < timeS ? early : late)).selection(axes, [0]),
      })),
    )
    const covariance = inverse(Matrix.add(left.information, ridge))
    scatter += covariance.mmul(left.gradient).dot(left.gradient)
    freedom += covariance.dot(left.information)
  }
  const inflation = Math.max(1, scatter / Math.max(freedom, axes.length))
  return { axes, timeS, change: change.to1DArray(), significance: best.chiSquare / inflation }
}
