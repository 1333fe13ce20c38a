import { counted } from '../../../shared/figures.ts'
import type { LinkState } from '../../../shared/origin.ts'
import type { Sensor } from '../../../shared/RecordingRequest.ts'
import type { SensorEvent } from '../../engine/samples.ts'
import type { Notes } from '../Notes.ts'
import { RateGuard } from '../RateGuard.ts'
import { excerpt, SENSOR_NAMES } from '../wording.ts'
import { hostTimeS, type Clock } from './time/Clock.ts'
import { DeviceClock, type UnitOf } from './time/DeviceClock.ts'
import { ReorderBuffer } from './time/ReorderBuffer.ts'
import { StampClock } from './time/StampClock.ts'

const QUIET_S = 2

/** How a stream's origin ends if its times are this computer's. */
export const MAPPED = "mapped onto this computer's clock by their earliest arrivals"

/** One sensor's way from its link to the reader: its clock, its order, and how it is doing. */
export class Channel {
  readonly sensor: Sensor
  /** The port or topic. */
  source: string
  /** What to check while nothing comes. */
  hint = ''
  readonly #notes: Notes
  readonly #order = new ReorderBuffer()
  readonly #guard = new RateGuard()
  #clock: Clock | undefined
  #trouble: string | undefined
  #quietS = 0
  #heard: 'never' | 'before' | 'now' = 'never'
  #hasGiven = false

  constructor(sensor: Sensor, source: string, notes: Notes) {
    this.sensor = sensor
    this.source = source
    this.#notes = notes
  }

  get hasHeard(): boolean {
    return this.#heard !== 'never'
  }

  get hasGiven(): boolean {
    return this.#hasGiven
  }

  get state(): LinkState {
    const name = `${this.sensor === 'imu' ? 'IMU' : 'Radar'} on ${excerpt(this.source)}`
    const isQuiet = this.#quietS > QUIET_S
    if (this.#heard === 'now' && !isQuiet) {
      return { name, state: 'connected', ...(!this.#hasGiven && { detail: 'Timing its clock.' }) }
    }
    const detail = this.#trouble ?? (isQuiet ? this.hint : 'Waiting for data.')
    return { name, state: this.hasHeard ? 'reconnecting' : 'connecting', detail }
  }

  /** What the earlier clock still holds is given out first. */
  useClock(clock: Clock): void {
    this.#collect(Infinity)
    this.#clock = clock
  }

  /** See `DeviceClock`. */
  useDeviceClock(unitOf: UnitOf): void {
    const stray = () =>
      this.#tally(
        'damaged-stamps',
        (count) => `Left out ${counted(count, 'sample')} of the ${this.#name} with an impossible time stamp.`,
      )
    this.useClock(new DeviceClock(unitOf, { stray, restarted: () => this.#noteRestart() }))
  }

  /** See `StampClock`. */
  useStamps(shiftsS: number[]): void {
    this.useClock(new StampClock(shiftsS, () => this.#noteRestart()))
  }

  /** The sensor sent something sound, whether or not that is an event yet. */
  hear(): void {
    this.#heard = 'now'
    this.#quietS = 0
    this.#trouble = undefined
  }

  push(event: SensorEvent, arrivalS: number): void {
    this.#clock?.push(event, arrivalS)
  }

  /** The link is open, for the first time or again. */
  opened(): void {
    this.#quietS = 0
    this.#trouble = undefined
  }

  /** The link broke, or could not be opened again. */
  lost(reason: string): void {
    if (this.#heard === 'now') {
      this.#heard = 'before'
      this.#tally(
        'link-lost',
        (count) =>
          `The link to the ${this.#name} was lost ${count === 1 ? 'once' : `${count} times`}. All that had been ` +
          'received was kept. If that was not meant, secure the cable or the network.',
      )
    }
    this.#trouble = reason
    this.#clock?.interrupt()
  }

  /** To be called every `stepS`; silence is counted in calls, so that a stall of this thread is none. */
  take(stepS: number): SensorEvent[] {
    this.#quietS += stepS
    return this.#give(hostTimeS())
  }

  /** For a run that has ended without a sample from here. */
  noteNoData(severity: 'warning' | 'error'): void {
    const cause = this.hasHeard
      ? 'Its messages came, but too few of them could be used. Check its settings, and run for longer.'
      : (this.#trouble ?? this.hint)
    this.#notes.add('no-data', severity, `No data came from the ${this.#name}. ${cause}`)
  }

  takeAll(): SensorEvent[] {
    return this.#give(Infinity)
  }

  get #name(): string {
    return `${SENSOR_NAMES[this.sensor]} on ${excerpt(this.source)}`
  }

  #give(nowS: number): SensorEvent[] {
    this.#collect(nowS)
    const events = this.#order.take(nowS)
    for (const event of events) this.#guard.check(event)
    this.#hasGiven ||= events.length > 0
    return events
  }

  #collect(nowS: number): void {
    const sinceS = hostTimeS()
    for (const event of this.#clock?.take(nowS) ?? []) this.#order.push(event, sinceS)
  }

  #noteRestart(): void {
    this.#tally(
      'clock-restart',
      (count) =>
        `The clock of the ${this.#name} restarted or jumped ${count === 1 ? 'once' : `${count} times`}, and was ` +
        'joined to its earlier times by the arrival of its data. For the best time offset, run again without a break.',
    )
  }

  #tally(code: string, message: (count: number) => string): void {
    this.#notes.tally(code, 'warning', this.#name, message)
  }
}
