import { median, quantile } from '../../../shared/math/statistics.ts'
import type { Sensor, TimeUnit } from '../../../shared/RecordingRequest.ts'

/** Powers of ten to seconds. */
export const TIME_EXPONENTS: Record<TimeUnit, number> = { s: 0, ms: -3, '0.1ms': -4, us: -6, ns: -9 }

/** The usual rates span less than a factor of 1000, so that one unit at most fits them. */
const RATES_HZ = {
  imu: { usual: [15, 8500], possible: [2, 20_000] },
  radar: { usual: [1.5, 250], possible: [0.2, 1000] },
} as const

/** Seconds since 1970 for the years 2001 to 2096. */
const UNIX_TIME_S = [1e9, 4e9] as const

const within = (value: number, [low, high]: readonly [number, number]) => value >= low && value <= high

/** The usual interval between these times; taken over several at once, so that bursts and repeats even out. */
export function typicalStep(times: readonly number[]): number {
  const stride = Math.ceil(Math.min(40, times.length / 8))
  return median(times.slice(stride).map((time, i) => Math.abs(time - (times[i] ?? NaN)) / stride))
}

export const isTooSlow = (
  step: number,
  unit: TimeUnit,
  sensor: Sensor,
  than: 'usual' | 'possible' = 'possible',
): boolean => step * 10 ** TIME_EXPONENTS[unit] * RATES_HZ[sensor][than][0] > 1

/** The one unit in which these times of successive samples or scans make sense, if there is one. */
export function inferTimeUnit(times: readonly number[], sensor: Sensor): TimeUnit | undefined {
  const step = typicalStep(times)
  const units = ['s', 'ms', 'us', 'ns'] as const
  const fitting = (rates: readonly [number, number]) =>
    units.filter((unit) => times.length < 2 || within(1 / (step * 10 ** TIME_EXPONENTS[unit]), rates))
  const possible = fitting(RATES_HZ[sensor].possible)
  const unix = possible.find((unit) => within(median(times) * 10 ** TIME_EXPONENTS[unit], UNIX_TIME_S))
  if (unix) return unix
  // 0, 1, 2, … may be milliseconds, or a count of samples.
  if (step === 1 && times.every(Number.isInteger)) return undefined
  const usual = fitting(RATES_HZ[sensor].usual)
  if (possible[0] !== 's') return usual[0]
  return usual.every((unit) => unit === 's') || times.length < 2 ? 's' : undefined
}

/** How many times it takes to judge a clock, and what a working one shows. */
export const CLOCK_EVIDENCE = {
  imu: { count: 100, minDistinctShare: 0.05, minStepS: 1e-5 },
  radar: { count: 12, minDistinctShare: 0.5, minStepS: 1e-4 },
}

/** What is wrong with these times in seconds as a clock, if anything. */
export function clockFault(times: readonly number[], sensor: Sensor): string | undefined {
  const { count, minDistinctShare, minStepS } = CLOCK_EVIDENCE[sensor]
  const set = times.filter((time) => time !== 0)
  if (set.length < times.length / 2) return 'are 0'
  if (set.length < 3) return undefined
  if ((quantile(set, 1) - quantile(set, 0)) / (set.length - 1) < minStepS) return 'barely advance'
  const coarse = times.length >= count && new Set(set).size <= minDistinctShare * set.length
  return coarse ? 'are too coarse' : undefined
}

/** Where counters and tick clocks start again: 8, 16 and 32 bits, a day in seconds, and a day in Xsens ticks. */
const MODULI = [2 ** 8, 2 ** 16, 86_400, 864_000_000, 2 ** 32]

/** Gives the amount to add to each successive value of a counter so that it keeps rising when it wraps. */
export function unwrapper(): (value: number) => number {
  let last = NaN
  let added = 0
  return (value) => {
    if (value < last) {
      const wraps = (modulus: number) =>
        last < modulus && value >= 0 && value + modulus - last < Math.max(8, modulus / 500)
      added += MODULI.find(wraps) ?? 0
    }
    last = value
    return added
  }
}
