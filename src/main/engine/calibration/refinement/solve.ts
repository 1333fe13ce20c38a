import { Matrix } from 'ml-matrix'
import { flatOf, inverted, matrixOf, sandwich, timesTransposed } from '../../math/flat.ts'
import { givenEvidence, isAnyGiven } from '../given.ts'
import type { Belief, Block } from './blocks/Block.ts'
import { addAmong, addScaled, noEvidence, sumOf, type Evidence } from './Evidence.ts'
import type { Fit } from './Fit.ts'
import { grade, meanVariance, type Grading } from './grading.ts'

/** A belief in its place among all the parameters, with what the data make of its grade. */
export interface Graded extends Grading {
  block: Block
  belief: Belief
  /** The belief's rows, over all the parameters. */
  rows: Float64Array
  places: number[]
}

export interface Solution {
  /** The Gauss–Newton step of all parameters. */
  step: number[]
  /** Under the likely priors; `doubtOf` adds what the cautious ones would. */
  covariance: Matrix
  /** The data's evidence and the prior's; the user's values are in neither. */
  data: Evidence
  prior: Evidence
  graded: Graded[]
}

/** Joins the data with the priors and the user's values. Each belief's grade hangs on the others', so it takes rounds. */
export function solve(
  fit: Fit,
  data: Evidence,
  given: Evidence,
  rounds: number,
  before?: Solution,
): Solution {
  const { layout } = fit
  const { size } = layout
  const graded = layout.blocks.flatMap((block) =>
    block.beliefs().map((belief): Graded => {
      const cautious = meanVariance(belief.grades)
      const known = before?.graded.find((g) => g.block === block && g.belief.name === belief.name)
      const likely =
        belief.grades.length > 1 && known && known.belief.grades.length > 1 ? known.likely : cautious
      const places = layout.placesOf(block)
      const rows = new Float64Array(belief.rows.length * size)
      belief.rows.forEach((row, r) => rows.set(row, r * size + places[0]!))
      return {
        block,
        belief,
        rows,
        places,
        likely,
        cautious,
        doubt: new Float64Array(belief.rows.length ** 2),
      }
    }),
  )
  for (let round = 0; ; round++) {
    const prior = priorOf(size, graded, 'likely')
    const total = sumOf([data, prior, given])
    const covariance = inverted(total.information, size)
    const step = timesTransposed(covariance, total.gradient, size)
    for (const one of rounds > 0 ? graded.filter(({ belief }) => belief.grades.length > 1) : []) {
      const { belief, rows, likely } = one
      const estimate = timesTransposed(rows, step, size).map((change, r) => change + belief.values[r]!)
      const found = grade(belief.grades, estimate, spreadAlong(one, covariance, size), likely)
      if (Number.isFinite(found.likely)) Object.assign(one, found, round === rounds && { likely })
    }
    if (round === rounds)
      return { step: Array.from(step), covariance: matrixOf(covariance, size), data, prior, graded }
  }
}

/** The covariance of a belief's values. Only its own block's part of the whole is read. */
function spreadAlong({ belief, places }: Graded, covariance: Float64Array, size: number): Float64Array {
  const count = belief.rows.length
  const spread = new Float64Array(count * count)
  forEachPair(belief, (r, i, s, j, product) => {
    spread[r * count + s]! += product * covariance[places[i]! * size + places[j]!]!
  })
  return spread
}

/** Over all pairs of entries of a belief's rows that are not zero: row r at i, row s at j. */
function forEachPair(
  { rows }: Belief,
  take: (r: number, i: number, s: number, j: number, product: number) => void,
): void {
  const used: { r: number; i: number; value: number }[] = []
  rows.forEach((row, r) => row.forEach((value, i) => value !== 0 && used.push({ r, i, value })))
  for (const a of used) for (const b of used) take(a.r, a.i, b.r, b.i, a.value * b.value)
}

export function priorOf(size: number, graded: readonly Graded[], which: 'likely' | 'cautious'): Evidence {
  const { information, gradient } = noEvidence(size)
  for (const { belief, places, [which]: variance } of graded) {
    belief.rows.forEach((row, r) =>
      row.forEach((value, i) => (gradient[places[i]!]! -= (value * belief.values[r]!) / variance)),
    )
    forEachPair(belief, (r, i, s, j, product) => {
      if (r === s) information[places[i]! * size + places[j]!]! += product / variance
    })
  }
  return { information, gradient }
}

/**
 * What some beliefs add to the covariance of map·parameters if each in turn has its cautious prior. Two flaws that
 * hide each other exactly would be a coincidence, so they are not widened together.
 */
export function doubtOf({ covariance }: Solution, graded: readonly Graded[], map: Matrix): Matrix {
  const [size, all] = [covariance.rows, flatOf(covariance)]
  const doubt = new Float64Array(map.rows ** 2)
  const coupling = timesTransposed(flatOf(map), all, size)
  for (const one of graded) {
    const count = one.belief.rows.length
    const along = timesTransposed(coupling, one.rows, size)
    const gain = timesTransposed(along, inverted(spreadAlong(one, all, size), count), count)
    addScaled(doubt, sandwich(gain, one.doubt, count), 1)
  }
  return matrixOf(doubt, map.rows)
}

export function givenOf({ layout, radars }: Fit): Evidence {
  const all = noEvidence(layout.size)
  for (const { placed, mount, problem } of radars) {
    const first = layout.placesOf(placed)[0]!
    if (first < 0 || !isAnyGiven(problem.settings)) continue
    const { information, gradient } = givenEvidence(mount, problem.settings)
    addAmong(all, first, { information: flatOf(information), gradient: flatOf(gradient) })
  }
  return all
}

/** The information of some evidence, for the algebra of the verdict. */
export const informationOf = ({ information, gradient }: Evidence): Matrix =>
  matrixOf(information, gradient.length)

/** Picks a block's parameters out of all. */
export function selector({ layout }: Fit, block: Block): Matrix {
  const map = Matrix.zeros(block.reach.length, layout.size)
  layout.placesOf(block).forEach((place, i) => map.set(i, place, 1))
  return map
}
