import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'

/** A matrix of 3×3 blocks, by rows. `null` is a zero block, and costs nothing in a product. */
export type Blocks = readonly (readonly (Mat3 | null)[])[]

// Plain loops throughout: the filter builds its matrices with these at every scan.

const ZEROS: Blocks[][] = []
const IDENTITIES: Blocks[] = []

export const zero = (rows: number, columns: number): Blocks =>
  ((ZEROS[rows] ??= [])[columns] ??= build(rows, columns, () => null))

export const identity = (size: number): Blocks =>
  (IDENTITIES[size] ??= build(size, size, (i, j) => (i === j ? mat3.IDENTITY : null)))

function build(rows: number, columns: number, blockAt: (i: number, j: number) => Mat3 | null): Blocks {
  const out = []
  for (let i = 0; i < rows; i++) {
    const row = []
    for (let j = 0; j < columns; j++) row.push(blockAt(i, j))
    out.push(row)
  }
  return out
}

/** One matrix from a grid of smaller ones. */
export function join(grid: readonly (readonly Blocks[])[]): Blocks {
  const out = []
  for (let g = 0; g < grid.length; g++) {
    const parts = grid[g]!
    for (let i = 0; i < parts[0]!.length; i++) {
      const row = []
      for (let p = 0; p < parts.length; p++) {
        const part = parts[p]![i]!
        for (let j = 0; j < part.length; j++) row.push(part[j] ?? null)
      }
      out.push(row)
    }
  }
  return out
}

export const scale = (a: Blocks, s: number): Blocks =>
  build(a.length, a[0]!.length, (i, j) => {
    const block = a[i]![j]
    return block ? mat3.scale(block, s) : null
  })

const sum = (a: Mat3 | null, b: Mat3 | null): Mat3 | null => (a && b ? mat3.add(a, b) : (a ?? b))

export function sub(a: Blocks, b: Blocks): Blocks {
  const negative = scale(b, -1)
  return build(b.length, b[0]!.length, (i, j) => sum(a[i]![j]!, negative[i]![j]!))
}

export const mul = (a: Blocks, b: Blocks): Blocks =>
  build(a.length, b[0]!.length, (i, j) => {
    const row = a[i]!
    let total: Mat3 | null = null
    for (let k = 0; k < row.length; k++) {
      const left = row[k]
      const right = b[k]![j]
      if (left && right) total = sum(total, left === mat3.IDENTITY ? right : mat3.mul(left, right))
    }
    return total
  })

/** The product with a vector cut into threes. */
export const apply = (a: Blocks, x: readonly Vec3[]): Vec3[] =>
  a.map((row) =>
    row.reduce((total, block, j) => (block ? vec3.add(total, mat3.apply(block, x[j]!)) : total), vec3.ZERO),
  )

export const toRows = (a: Blocks): number[][] =>
  a.flatMap((row) => [0, 3, 6].map((i) => row.flatMap((block) => vec3.at(block ?? mat3.ZERO, i))))
