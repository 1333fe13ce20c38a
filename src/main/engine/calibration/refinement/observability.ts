import { Matrix } from 'ml-matrix'
import { clamp } from '../../../../shared/math/statistics.ts'
import { carried, modesOf, whiteningOf } from '../../math/symmetric.ts'
import type { Evidence } from './Evidence.ts'

/** A direction counts for nothing while the motion shows it only so many times better than noise would, then fully. */
const [UNSEEN, SEEN] = [3, 7]

export interface Observed extends Evidence {
  /** Carries any stretch's gradient onto the observed directions alone. */
  projection: Matrix
}

/**
 * Keeps what the motion shows, and drops what only noise seems to. It solves information·v = λ·spurious·v, where λ
 * is a direction's excitation in units of the noise. `scales` are the parameters' usual sizes.
 */
export function observed(
  { information, gradient }: Evidence,
  spurious: Matrix,
  scales: readonly number[],
): Observed {
  // Information far below any prior's counts as none, which also keeps the factor well conditioned.
  const floor = Matrix.diag(scales.map((scale, i) => 1e-3 / scale ** 2 + 1e-9 * information.get(i, i)))
  // A parameter that only noise moves is left out whole, or chance would tie it to the others.
  const shown = scales.map((_, i) => Number(information.get(i, i) > 2 * spurious.get(i, i)))
  const masked = (matrix: Matrix): Matrix => matrix.clone().mulRowVector(shown).mulColumnVector(shown)
  const { root, whitening } = whiteningOf(floor.add(masked(spurious)))
  const { values, vectors } = modesOf(carried(whitening, masked(information)))
  // The gradient scatters with all of λ, while only λ − 1 pulls toward the truth.
  const shares = values.map((value) =>
    value > UNSEEN ? clamp((value - UNSEEN) / (SEEN - UNSEEN), 0, 1) * (1 - 1 / value) : 0,
  )
  const basis = root.mmul(vectors)
  const weighted = basis.clone().mulRowVector(shares)
  const projection = weighted.mmul(vectors.transpose().mmul(whitening))
  return {
    projection,
    information: weighted.mulRowVector(values.map((value) => value - 1)).mmul(basis.transpose()),
    gradient: projection.mmul(gradient),
  }
}
