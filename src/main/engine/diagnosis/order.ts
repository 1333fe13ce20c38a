import { median, quantile, range, spreadIndices } from '../../../shared/math/statistics.ts'

/** An entry this far from all its neighbours has a broken stamp. */
const STRAY_S = 60
const NEIGHBOURS = [-1, 1, -2, 2, -3, 3]
/** A clock is not set more often than this in one recording. */
export const MAX_STEPS = 20
/** A change of the clock shows in the median of so many stamps on either side; a late message does not. */
const LASTING = 9

/** One sensor's samples or scans, by index. */
export interface Entries {
  timesS: Float64Array
  /** Stamps that step back by less are only out of order. */
  minStepS: number
  isUsable: (i: number) => boolean
  isSame: (a: number, b: number) => boolean
}

export interface Ordering {
  /** Of the entries to keep; null if that is all of them as they stand. Stamps fall only where the clock did. */
  indices: number[] | null
  reordered: number
  repeats: number
  /** Entries with no usable value, or with a stamp far from all others. */
  unusable: number
  /** If the entries take turns between two clocks, how far apart these are; else 0. */
  secondClockS: number
}

/** Puts a stream in order, and leaves out entries that are broken or that repeat an earlier one. */
export function order(entries: Entries): Ordering {
  if (isInOrder(entries)) return { indices: null, reordered: 0, repeats: 0, unusable: 0, secondClockS: 0 }
  const { timesS, isSame } = entries
  const usable = withoutStrays(entries)
  const usableS = Float64Array.from(usable, (i) => timesS[i]!)
  const fallS = (k: number): number => usableS[k - 1]! - usableS[k]!
  const falls = range(usable.length).filter((k) => fallS(k) > 0)
  const deep = falls.filter((k) => fallS(k) > entries.minStepS)
  const periodS = usualStepS(usableS)
  const steps = (deep.length > MAX_STEPS ? [] : deep).filter((k) =>
    isSetBack(usableS, k, periodS, (a, b) => isSame(usable[a]!, usable[b]!)),
  )
  const indices = [0, ...steps].flatMap((from, part) => {
    const sorted = usable.slice(from, steps[part]).sort((a, b) => timesS[a]! - timesS[b]!)
    return sorted.filter((i, k) => {
      for (let j = k - 1; j >= 0 && j > k - 50 && timesS[sorted[j]!] === timesS[i]; j--) {
        if (isSame(sorted[j]!, i)) return false
      }
      return true
    })
  })
  const depthsS = deep.map(fallS)
  const takeTurns =
    deep.length > Math.max(MAX_STEPS, 0.02 * usable.length) &&
    quantile(depthsS, 0.1) > Math.max(1, 0.9 * quantile(depthsS, 0.9))
  return {
    indices,
    reordered: falls.length - steps.length,
    repeats: usable.length - indices.length,
    unusable: timesS.length - usable.length,
    secondClockS: takeTurns ? median(depthsS) : 0,
  }
}

function isInOrder({ timesS, isUsable }: Entries): boolean {
  for (let i = 0; i < timesS.length; i++) {
    const stepS = i > 0 ? timesS[i]! - timesS[i - 1]! : 1
    if (!(stepS > 0 && stepS < STRAY_S && isUsable(i))) return false
  }
  return timesS.length > 1
}

function withoutStrays({ timesS, isUsable }: Entries): number[] {
  const finite = range(timesS.length).filter((i) => Number.isFinite(timesS[i]) && isUsable(i))
  const time = (k: number): number => timesS[finite[k]!]!
  const isNear = (k: number, j: number): boolean =>
    j >= 0 && j < finite.length && Math.abs(time(j) - time(k)) < STRAY_S
  return finite.filter((_, k) => finite.length < 4 || NEIGHBOURS.some((step) => isNear(k, k + step)))
}

/** Taken over several entries at once, so that bursts even out. */
export function usualStepS(timesS: Float64Array): number {
  const stride = Math.ceil(Math.min(20, timesS.length / 8))
  const starts = spreadIndices(timesS.length - stride, 400)
  return Math.max(0, median(starts.map((i) => (timesS[i + stride]! - timesS[i]!) / stride)))
}

/** Whether the clock itself went back before entry `k`. Blocks that were swapped or written twice sort out. */
function isSetBack(
  timesS: Float64Array,
  k: number,
  periodS: number,
  isSame: (a: number, b: number) => boolean,
): boolean {
  const paceS = (from: number): number =>
    median(
      range(LASTING)
        .filter((j) => from + j >= 0 && from + j < timesS.length)
        .map((j) => timesS[from + j]! - (from + j - k) * periodS),
    )
  const [fromS, beforeS] = [timesS[k]!, timesS[k - 1]!]
  if (paceS(k - LASTING) - paceS(k) < (beforeS - fromS) / 2) return false

  let last = k
  const runsOn = (i: number): boolean => timesS[i]! <= beforeS && Math.abs(timesS[i]! - timesS[i - 1]!) < 1
  while (runsOn(last + 1)) last++
  const toS = timesS[last]!
  let [isClaimed, isAdjacent] = [false, false]
  for (let i = 0; i < k; i++) {
    if (timesS[i] === fromS && isSame(i, k)) return false
    const awayS = Math.max(fromS - timesS[i]!, timesS[i]! - toS)
    isClaimed ||= awayS < 0.6 * periodS
    isAdjacent ||= awayS < 5 * periodS
  }
  return isClaimed || !isAdjacent
}
