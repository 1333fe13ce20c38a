import { HIGHRES_IMU, SCALED_IMU, type MessageType } from './mavlink.ts'

/** Not every autopilot has the better one. */
const MESSAGES: MessageType[] = [HIGHRES_IMU, SCALED_IMU]
/** ArduPilot counts in whole milliseconds, and allows 0.8 of its loop rate: 25 ms on a Rover as it comes. */
const INTERVALS_MS = [10, 13, 20, 25, 50, 100]
/** A stream with less than this share of the rate asked for, or of 50 Hz, has not been turned up. */
const STREAMING = { share: 0.4, shortestMs: 20 }

export interface StreamRequest {
  type: MessageType
  intervalMs: number
}

/**
 * What to ask an autopilot for next. Its refusal does not say whether it minds the message or the rate, so each
 * message is asked for at ever lower rates before the next is tried.
 */
export class StreamRequests {
  readonly #requests: StreamRequest[]
  readonly #rungs: number
  #index = 0
  #state: 'new' | 'asked' | 'accepted' | 'streaming' = 'new'
  #refusals = 0
  #wasAnswered = false

  constructor(wantedMs: number) {
    const intervalsMs = [wantedMs, ...INTERVALS_MS.filter((each) => each > wantedMs)]
    this.#rungs = intervalsMs.length
    this.#requests = MESSAGES.flatMap((type) => intervalsMs.map((intervalMs) => ({ type, intervalMs })))
  }

  /** The request in force, if the autopilot agreed to it only after refusing a higher rate. */
  get lowered(): StreamRequest | undefined {
    return this.#state === 'accepted' && this.#index % this.#rungs > 0 ? this.#current : undefined
  }

  get areAllRefused(): boolean {
    return this.#refusals >= this.#requests.length
  }

  /** What to ask now, when `readings` have come in the last `seconds`. */
  poll(readings: number, seconds: number): StreamRequest | undefined {
    const expected = (1000 * seconds) / Math.max(this.#current.intervalMs, STREAMING.shortestMs)
    // What was asked or granted since the last poll has not had the time to show.
    const isEarly = this.#wasAnswered
    this.#wasAnswered = false
    if (this.#state !== 'new' && isEarly) return undefined
    if (this.#state !== 'new' && readings >= STREAMING.share * expected) {
      this.#state = 'streaming'
      return undefined
    }
    // A stream that was going is asked for again: a restart or a ground station has reset it.
    if (this.#state === 'asked' || this.#state === 'accepted')
      this.#index = this.#rungs * ((Math.floor(this.#index / this.#rungs) + 1) % MESSAGES.length)
    return this.#ask()
  }

  /** Takes the autopilot's answer, and gives what to ask at once. */
  answered(isAccepted: boolean): StreamRequest | undefined {
    if (this.#state !== 'asked') return undefined
    this.#wasAnswered = true
    if (isAccepted) {
      this.#state = 'accepted'
      this.#refusals = 0
      return undefined
    }
    this.#refusals++
    this.#index = (this.#index + 1) % this.#requests.length
    if (this.#index > 0) return this.#ask()
    this.#state = 'new'
    return undefined
  }

  get #current(): StreamRequest {
    return this.#requests[this.#index] as StreamRequest
  }

  #ask(): StreamRequest {
    this.#state = 'asked'
    return this.#current
  }
}
