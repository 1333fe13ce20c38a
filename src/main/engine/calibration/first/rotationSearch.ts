import type { Matrix } from 'ml-matrix'
import * as mat3 from '../../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../../shared/math/mat3.ts'
import * as so3 from '../../../../shared/math/so3.ts'
import { radians } from '../../../../shared/math/units.ts'
import * as vec3 from '../../../../shared/math/vec3.ts'

export interface RotationMinimum {
  rotation: Mat3
  cost: number
}

const DISTINCT_RAD = radians(20)

/** The 24 turns of a cube; no rotation is more than 63° from one of them. */
const STARTS: Mat3[] = (() => {
  const axes = vec3.UNIT_AXES.flatMap((axis) => [axis, vec3.scale(axis, -1)])
  return axes.flatMap((x) =>
    axes.filter((y) => vec3.dot(x, y) === 0).map((y): Mat3 => [...x, ...y, ...vec3.cross(x, y)]),
  )
})()

/**
 * Every local minimum of [s, 1]ᵀ·form·[s, 1] over S = sign·rotation. Searching on the group, instead of
 * projecting the free solution, also serves planar motion and flat radars, where that is short of rank.
 */
export function rotationMinima(form: Matrix, sign: 1 | -1): RotationMinimum[] {
  const entries = Float64Array.from(form.to1DArray())
  const found = STARTS.map((start) => descend(entries, mat3.scale(start, sign)))
    .map(({ S, cost }) => ({ rotation: mat3.scale(S, sign), cost }))
    .sort((a, b) => a.cost - b.cost)
  const distinct: RotationMinimum[] = []
  for (const minimum of found) {
    const isNew = distinct.every(
      ({ rotation }) => vec3.norm(so3.difference(rotation, minimum.rotation)) > DISTINCT_RAD,
    )
    if (isNew) distinct.push(minimum)
  }
  return distinct
}

/** Nearly always the cost of the best minimum, for a twelfth of the work. */
export function leastRotationCost(form: Matrix, sign: 1 | -1): number {
  const entries = Float64Array.from(form.to1DArray())
  const starts = STARTS.map((start) => mat3.scale(start, sign)).sort(
    (a, b) => costOf(entries, a) - costOf(entries, b),
  )
  return Math.min(...starts.slice(0, 2).map((start) => descend(entries, start).cost))
}

export const rotationCost = (form: Matrix, S: Mat3): number => costOf(Float64Array.from(form.to1DArray()), S)

/** Damped Newton steps S ← exp(δ)·S. */
function descend(form: Float64Array, start: Mat3): { S: Mat3; cost: number } {
  let S = start
  let cost = costOf(form, S)
  let damping = 0.1
  for (let i = 0; i < 40; i++) {
    const slope = times(form, S, 1)
    const turns = vec3.UNIT_AXES.map((axis) => mat3.mul(mat3.skew(axis), S))
    const gradient = vec3.at(turns.map((turn) => inner(turn, slope)))
    const bent = turns.map((turn) => times(form, turn, 0))
    const gaussNewton = mat3.at(turns.flatMap((turn) => bent.map((other) => inner(turn, other))))
    const pull = mat3.mul(S, mat3.transpose(slope))
    const ridge = damping * mat3.trace(gaussNewton) - mat3.trace(pull)
    const curvature = mat3.add(
      mat3.scale(mat3.add(pull, mat3.transpose(pull)), 0.5),
      mat3.scaledIdentity(ridge),
    )
    const step = mat3.apply(mat3.inverse(mat3.add(gaussNewton, curvature)), vec3.scale(gradient, -1))
    const next = mat3.mul(so3.exp(step), S)
    const nextCost = costOf(form, next)
    if (nextCost < cost) {
      ;[S, cost] = [next, nextCost]
      damping /= 5
    } else damping *= 8
    if (vec3.norm(step) < 1e-4) break
  }
  return { S, cost }
}

/** The first nine entries of form·[S, last]. */
function times(form: Float64Array, S: Mat3, last: number): Mat3 {
  const product = new Array<number>(9)
  for (let i = 0; i < 9; i++) {
    let sum = last * form[10 * i + 9]!
    for (let j = 0; j < 9; j++) sum += form[10 * i + j]! * S[j]!
    product[i] = sum
  }
  return mat3.at(product)
}

function inner(a: Mat3, b: Mat3): number {
  let sum = 0
  for (let i = 0; i < 9; i++) sum += a[i]! * b[i]!
  return sum
}

const costOf = (form: Float64Array, S: Mat3): number => inner(S, times(form, S, 2)) + form[99]!
