import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { Blocks } from '../lie/blocks.ts'
import { zeros, type Vector } from './Covariance.ts'
import { CORE_SIZE, OFFSET_INDEX } from './ErrorModel.ts'

/** The rows of a derivative by the state's error, completed with the derivative by the time offset. */
export function rowsOf(byState: Blocks, ...byOffset: Vec3[]): Vector[] {
  const rows: Vector[] = []
  byState.forEach((blockRow, part) => {
    for (let i = 0; i < 3; i++) {
      const row = zeros(CORE_SIZE)
      for (let k = 0; k < blockRow.length; k++) {
        const block = blockRow[k]
        if (block) for (let j = 0; j < 3; j++) row[3 * k + j] = block[3 * i + j]!
      }
      row[OFFSET_INDEX] = byOffset[part]?.[i] ?? 0
      rows.push(row)
    }
  })
  return rows
}

/** Σₖ weightₖ·vectorₖ */
export function combine(vectors: readonly Vector[], weights: ArrayLike<number>): Vector {
  const out = zeros(vectors[0]!.length)
  for (let k = 0; k < vectors.length; k++) {
    const vector = vectors[k]!
    const weight = weights[k]!
    for (let i = 0; i < out.length; i++) out[i]! += weight * vector[i]!
  }
  return out
}
