import { clamp, mean, median, range, robustSigma } from '../../../../shared/math/statistics.ts'
import { BURST_S } from './Clock.ts'

/** A sample's time on its device's clock, and how far this computer's clock was ahead when it arrived. */
export interface Lag {
  deviceS: number
  lagS: number
}

const KEPT_BURSTS = 900
const GROUPS = 16
const REFIT_S = 0.25
/** How far a crystal's rate usually is from nominal, and how far a ceramic or RC oscillator's can be. */
const CRYSTAL_SKEW = 50e-6
const MAX_SKEW = 0.05
/** The standard errors by which a skew beyond a crystal's must show. Few samples are sooner fooled by a beat. */
const PROOF = { dense: 3, sparse: 7 }
const SPARSE_SAMPLES = 100
/** USB is polled every millisecond, so there skew shows as steps of that size. */
const USB_STEP_S = 0.0015
/** Corrections are spread over this long, and are no faster than this on top of a share of the skew. */
const CORRECTION_S = 3
const MAX_SLEW = 100e-6

/**
 * One unbroken run of a device's clock, mapped onto this computer's. Delay only ever adds to a lag, so the
 * lowest lags trace the clocks' difference, whatever the bursts and stalls above them.
 *
 * An error in the first offset is harmless, since the calibration's time offset absorbs it, whereas putting it
 * right would look like a clock that changes. So the map keeps that error for good and follows only the skew.
 */
export class ClockMap {
  /** The host's seconds to one of the device's, less 1. */
  skew: number
  readonly #priorSkew: number
  readonly #proof: number
  readonly #bursts: (Lag & { slot: number })[] = []
  readonly #anchor: Lag
  /** A point on the line of lowest lags. */
  #floor: Lag = { deviceS: 0, lagS: 0 }
  /** The point of the map at which it was last steered. */
  #steered: Lag
  #slew = 0
  /** How far above the lowest lags the map is meant to lie. */
  #marginS: number

  /** After a restart, the `previous` map's skew and margin carry over, so that the time offset does not step. */
  constructor(lags: readonly Lag[], previous?: ClockMap) {
    this.skew = this.#priorSkew = previous?.skew ?? 0
    this.#marginS = previous
      ? previous.#lagAt(previous.#steered.deviceS) - previous.floorAt(previous.#steered.deviceS)
      : 0
    this.#proof = lags.length < SPARSE_SAMPLES ? PROOF.sparse : PROOF.dense
    for (const lag of lags) this.#add(lag)
    // The second fit picks the lowest lags knowing the skew.
    this.#fit()
    this.#fit()
    const { deviceS } = this.#floor
    this.#steered = this.#anchor = { deviceS, lagS: this.floorAt(deviceS) + this.#marginS }
  }

  hostS(deviceS: number): number {
    return deviceS + this.#lagAt(deviceS)
  }

  /** The lag of a sample that meets the least delay. */
  floorAt(deviceS: number): number {
    return this.#floor.lagS + this.skew * (deviceS - this.#floor.deviceS)
  }

  observe(lag: Lag): void {
    this.#add(lag)
    const { deviceS } = lag
    if (deviceS < this.#steered.deviceS + REFIT_S) return
    this.#steered = { deviceS, lagS: this.#lagAt(deviceS) }
    this.#fit()
    // Once the anchor has left the window, the map follows the floor, which bends with temperature.
    if (this.#bursts.length < KEPT_BURSTS)
      this.#marginS = this.#anchor.lagS - this.floorAt(this.#anchor.deviceS)
    const errorS = this.floorAt(deviceS) + this.#marginS - this.#steered.lagS
    const limit = MAX_SLEW + Math.abs(this.skew) / 4
    this.#slew = clamp(errorS / CORRECTION_S, -limit, limit)
  }

  #lagAt(deviceS: number): number {
    const sinceS = deviceS - this.#steered.deviceS
    return this.#steered.lagS + this.skew * sinceS + this.#slew * clamp(sinceS, 0, CORRECTION_S)
  }

  #isLower(a: Lag, b: Lag): boolean {
    return a.lagS - b.lagS < this.skew * (a.deviceS - b.deviceS)
  }

  #add(lag: Lag): void {
    const slot = Math.floor((lag.deviceS + lag.lagS) / BURST_S)
    const last = this.#bursts.at(-1)
    if (last?.slot !== slot) this.#bursts.push({ ...lag, slot })
    else if (this.#isLower(lag, last)) Object.assign(last, lag)
    if (this.#bursts.length > KEPT_BURSTS) this.#bursts.shift()
  }

  #fit(): void {
    const { length } = this.#bursts
    const count = clamp(Math.floor(length / 3), 1, GROUPS)
    const lowest = range(count).map((i) =>
      this.#bursts
        .slice(Math.floor((i * length) / count), Math.floor(((i + 1) * length) / count))
        .reduce((low, lag) => (this.#isLower(lag, low) ? lag : low)),
    )
    this.skew = skewOf(lowest, this.#priorSkew, this.#proof)
    const deviceS = median(lowest.map((lag) => lag.deviceS))
    const levels = lowest.map((lag) => lag.lagS - this.skew * (lag.deviceS - deviceS)).sort((a, b) => a - b)
    // Not the very lowest, which one damaged stamp could be.
    this.#floor = { deviceS, lagS: levels[1] ?? levels[0] ?? 0 }
  }
}

/** From slopes over a quarter of the span, so that a step in the link's delay spoils few, and those are left out. */
function skewOf(lowest: readonly Lag[], prior: number, proof: number): number {
  const stride = Math.ceil(lowest.length / 4)
  const pairs = lowest
    .slice(stride)
    .map(({ deviceS, lagS }, i) => ({
      spanS: deviceS - (lowest[i]?.deviceS ?? 0),
      riseS: lagS - (lowest[i]?.lagS ?? 0),
    }))
    .filter(({ spanS }) => spanS > 0)
  const usual = median(pairs.map(({ spanS, riseS }) => riseS / spanS))
  if (pairs.length < 5 || Math.abs(usual) > MAX_SKEW) return prior
  const missOf = ({ spanS, riseS }: (typeof pairs)[number]) => riseS - usual * spanS
  const reachS = USB_STEP_S + 3 * robustSigma(pairs.map(missOf))
  const kept = pairs.filter((pair) => Math.abs(missOf(pair)) < reachS)
  const spanS = mean(kept.map((pair) => pair.spanS))
  const slope = mean(kept.map(({ riseS }) => riseS)) / spanS
  // The beat of a sensor's rate with a USB adapter's is a sawtooth: each tooth is straight, but the whole is not.
  const levelsS = lowest.map(({ deviceS, lagS }) => lagS - slope * deviceS)
  const levelS = median(levelsS)
  const doubt = robustSigma(levelsS.map((each) => each - levelS)) / spanS / Math.sqrt(pairs.length - 4)
  const isPlain = Math.abs(slope - prior) > 2 * CRYSTAL_SKEW + proof * doubt
  return isPlain ? slope : prior + (slope - prior) / (1 + (doubt / CRYSTAL_SKEW) ** 2)
}
