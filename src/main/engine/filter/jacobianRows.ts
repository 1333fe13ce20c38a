import type { Blocks } from '../lie/blocks.ts'
import type { Vec3 } from '../math/vec3.ts'
import { CORE_SIZE, OFFSET_INDEX } from './ErrorModel.ts'

/** The rows of a derivative by the state's error, completed with the derivative by the time offset. */
export function rowsOf(byState: Blocks, ...byOffset: Vec3[]): Float64Array[] {
  const rows: Float64Array[] = []
  byState.forEach((blockRow, part) => {
    for (let i = 0; i < 3; i++) {
      const row = new Float64Array(CORE_SIZE)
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
export function combine(vectors: readonly Float64Array[], weights: ArrayLike<number>): Float64Array {
  const out = new Float64Array(vectors[0]!.length)
  for (let k = 0; k < vectors.length; k++) {
    const vector = vectors[k]!
    const weight = weights[k]!
    for (let i = 0; i < out.length; i++) out[i]! += weight * vector[i]!
  }
  return out
}
