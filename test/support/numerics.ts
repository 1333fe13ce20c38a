import { Matrix } from 'ml-matrix'
import { expect } from 'vitest'

/** Every number in nested arrays, records and matrices, in a fixed order. */
function numbersOf(value: unknown): number[] {
  if (typeof value === 'number') return [value]
  if (value instanceof Matrix) return value.to1DArray()
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return Array.from(value as unknown[]).flatMap(numbersOf)
  const record = value as Record<string, unknown>
  return Object.keys(record)
    .sort()
    .flatMap((key) => numbersOf(record[key]))
}

export function expectClose(actual: unknown, expected: unknown, tolerance: number): void {
  const [a, b] = [numbersOf(actual), numbersOf(expected)]
  expect(a.length).toBe(b.length)
  expect(a.reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i]!)), 0)).toBeLessThan(tolerance)
}

/** The derivative of f at zero, by central differences. */
export function differentiate(size: number, f: (x: number[]) => readonly number[], step = 1e-5): Matrix {
  const at = (j: number, value: number) => f(Array.from({ length: size }, (_, i) => (i === j ? value : 0)))
  const columns = Array.from({ length: size }, (_, j) => {
    const below = at(j, -step)
    return at(j, step).map((above, i) => (above - below[i]!) / (2 * step))
  })
  return new Matrix(columns).transpose()
}
