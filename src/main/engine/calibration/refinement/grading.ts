import { sum } from '../../../../shared/math/statistics.ts'
import { flatOf, inverted, sandwich, timesTransposed, transposed } from '../../math/flat.ts'
import { modesOfFlat } from '../../math/symmetric.ts'
import type { Grade } from './blocks/Block.ts'

/** What the data make of a quantity that may be of any of several grades. Variances are those of its prior. */
export interface Grading {
  /** Shrinks the estimate as much as the grades do on average, so that a good sensor loses next to nothing. */
  likely: number
  /** The mean over the grades. A flaw that is just too small to be seen is still within the sigma that this gives. */
  cautious: number
  /** How much wider the quantity's covariance about its estimate is under the cautious prior. */
  doubt: Float64Array
}

export const meanVariance = (grades: readonly Grade[]): number =>
  sum(grades.map(({ sigma, share }) => share * sigma ** 2))

/** Weighs the grades, given the quantity's estimate and covariance under a prior of this variance. */
export function grade(
  grades: readonly Grade[],
  estimate: Float64Array,
  covariance: Float64Array,
  variance: number,
): Grading {
  const size = estimate.length
  const modes = modesOfFlat(inverted(covariance, size), size)
  const [values, vectors] = [modes.values, flatOf(modes.vectors)]
  const widest = Math.max(...grades.map(({ sigma }) => sigma ** 2))
  // What the data and the other priors say, without this prior.
  const precisions = values.map((value) => Math.max(value - 1 / variance, 1e-6 / widest))
  const scores = timesTransposed(transposed(vectors, size), estimate, size).map(
    (value, i) => value * values[i]!,
  )
  const logWeights = grades.map(({ sigma, share }) => {
    const gains = precisions.map((p, i) => scores[i]! ** 2 / (p + sigma ** -2) - Math.log1p(p * sigma ** 2))
    return Math.log(share) + sum(gains) / 2
  })
  const weights = logWeights.map((value) => Math.exp(value - Math.max(...logWeights)))
  const average = (term: (variance: number) => number): number =>
    sum(grades.map(({ sigma }, g) => weights[g]! * term(sigma ** 2))) / sum(weights)

  const cautious = average((v) => v)
  const freedom = (v: number): number => sum(precisions.map((p) => (p * v) / (1 + p * v)))
  const wanted = average(freedom)
  let [low, high] = [Math.min(...grades.map(({ sigma }) => sigma ** 2)), cautious]
  for (let i = 0; i < 12; i++) {
    const middle = Math.sqrt(low * high)
    if (freedom(middle) < wanted) low = middle
    else high = middle
  }

  const wider = precisions.map((p) => 1 / (p + 1 / Math.max(cautious, variance)) - 1 / (p + 1 / variance))
  const inModes = covariance.map((_, o) => {
    const [i, j] = [Math.floor(o / size), o % size]
    return wider[i]! * (Number(i === j) + scores[i]! * wider[j]! * scores[j]!)
  })
  return { likely: high, cautious, doubt: sandwich(vectors, inModes, size) }
}
