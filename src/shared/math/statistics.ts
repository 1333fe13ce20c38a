export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value))

export function sum(values: ArrayLike<number>): number {
  let total = 0
  for (let i = 0; i < values.length; i++) total += values[i]!
  return total
}

/** Like the other statistics here, 0 for no values. */
export const mean = (values: ArrayLike<number>): number => (values.length ? sum(values) / values.length : 0)

export function rms(values: ArrayLike<number>): number {
  let total = 0
  for (let i = 0; i < values.length; i++) total += values[i]! ** 2
  return values.length ? Math.sqrt(total / values.length) : 0
}

/** Making an array takes longer than sorting so few values. */
const few = new Float64Array(48)

export function quantile(values: ArrayLike<number>, fraction: number): number {
  if (values.length === 0) return 0
  const sorted = values.length > few.length ? new Float64Array(values).sort() : sortedFew(values)
  const position = fraction * (values.length - 1)
  const low = sorted[Math.floor(position)]!
  return low + (position % 1) * (sorted[Math.ceil(position)]! - low)
}

/** By insertion, and with NaN last, as `sort` has it. */
function sortedFew(values: ArrayLike<number>): Float64Array {
  few.set(values)
  for (let i = 1; i < values.length; i++) {
    const value = few[i]!
    let j = i
    for (; j > 0 && (few[j - 1]! > value || Number.isNaN(few[j - 1])); j--) few[j] = few[j - 1]!
    few[j] = value
  }
  return few
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5)

/** Standard deviation about zero, from the median magnitude, so that outliers do not count. */
export const robustSigma = (values: ArrayLike<number>): number =>
  1.4826 * median(new Float64Array(values).map(Math.abs))

/** values[i + 1] − values[i] */
export function differences(values: Float64Array): Float64Array {
  const steps = new Float64Array(Math.max(0, values.length - 1))
  for (let i = 0; i < steps.length; i++) steps[i] = values[i + 1]! - values[i]!
  return steps
}

/** At most `count` of the indices below `length`, evenly spread. */
export const spreadIndices = (length: number, count: number): number[] =>
  length <= count ? range(length) : range(count).map((i) => Math.floor((i * length) / count))

export const spread = <T>(items: ArrayLike<T>, count: number): T[] =>
  spreadIndices(items.length, count).map((i) => items[i]!)

/** 0, 1, … count − 1 */
export function range(count: number): number[] {
  const indices: number[] = []
  for (let i = 0; i < count; i++) indices.push(i)
  return indices
}
