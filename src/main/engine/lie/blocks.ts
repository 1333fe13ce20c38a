import * as mat3 from '../math/mat3.ts'
import type { Mat3 } from '../math/mat3.ts'
import * as vec3 from '../math/vec3.ts'
import type { Vec3 } from '../math/vec3.ts'

/** A matrix of 3×3 blocks, by rows. `null` is a zero block, and costs nothing in a product. */
export type Blocks = readonly (readonly (Mat3 | null)[])[]

export const zero = (rows: number, columns: number): Blocks =>
  new Array<null[]>(rows).fill(new Array<null>(columns).fill(null))

export const identity = (size: number): Blocks =>
  zero(size, size).map((row, i) => row.map((_, j) => (i === j ? mat3.IDENTITY : null)))

/** One matrix from a grid of smaller ones. */
export const join = (grid: readonly (readonly Blocks[])[]): Blocks =>
  grid.flatMap((parts) => parts[0]!.map((row, i) => row.concat(...parts.slice(1).map((part) => part[i]!))))

export const scale = (a: Blocks, s: number): Blocks =>
  a.map((row) => row.map((block) => block && mat3.scale(block, s)))

const sum = (a: Mat3 | null, b: Mat3 | null): Mat3 | null => (a && b ? mat3.add(a, b) : (a ?? b))

export const sub = (a: Blocks, b: Blocks): Blocks =>
  scale(b, -1).map((row, i) => row.map((block, j) => sum(a[i]![j]!, block)))

export const mul = (a: Blocks, b: Blocks): Blocks =>
  a.map((row) =>
    b[0]!.map((_, j) => {
      let total: Mat3 | null = null
      for (let k = 0; k < row.length; k++) {
        const left = row[k]
        const right = b[k]![j]
        if (left && right) total = sum(total, mat3.mul(left, right))
      }
      return total
    }),
  )

/** The product with a vector cut into threes. */
export const apply = (a: Blocks, x: readonly Vec3[]): Vec3[] =>
  a.map((row) =>
    row.reduce((total, block, j) => (block ? vec3.add(total, mat3.apply(block, x[j]!)) : total), vec3.ZERO),
  )

export const toRows = (a: Blocks): number[][] =>
  a.flatMap((row) => [0, 3, 6].map((i) => row.flatMap((block) => vec3.at(block ?? mat3.ZERO, i))))
