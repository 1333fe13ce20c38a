import { randomUUID } from 'node:crypto'
import type { CalibrationSettings } from '../../shared/calibration/settings.ts'
import type { Frame } from '../../shared/run.ts'
import { messageOf } from '../../shared/UserError.ts'
import type { SensorEvent } from '../engine/samples.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
import { DataClock } from './DataClock.ts'
import { packEvents } from './packEvents.ts'
import { outcomesOf, type RunOutcome, type SessionSetup } from './records.ts'
import type { SessionStore } from './SessionStore.ts'

/** Bounds what a killed process loses. */
const FLUSH_MS = 250
/** The sensors do not wait, so neither does the recorder; it tries again at the next flush. */
const LOCK_WAIT_MS = 20
/** Keeps one transaction short when a replay runs at once. */
const MAX_BLOCK_VALUES = 100_000

export interface NewSession extends Omit<SessionSetup, 'uuid' | 'durationS' | 'origin' | 'sourceFindings'> {
  rigId: number
  rerunOf: number | null
}

/**
 * Writes a run into its session as it happens. While the disk is full or the database locked, it keeps what
 * is unwritten in memory and in order, reports `problem`, and goes on trying, also after the run has ended.
 */
export class Recorder {
  readonly id: number
  problem: string | null = null
  /** Set from the end of the run; it may not have reached the database yet. */
  outcome: RunOutcome | null = null
  onProblemChange: () => void = () => undefined

  readonly #store: SessionStore
  readonly #source: SensorSource
  readonly #release: () => void
  readonly #timer = setInterval(() => this.flush(), FLUSH_MS).unref()
  readonly #clock = new DataClock()
  readonly #unwritten: (() => void)[] = []
  #events: SensorEvent[] = []
  #frames: { frame: Frame; radar: number }[] = []
  #values = 0
  #hasSamples = false
  #closed = false

  constructor(store: SessionStore, source: SensorSource, session: NewSession) {
    this.#store = store
    this.#source = source
    const setup = { ...session, ...this.#sourceState(), uuid: randomUUID() }
    try {
      ;({ id: this.id, release: this.#release } = store.create(session.rigId, setup, session.rerunOf))
    } catch (error) {
      clearInterval(this.#timer)
      throw error
    }
  }

  get closed(): boolean {
    return this.#closed
  }

  add(events: readonly SensorEvent[]): void {
    for (const event of events) {
      this.#hasSamples = true
      this.#clock.advance(event)
      this.#events.push(event)
      this.#values += event.kind === 'imu' ? 7 : event.points.length
      if (this.#values >= MAX_BLOCK_VALUES) this.flush()
    }
  }

  addFrame(frame: Frame, radar = 0): void {
    this.#frames.push({ frame, radar })
  }

  setSettings(settings: CalibrationSettings): void {
    this.#unwritten.push(() => this.#store.update(this.id, { settings }))
  }

  flush(lockWaitMs = LOCK_WAIT_MS): void {
    if (this.#closed) return
    if (this.#events.length + this.#frames.length > 0) this.#queueBlock()
    const before = this.problem
    try {
      for (let write; (write = this.#unwritten[0]); this.#unwritten.shift()) {
        this.#store.db.transaction(write, lockWaitMs)
      }
      this.problem = null
      if (this.outcome) this.#close()
    } catch (error) {
      this.problem = messageOf(error)
    }
    if (this.problem !== before) this.onProblemChange()
  }

  /** Closes the recorder as soon as everything is written. */
  finish(outcome: RunOutcome): void {
    this.#queueBlock()
    this.outcome = outcome
    this.#unwritten.push(() => this.#store.setOutcomes(this.id, outcomesOf(outcome)))
    this.flush(2000)
  }

  /** Leaves the session as interrupted, or removes it if it holds nothing. */
  abandon(): void {
    if (this.#closed) return
    if (!this.#hasSamples && !this.outcome) {
      this.discard()
      return
    }
    this.#queueBlock()
    this.flush(2000)
    this.#close()
  }

  discard(): void {
    this.#close()
    try {
      this.#store.delete(this.id)
    } catch {
      // It stays in the list as interrupted, and can be deleted from there.
    }
  }

  #sourceState() {
    const { origin } = this.#source
    return {
      origin,
      ...(origin.recordedAt !== undefined && { recordedAt: origin.recordedAt }),
      sourceFindings: this.#source.findings,
      durationS: this.#clock.elapsedS,
    }
  }

  #queueBlock(): void {
    if (this.outcome) return
    const [packed, frames, state] = [packEvents(this.#events), this.#frames, this.#sourceState()]
    ;[this.#events, this.#frames, this.#values] = [[], [], 0]
    this.#unwritten.push(() => {
      if (packed.length > 0) this.#store.addSamples(this.id, packed)
      for (const { frame, radar } of frames) this.#store.addFrame(this.id, frame, radar)
      this.#store.update(this.id, state)
    })
  }

  #close(): void {
    if (this.#closed) return
    this.#closed = true
    clearInterval(this.#timer)
    this.#release()
  }
}
