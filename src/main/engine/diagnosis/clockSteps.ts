import { range, sum } from '../../../shared/math/statistics.ts'
import type { Continuity } from './continuity.ts'
import { MAX_STEPS, usualStepS } from './order.ts'

/** Where a stream's stamps fall, or rise by far more than its period. */
export interface Leap {
  /** Of the entry after it. */
  index: number
  /** Beyond one period; negative if back. */
  sizeS: number
  continuity: Continuity
  /** The clock was set, rather than data lost. */
  isStep: boolean
}

export interface Clock {
  timesS: Float64Array
  periodS: number
  leaps: Leap[]
}

/** Entries between two steps of the clock. */
export interface Part {
  from: number
  to: number
  /** The sum of the steps before it. */
  shiftS: number
}

/** Streams that start further apart than this are on different clocks, and are lined up by their starts. */
const SAME_CLOCK_S = 60

/** What to take off the second stream's stamps to lay it roughly beside the first. */
export const lateness = (firstStartS: number, secondStartS: number): number =>
  Math.abs(secondStartS - firstStartS) > SAME_CLOCK_S ? secondStartS - firstStartS : 0

/** `continuityAt` looks at the values on either side of a leap. A leap beyond `maxGapS` is a step in any case. */
export function clockOf(
  timesS: Float64Array,
  { minGapS, maxGapS }: { minGapS: number; maxGapS: number },
  continuityAt: (index: number, sizeS: number, periodS: number) => Continuity,
): Clock {
  const periodS = usualStepS(timesS)
  const gapS = Math.max(2.5 * periodS, minGapS)
  const all: { index: number; sizeS: number }[] = []
  for (let index = 1; index < timesS.length; index++) {
    const stepS = timesS[index]! - timesS[index - 1]!
    if (stepS < 0 || stepS > gapS) all.push({ index, sizeS: stepS - periodS })
  }
  const isSure = ({ sizeS }: { sizeS: number }): boolean => sizeS < 0 || sizeS > maxGapS
  const largest = all.toSorted((a, b) => b.sizeS - a.sizeS).slice(0, MAX_STEPS)
  const leaps = all
    .filter((leap) => isSure(leap) || (largest.includes(leap) && !catchesUp(timesS, leap, periodS)))
    .map((leap) => {
      const continuity = isSure(leap) ? 'unknown' : continuityAt(leap.index, leap.sizeS, periodS)
      return { ...leap, continuity, isStep: isSure(leap) || continuity === 'goes-on' }
    })
  return { timesS, periodS, leaps }
}

/** After a stall, entries that are stamped on arrival come in a burst, and their values go on too. */
function catchesUp(timesS: Float64Array, { index, sizeS }: Pick<Leap, 'index' | 'sizeS'>, periodS: number) {
  const count = Math.min(timesS.length - index, 10 + Math.ceil(Math.min(sizeS, 1) / (periodS || 1)))
  const gainedS = (j: number): number => j * periodS - (timesS[index + j]! - timesS[index]!)
  return range(count).some((j) => gainedS(j) > Math.min(sizeS / 2, Math.max(0.1, 3 * periodS)))
}

const steppedS = ({ leaps }: Clock): number => sum(leaps.map(({ isStep, sizeS }) => (isStep ? sizeS : 0)))
const lastsS = (clock: Clock): number => (clock.timesS.at(-1) ?? 0) - (clock.timesS[0] ?? 0) - steppedS(clock)

/** Whether two streams' leaps can be one step of a clock that they share. */
export const isSameLeap = (a: Leap, b: Leap, periodS: number): boolean =>
  Math.abs(a.sizeS - b.sizeS) < 0.05 + Math.min(2 * periodS, Math.abs(a.sizeS) / 2)

/** Settles by the other stream the leaps that a stream's own values leave open. */
export function compareClocks(own: Clock, other: Clock): void {
  if (other.timesS.length < 2) return
  const periodS = Math.max(own.periodS, other.periodS)
  const twinOf = (leap: Leap) => other.leaps.find((twin) => isSameLeap(leap, twin, periodS))
  // Motion that swings back can look as if it went on, but hardly to both sensors.
  for (const leap of own.leaps)
    leap.isStep &&= leap.continuity !== 'goes-on' || twinOf(leap)?.continuity !== 'breaks'
  const open = own.leaps.filter(({ isStep, continuity }) => !isStep && continuity === 'unknown')
  for (const leap of open) leap.isStep = twinOf(leap)?.isStep ?? false
  // A pause that one stream alone has, and by which it outlasts the other, is in its stamps only.
  const [longest] = open.filter((leap) => !twinOf(leap)).sort((a, b) => b.sizeS - a.sizeS)
  // Just before a stream's end, the other may have the same pause and never have come back from it.
  if (!longest || own.timesS.at(-1)! - own.timesS[longest.index]! < 1) return
  const startsApartS = own.timesS[0]! - other.timesS[0]!
  const outlastsS = lastsS(own) - lastsS(other)
  // Logs that were started apart also end a second or so apart.
  const isTogether = Math.abs(startsApartS) < 1
  const excessesS = isTogether ? [outlastsS, outlastsS + startsApartS] : [outlastsS]
  longest.isStep =
    longest.sizeS > (isTogether ? 0.9 : 2.5) &&
    excessesS.some((excessS) => Math.abs(excessS - longest.sizeS) < longest.sizeS / 4)
}

/** Parts with the same shift are on the same clock, as when it was wrong for a while; they come as one group. */
export function partsOf({ timesS, periodS, leaps }: Clock): Part[][] {
  const groups: Part[][] = []
  let [from, shiftS] = [0, 0]
  for (const { index, sizeS } of [
    ...leaps.filter(({ isStep }) => isStep),
    { index: timesS.length, sizeS: 0 },
  ]) {
    const part = { from, to: index, shiftS }
    const group = groups
      .slice(-MAX_STEPS)
      .find(([first]) => Math.abs(first!.shiftS - part.shiftS) < periodS / 2)
    if (group) group.push(part)
    else groups.push([part])
    ;[from, shiftS] = [index, shiftS + sizeS]
  }
  return groups
}

/** When a part begins and ends, had the clock not been set. */
export const spanOf = ({ timesS }: Clock, { from, to, shiftS }: Part): [number, number] => [
  timesS[from]! - shiftS,
  timesS[to - 1]! - shiftS,
]
