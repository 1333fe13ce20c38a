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

export function quantile(values: ArrayLike<number>, fraction: number): number {
  if (values.length === 0) return 0
  const sorted = Float64Array.from(values).sort()
  const position = fraction * (sorted.length - 1)
  const low = sorted[Math.floor(position)]!
  return low + (position % 1) * (sorted[Math.ceil(position)]! - low)
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5)

/** Standard deviation about zero, from the median magnitude, so that outliers do not count. */
export const robustSigma = (values: ArrayLike<number>): number =>
  1.4826 * median(Float64Array.from(values).map(Math.abs))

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
