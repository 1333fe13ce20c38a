import { Matrix } from 'ml-matrix'
import { carried, inverseOf } from '../../math/symmetric.ts'
import { givenEvidence, isAnyGiven } from '../given.ts'
import type { Belief, Block } from './blocks/Block.ts'
import { noEvidence, sumOf, type Evidence } from './Evidence.ts'
import type { Fit } from './Fit.ts'
import { grade, meanVariance, type Grading } from './grading.ts'

/** A belief in its place among all the parameters, with what the data make of its grade. */
export interface Graded extends Grading {
  block: Block
  belief: Belief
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
  const graded = layout.blocks.flatMap((block) =>
    block.beliefs().map((belief): Graded => {
      const cautious = meanVariance(belief.grades)
      const known = before?.graded.find((g) => g.block === block && g.belief.name === belief.name)
      const likely =
        belief.grades.length > 1 && known && known.belief.grades.length > 1 ? known.likely : cautious
      const doubt = Matrix.zeros(belief.rows.length, belief.rows.length)
      return { block, belief, places: layout.placesOf(block), likely, cautious, doubt }
    }),
  )
  for (let round = 0; ; round++) {
    const prior = priorOf(layout.size, graded, 'likely')
    const total = sumOf([data, prior, given])
    const covariance = inverseOf(total.information)
    const step = covariance.mmul(total.gradient)
    if (rounds === 0) return { step: step.to1DArray(), covariance, data, prior, graded }
    for (const one of graded.filter(({ belief }) => belief.grades.length > 1)) {
      const { belief, places, likely } = one
      const rows = new Matrix(belief.rows)
      const estimate = rows.mmul(step.selection(places, [0])).add(Matrix.columnVector(belief.values))
      const found = grade(
        belief.grades,
        estimate,
        carried(rows, covariance.selection(places, places)),
        likely,
      )
      if (Number.isFinite(found.likely)) Object.assign(one, found, round === rounds && { likely })
    }
    if (round === rounds) return { step: step.to1DArray(), covariance, data, prior, graded }
  }
}

export function priorOf(size: number, graded: readonly Graded[], which: 'likely' | 'cautious'): Evidence {
  const { information, gradient } = noEvidence(size)
  for (const { belief, places, [which]: variance } of graded) {
    belief.rows.forEach((row, r) => {
      const used = places.flatMap((place, i) => (row[i] === 0 ? [] : [{ place, value: row[i]! }]))
      for (const a of used) {
        gradient.set(a.place, 0, gradient.get(a.place, 0) - (a.value * belief.values[r]!) / variance)
        for (const b of used)
          information.set(
            a.place,
            b.place,
            information.get(a.place, b.place) + (a.value * b.value) / variance,
          )
      }
    })
  }
  return { information, gradient }
}

/**
 * What some beliefs add to the covariance of map·parameters if each in turn has its cautious prior. Two flaws that
 * hide each other exactly would be a coincidence, so they are not widened together.
 */
export function doubtOf({ covariance }: Solution, graded: readonly Graded[], map: Matrix): Matrix {
  const doubt = Matrix.zeros(map.rows, map.rows)
  const coupling = map.mmul(covariance)
  for (const { belief, places, doubt: own } of graded) {
    const rows = new Matrix(belief.rows)
    const spread = carried(rows, covariance.selection(places, places))
    const gain = coupling.subMatrixColumn(places).mmul(rows.transpose()).mmul(inverseOf(spread))
    doubt.add(carried(gain, own))
  }
  return doubt
}

export function givenOf({ layout, radars }: Fit): Evidence {
  const all = noEvidence(layout.size)
  for (const { placed, mount, problem } of radars) {
    const first = layout.placesOf(placed)[0]!
    if (first < 0 || !isAnyGiven(problem.settings)) continue
    const { information, gradient } = givenEvidence(mount, problem.settings)
    all.information.setSubMatrix(information, first, first)
    all.gradient.setSubMatrix(gradient, first, 0)
  }
  return all
}

/** Picks a block's parameters out of all. */
export function selector({ layout }: Fit, block: Block): Matrix {
  const map = Matrix.zeros(block.reach.length, layout.size)
  layout.placesOf(block).forEach((place, i) => map.set(i, place, 1))
  return map
}
