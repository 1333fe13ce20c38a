import { median } from '../../../../shared/math/statistics.ts'
import type { SensorEvent } from '../../../engine/samples.ts'

/** This computer's clock, in seconds since 1970. Unlike the date, it never steps. */
export const hostTimeS = (): number => (performance.timeOrigin + performance.now()) / 1000

/** Puts one sensor's events on the run's timeline. It may hold them back while it finds out how. */
export interface Clock {
  /** `event.timeS` is the device's reading, in its own unit, and is overwritten. */
  push(event: SensorEvent, arrivalS: number): void
  /** The link broke, so the device may have restarted. */
  interrupt(): void
  /** The events that are ready; at `Infinity`, all. */
  take(nowS: number): SensorEvent[]
}

/** A reading of a device's clock or counter, and when it reached this computer. */
export interface Tick {
  reading: number
  arrivalS: number
}

/** Of readings that arrive this close together, only the least delayed says anything about the clock. */
export const BURST_S = 0.05
const EVIDENCE = { bursts: 6, seconds: 1 }

/** Seconds to a unit of these readings, going by their arrival; undefined if they do not show it. */
export function measuredUnitS(ticks: readonly Tick[]): number | undefined {
  const ends = ticks.filter(
    ({ arrivalS }, i) =>
      Math.floor(arrivalS / BURST_S) !== Math.floor((ticks[i + 1]?.arrivalS ?? 0) / BURST_S),
  )
  const spanS = (ends.at(-1)?.arrivalS ?? 0) - (ends[0]?.arrivalS ?? 0)
  if (ends.length < EVIDENCE.bursts || spanS < EVIDENCE.seconds) return undefined
  const stride = Math.ceil(ends.length / 2)
  const units = ends.slice(stride).map((end, i) => {
    const start = ends[i] ?? end
    return (end.arrivalS - start.arrivalS) / (end.reading - start.reading)
  })
  const unitS = median(units.filter(Number.isFinite))
  return unitS > 0 ? unitS : undefined
}
