export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value))

export function sum(values: ArrayLike<number>): number {
  let total = 0
  for (let i = 0; i < values.length; i++) total += values[i]!
  return total
}

/** Like the other statistics here, 0 for no values. */
export const mean = (values: ArrayLike<number>): number => (values.length ? sum(values) / values.length : 0)

export const rms = (values: ArrayLike<number>): number =>
  Math.sqrt(mean(Float64Array.from(values).map((v) => v * v)))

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
export const differences = (values: Float64Array): Float64Array =>
  values.subarray(1).map((value, i) => value - values[i]!)

/** At most `count` of the items, evenly spread. */
export function spread<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]!)
}

/** 0, 1, … count − 1 */
export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i)
