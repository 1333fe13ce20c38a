import { differences, quantile, range, sum } from '../../../shared/math/statistics.ts'
import { order as orderEntries, type Entries, type Ordering as EntriesOrdering } from './order.ts'

/** Uneven stamps are replaced by a line fitted over this long on either side. */
const SMOOTHING_S = 1.5

export interface Cadence {
  periodS: number
  /** Indices of the entries that follow a gap. */
  gapEnds: number[]
  longestGapS: number
  /** Share of steps far from the period, gaps aside. */
  unevenShare: number
  /** Share of steps far shorter than the period. */
  bunchedShare: number
}

export function cadenceOf(timesS: Float64Array, minGapS: number): Cadence {
  const stepsS = differences(timesS)
  const gapS = Math.max(2.5 * stepCoveringMostTime(stepsS), minGapS)
  const gapEnds: number[] = []
  let [regularS, longestGapS, uneven, bunched] = [0, 0, 0, 0]
  for (let i = 0; i < stepsS.length; i++) {
    if (stepsS[i]! <= gapS) regularS += stepsS[i]!
    else {
      gapEnds.push(i + 1)
      longestGapS = Math.max(longestGapS, stepsS[i]!)
    }
  }
  const regular = Math.max(1, stepsS.length - gapEnds.length)
  const periodS = regularS / regular
  for (const stepS of stepsS) {
    if (stepS <= gapS && Math.abs(stepS - periodS) > 0.25 * periodS) uneven++
    if (stepS < 0.3 * periodS) bunched++
  }
  return { periodS, gapEnds, longestGapS, unevenShare: uneven / regular, bunchedShare: bunched / regular }
}

/** The period of an even stream, and the pause between the bursts of a bursty one. */
function stepCoveringMostTime(stepsS: Float64Array): number {
  const sorted = stepsS.toSorted()
  // Capped, so that one long gap does not pass for the usual step.
  const weights = sorted.map((stepS) => Math.min(stepS, 0.25))
  let left = sum(weights) / 2
  return sorted.find((_, i) => (left -= weights[i]!) <= 0) ?? 0
}

/** Whether the steps are whole multiples of one that is not much shorter than their mean. */
export function looksLikeLostPackets(timesS: Float64Array, { periodS }: Cadence): boolean {
  const stepsS = differences(timesS)
  const baseS = quantile(stepsS, 0.2)
  const onGrid = stepsS.filter(
    (stepS) => Math.abs(stepS / baseS - Math.max(1, Math.round(stepS / baseS))) < 0.1,
  )
  return baseS > 0.55 * periodS && onGrid.length > 0.95 * stepsS.length
}

/** Stamps at an even pace that follows the recorded ones on average, within each stretch between gaps. */
export function evenOut(timesS: Float64Array, { periodS, gapEnds }: Cadence): Float64Array {
  const even = new Float64Array(timesS.length)
  const reach = Math.max(10, Math.round(SMOOTHING_S / periodS))
  const edges = [0, ...gapEnds, timesS.length]
  for (let part = 0; part + 1 < edges.length; part++) {
    const [from, to] = [edges[part]!, edges[part + 1]!]
    const lineAt = (i: number): number => {
      const first = Math.max(from, Math.min(i - reach, to - 2 * reach - 1))
      return fitLine(timesS.subarray(first, Math.min(to, first + 2 * reach + 1)), i - first, periodS)
    }
    let [left, leftS] = [from, lineAt(from)]
    even[from] = leftS
    while (left < to - 1) {
      const right = Math.min(left + reach, to - 1)
      const rightS = lineAt(right)
      for (let i = left + 1; i <= right; i++)
        even[i] = leftS + ((rightS - leftS) * (i - left)) / (right - left)
      ;[left, leftS] = [right, rightS]
    }
  }
  return even
}

function fitLine(timesS: Float64Array, at: number, periodS: number): number {
  const middle = (timesS.length - 1) / 2
  // The pull toward the overall period matters only where a stretch is a single burst.
  let [total, moment, inertia] = [0, 100 * periodS, 100]
  timesS.forEach((timeS, i) => {
    total += timeS - timesS[0]!
    moment += (i - middle) * (timeS - timesS[0]!)
    inertia += (i - middle) ** 2
  })
  return timesS[0]! + total / timesS.length + ((at - middle) * moment) / inertia
}

/**
 * How badly each vector is predicted from its neighbours on this timeline. Uneven stamps that are true,
 * as after lost packets, give a smoother signal than even ones; stamps of arrival give a rougher one.
 */
export function roughness(timesS: Float64Array, vectors: Float64Array): number {
  let total = 0
  for (let i = 1; i + 1 < timesS.length; i++) {
    const spanS = timesS[i + 1]! - timesS[i - 1]!
    const share = spanS > 0 ? (timesS[i]! - timesS[i - 1]!) / spanS : 0.5
    const noiseGain = Math.sqrt(1 + share ** 2 + (1 - share) ** 2)
    for (let o = 3 * i; o < 3 * i + 3; o++) {
      total += Math.abs(vectors[o]! - (1 - share) * vectors[o - 3]! - share * vectors[o + 3]!) / noiseGain
    }
  }
  return total
}

/** Indices of the entries whose stamp is later than every one before. */
export function rising(timesS: Float64Array): number[] {
  const indices: number[] = []
  timesS.forEach((timeS, i) => {
    if (indices.length === 0 || timeS > timesS[indices.at(-1)!]!) indices.push(i)
  })
  return indices
}

export type Ordering = EntriesOrdering & { clockReset: boolean }

/** @deprecated Use the `order` of order.ts. */
export function order(
  timesS: Float64Array,
  isUsable: Entries['isUsable'],
  isSame: Entries['isSame'],
): Ordering {
  const ordering = orderEntries({ timesS, minStepS: 0, isUsable, isSame })
  const keptS = ordering.indices?.map((i) => timesS[i]!) ?? timesS
  const clockReset = keptS.some((timeS, k) => k > 0 && timeS < keptS[k - 1]!)
  if (!clockReset) return { ...ordering, clockReset }
  const indices = (ordering.indices ?? range(timesS.length)).toSorted((a, b) => timesS[a]! - timesS[b]!)
  return { ...ordering, indices, clockReset }
}

/**
 * Indices of the longest run of entries without a step over `maxStepS`; null if that is all of them.
 * @deprecated Use `cutToOneClock`.
 */
export function longestUnbroken(timesS: Float64Array, maxStepS: number): number[] | null {
  let [bestFrom, bestCount] = [0, 0]
  for (let i = 0, from = 0; i < timesS.length; i++) {
    if (i > 0 && timesS[i]! - timesS[i - 1]! > maxStepS) from = i
    if (i - from >= bestCount) [bestFrom, bestCount] = [from, i - from + 1]
  }
  return bestCount === timesS.length ? null : range(bestCount).map((i) => bestFrom + i)
}
