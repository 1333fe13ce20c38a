import { clamp } from '../../../../shared/math/statistics.ts'
import {
  choleskyOf,
  flatOf,
  inverseTransposeOf,
  sandwich,
  timesTransposed,
  transposed,
} from '../../math/flat.ts'
import { modesOfFlat } from '../../math/symmetric.ts'
import type { Evidence } from './Evidence.ts'

/** A direction counts for nothing while the motion shows it only so many times better than noise would, then fully. */
const [UNSEEN, SEEN] = [3, 7]

export interface Observed extends Evidence {
  /** Carries any stretch's gradient onto the observed directions alone. */
  projection: Float64Array
}

/**
 * Keeps what the motion shows, and drops what only noise seems to. It solves information·v = λ·spurious·v, where λ
 * is a direction's excitation in units of the noise. `scales` are the parameters' usual sizes.
 */
export function observed(
  { information, gradient }: Evidence,
  spurious: Float64Array,
  scales: readonly number[],
): Observed {
  const size = scales.length
  // A parameter that only noise moves is left out whole, or chance would tie it to the others.
  const shown = scales.map((_, i) => Number(information[i * size + i]! > 2 * spurious[i * size + i]!))
  const masked = (matrix: Float64Array): Float64Array =>
    scaleColumns(transposed(scaleColumns(matrix, shown), size), shown)
  const noise = masked(spurious)
  // Information far below any prior's counts as none, which also keeps the factor well conditioned.
  scales.forEach(
    (scale, i) => (noise[i * size + i]! += 1e-3 / scale ** 2 + 1e-9 * information[i * size + i]!),
  )
  const root = choleskyOf(noise, size)
  const unwhitening = inverseTransposeOf(root, size)
  const { values, vectors } = modesOfFlat(
    sandwich(transposed(unwhitening, size), masked(information), size),
    size,
  )
  // The gradient scatters with all of λ, while only λ − 1 pulls toward the truth.
  const shares = values.map((value) =>
    value > UNSEEN ? clamp((value - UNSEEN) / (SEEN - UNSEEN), 0, 1) * (1 - 1 / value) : 0,
  )
  const modes = transposed(flatOf(vectors), size)
  const basis = timesTransposed(root, modes, size)
  const weighted = scaleColumns(basis, shares)
  const projection = timesTransposed(weighted, timesTransposed(unwhitening, modes, size), size)
  const pulls = values.map((value) => value - 1)
  return {
    projection,
    information: timesTransposed(scaleColumns(weighted, pulls), basis, size),
    gradient: timesTransposed(projection, gradient, size),
  }
}

function scaleColumns(matrix: Float64Array, factors: readonly number[]): Float64Array {
  const scaled = new Float64Array(matrix.length)
  for (let o = 0; o < matrix.length;)
    for (let j = 0; j < factors.length; j++, o++) scaled[o] = matrix[o]! * factors[j]!
  return scaled
}
