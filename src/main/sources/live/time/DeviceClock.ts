import type { SensorEvent } from '../../../engine/samples.ts'
import { measuredUnitS, type Clock, type Tick } from './Clock.ts'
import { ClockMap, type Lag } from './ClockMap.ts'

/** Samples are held this long before a clock is first mapped, and again after it restarts. */
const SETTLE_S = 3
/** A sample further than this from when it was due is very late, wrongly stamped, or from a restarted clock. */
const DUE_S = 0.4
const SILENCE_S = 0.5
const REORDER_S = 1
/** Fewer samples in a row than this, off on their own, have damaged stamps. */
const MIN_RUN = 3

type Held = Tick & { event: SensorEvent }

/** The seconds to a unit of the readings, given what their first arrivals suggest; undefined if it cannot be told. */
export type UnitOf = (measuredS: number | undefined) => number | undefined

interface ClockListener {
  restarted(): void
  /** A sample was left out, because its stamp fits nowhere. */
  stray(): void
}

/** Maps a device's own stamps or counter onto this computer's clock, through late samples and restarts. */
export class DeviceClock implements Clock {
  readonly #unitOf: UnitOf
  readonly #listener: ClockListener
  #unitS = NaN
  #map: ClockMap | undefined
  #held: Held[] = []
  #ready: SensorEvent[] = []
  #firstS = 0
  #newestS = 0
  #lastArrivalS = 0
  #mayHaveRestarted = false

  constructor(unitOf: UnitOf, listener: ClockListener) {
    this.#unitOf = unitOf
    this.#listener = listener
  }

  push(event: SensorEvent, arrivalS: number): void {
    const sample = { event, reading: event.timeS, arrivalS }
    const waitS = arrivalS - this.#lastArrivalS
    this.#lastArrivalS = arrivalS
    if (waitS > SILENCE_S || this.#held.length >= MIN_RUN) this.#mayHaveRestarted = true
    if (this.#map && this.#fits(this.#map, sample, waitS)) {
      this.#resume(this.#map, [...this.#held.splice(0), sample], this.#lagOf(sample).deviceS)
      return
    }
    this.#held.push(sample)
    const heldS = arrivalS - (this.#held[0] ?? sample).arrivalS
    if (heldS >= SETTLE_S && this.#held.length > 2 * MIN_RUN) this.#settle()
  }

  interrupt(): void {
    this.#settle()
    this.#mayHaveRestarted = true
  }

  take(nowS: number): SensorEvent[] {
    if (nowS === Infinity) this.#settle()
    return this.#ready.splice(0)
  }

  #lagOf({ reading, arrivalS }: Tick): Lag {
    return { deviceS: reading * this.#unitS, lagS: arrivalS - reading * this.#unitS }
  }

  #fits(map: ClockMap, sample: Held, waitS: number): boolean {
    const { deviceS, lagS } = this.#lagOf(sample)
    const lateS = lagS - map.floorAt(deviceS)
    const stepS = deviceS - this.#newestS
    if (lateS > DUE_S) return !this.#mayHaveRestarted && stepS > -REORDER_S
    return lateS > -DUE_S || stepS < waitS + DUE_S
  }

  /** The clock has run on to `reachedS`, so what was held on suspicion was only late, or wrongly stamped. */
  #resume(map: ClockMap, samples: Held[], reachedS: number): void {
    this.#newestS = Math.max(this.#newestS, reachedS)
    this.#mayHaveRestarted = false
    for (const sample of samples) {
      const lag = this.#lagOf(sample)
      if (lag.deviceS >= this.#firstS - REORDER_S && lag.deviceS <= this.#newestS + REORDER_S) {
        map.observe(lag)
        this.#emit(map, sample)
      } else this.#listener.stray()
    }
  }

  #emit(map: ClockMap, { event, reading }: Held): void {
    event.timeS = map.hostS(reading * this.#unitS)
    this.#ready.push(event)
  }

  #settle(): void {
    const held = this.#held.splice(0)
    if (held.length === 0) return
    if (!this.#map) this.#unitS = this.#unitOf(measuredUnitS(held)) ?? NaN
    if (Number.isNaN(this.#unitS)) {
      for (const { event, arrivalS } of held) this.#ready.push(Object.assign(event, { timeS: arrivalS }))
      return
    }
    const runs = splitRuns(held, this.#unitS)
    for (const run of runs) {
      const lags = run.map((sample) => this.#lagOf(sample))
      const [firstS, lastS] = [lags[0]?.deviceS ?? 0, lags.at(-1)?.deviceS ?? 0]
      if (this.#map && this.#isBacklog(run, firstS)) this.#resume(this.#map, run, lastS)
      else if (run.length < MIN_RUN && (this.#map || runs.length > 1))
        run.forEach(() => this.#listener.stray())
      else {
        if (this.#map) this.#listener.restarted()
        const map = (this.#map = new ClockMap(lags, this.#map))
        ;[this.#firstS, this.#newestS, this.#mayHaveRestarted] = [firstS, lastS, false]
        for (const sample of run) this.#emit(map, sample)
      }
    }
  }

  /** A link that is catching up carries on from the last stamp, and not at the sensor's own pace. */
  #isBacklog(run: Held[], firstS: number): boolean {
    const pace = (measuredUnitS(run) ?? 0) / this.#unitS
    return Math.abs(firstS - this.#newestS) < REORDER_S && Math.abs(pace - 1) > 0.03
  }
}

/** Sorts samples into stretches within which the clock does not jump. */
function splitRuns(samples: Held[], unitS: number): Held[][] {
  const runs: Held[][] = []
  let recent: Held[][] = []
  for (const sample of samples) {
    const continues = (run: Held[]) => {
      const last = run.at(-1) ?? sample
      const [stepS, waitS] = [(sample.reading - last.reading) * unitS, sample.arrivalS - last.arrivalS]
      return stepS > (waitS > SILENCE_S ? 0 : -REORDER_S) && stepS < waitS + REORDER_S
    }
    const run = recent.find(continues) ?? []
    if (run.push(sample) === 1) runs.push(run)
    recent = [run, ...recent.filter((other) => other !== run)].slice(0, 2 * MIN_RUN)
  }
  return runs
}
