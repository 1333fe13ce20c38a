import { setTimeout as sleep } from 'node:timers/promises'
import type { Inspection } from '../../shared/calibration/Inspection.ts'
import {
  settingsByRadar,
  type CalibrationSettings,
  type Platform,
} from '../../shared/calibration/settings.ts'
import { History } from '../../shared/History.ts'
import type { LinkState } from '../../shared/origin.ts'
import { ofRadar } from '../../shared/radars.ts'
import type { Frame, HistoryPoint, ReplaySpeed, RunState, RunUpdate } from '../../shared/run.ts'
import type { SensorEvent } from '../engine/samples.ts'
import { packEvents } from '../sessions/packEvents.ts'
import type { Recorder } from '../sessions/Recorder.ts'
import type { RunOutcome } from '../sessions/records.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
import { replay } from './replay.ts'
import type { EngineSetup, View } from './RunEngine.ts'
import { WorkerThread } from './WorkerThread.ts'

const UPDATE_MS = 100
const INSPECT_MS = 1000
/** Short, so that the Check soon shows when a fault has been mended. */
const INSPECT_SPAN_S = 8
const HISTORY_STEP_S = 0.49
/** Long enough for the operator to hear "stop", and for a verdict that flickers to show it. */
const SETTLE_S = 2

export interface RunPlan extends EngineSetup {
  source: SensorSource
  platform: Platform
  /** Null for a source that keeps its own pace. Only such a run has a Check and guidance. */
  speed: ReplaySpeed | null
  autoFinish: boolean
  /** Of a source that is faster than real time, and waits for each view. */
  isHurried?: boolean
  recorder?: Recorder
}

export type Update = Omit<RunUpdate, 'sessionId'>

export interface RunListener {
  /** The phase, the links, the settings or the speed. */
  changed?(): void
  update(update: Update): void
}

/**
 * The one pipeline: source → recorder and engine → view. Samples are taken and recorded on this thread while
 * the engine works on its own, and assesses on a third, so that a long assessment delays neither.
 */
export class Run {
  phase: RunState['phase']
  speed: ReplaySpeed | null
  settings: CalibrationSettings
  links: LinkState[] = []
  latest: Update | null = null
  readonly historyByRadar: History<HistoryPoint>[]
  /** Null if the run was abandoned. */
  readonly done: Promise<RunOutcome | null>

  readonly #plan: RunPlan
  readonly #listener: RunListener
  readonly #engine = new WorkerThread({ onlyComputes: true })
  readonly #reading = new AbortController()
  #abandoned = false
  #waiting: SensorEvent[] = []
  readonly #historyAdded: HistoryPoint[][]
  #progress: number | null = null
  #inspections: Inspection[] = []
  #mayStopSinceS = Infinity
  #arrivedAtMs = Date.now()
  readonly #lastMs = { update: -Infinity, inspection: -Infinity }

  constructor(plan: RunPlan, listener: RunListener) {
    this.#plan = plan
    this.#listener = listener
    this.speed = plan.speed
    this.settings = plan.settings
    this.phase = plan.speed === null ? 'check' : 'move'
    this.historyByRadar = settingsByRadar(plan.settings).map(() => new History())
    this.#historyAdded = this.historyByRadar.map(() => [])
    this.done = this.#execute()
  }

  get history(): History<HistoryPoint> {
    return ofRadar(this.historyByRadar)
  }

  async proceed(): Promise<void> {
    if (this.phase !== 'check') return
    this.#enter('move')
    await this.#engine.call('startGuiding', this.#plan.platform)
  }

  setSpeed(speed: ReplaySpeed): void {
    if (this.speed !== null) this.speed = speed
    this.#listener.changed?.()
  }

  async configure(settings: CalibrationSettings): Promise<void> {
    this.settings = settings
    this.#plan.recorder?.setSettings(settings)
    this.#listener.changed?.()
    await this.#engine.call('configure', settings)
  }

  /** Makes the result from the data so far. */
  finish(): void {
    this.#reading.abort()
    if (this.phase === 'check' || this.phase === 'move') this.#enter('finishing')
  }

  /** Ends without a result. What was recorded stays, as an interrupted session. */
  abandon(): void {
    this.#abandoned = true
    this.#reading.abort()
    this.#engine.close()
  }

  async #execute(): Promise<RunOutcome | null> {
    const { source, settings, reference, radars, recorder, isHurried } = this.#plan
    try {
      const keepsPace = this.speed !== 'at-once' && !isHurried
      const started = this.#engine.call('start', { settings, reference, radars, keepsPace })
      const tasks = [started, this.#capture(), ...(this.speed === null ? [this.#watch()] : [])]
      // Whichever fails stops the others, and the source has let go of its ports before the run ends.
      await Promise.all(tasks).finally(() => {
        this.#reading.abort()
        return Promise.allSettled(tasks)
      })
      this.finish()
      recorder?.flush()
      await this.#advance(true)
      const outcome = await this.#engine.call('finish', source.findings)
      recorder?.finish(outcome)
      return outcome
    } catch (error) {
      recorder?.abandon()
      if (this.#abandoned) return null
      throw error
    } finally {
      this.#engine.close()
    }
  }

  async #capture(): Promise<void> {
    const { signal } = this.#reading
    const isReplay = this.speed !== null
    const batches = this.#plan.source.read(signal)
    for await (const batch of isReplay ? replay(batches, () => this.speed ?? 1, signal) : batches) {
      const { events, progress = null, links = this.links } = batch
      this.#plan.recorder?.add(events)
      for (const event of events) this.#waiting.push(event)
      if (events.length > 0) this.#arrivedAtMs = Date.now()
      this.#progress = progress
      if (JSON.stringify(links) !== JSON.stringify(this.links)) {
        this.links = structuredClone(links)
        this.#listener.changed?.()
      }
      // A recording can wait for the engine; sensors cannot.
      if (this.speed === 'at-once') await this.#engine.call('awaitAssessment', undefined)
      if (isReplay) await this.#advance(this.speed === 1)
    }
    this.#reading.abort()
  }

  async #watch(): Promise<void> {
    while (!this.#reading.signal.aborted) await Promise.all([this.#advance(true), sleep(UPDATE_MS)])
  }

  async #advance(alwaysReport: boolean): Promise<void> {
    const arrivedAtMs = this.#arrivedAtMs
    const method = this.speed === 'at-once' ? 'viewAtOnce' : 'view'
    const view = await this.#engine.call(method, packEvents(this.#waiting.splice(0)))
    const views = view.radars ?? [view]
    views.forEach(({ frame }, radar) => this.#remember(frame, radar))
    if (this.phase !== 'check') this.#inspections = []
    else if (this.#isDue('inspection', INSPECT_MS)) {
      this.#inspections = await this.#engine.call('inspectEach', {
        findings: this.#plan.source.findings,
        spanS: INSPECT_SPAN_S,
      })
    }
    if (alwaysReport || this.#isDue('update', UPDATE_MS)) {
      const radars = views.map(({ frame, verification }, i) => ({
        frame,
        verification,
        historyAdded: ofRadar(this.#historyAdded, i).splice(0),
        inspection: this.#inspections[i] ?? null,
      }))
      this.latest = {
        ...ofRadar(radars),
        guidance: view.guidance,
        verification: view.verification,
        progress: this.#progress,
        arrivedAtMs,
        ...(view.radars && { radars }),
      }
      this.#listener.update(this.latest)
    }
    if (this.#plan.autoFinish && this.#hasSettled(view)) this.finish()
  }

  #remember(frame: Frame, radar: number): void {
    const history = ofRadar(this.historyByRadar, radar)
    const { elapsedS, started, estimate, verdict, pose } = frame
    if (elapsedS < (history.points.at(-1)?.elapsedS ?? 0) + HISTORY_STEP_S) return
    const point = { elapsedS, started, estimate, verdict, pose }
    history.add(point)
    ofRadar(this.#historyAdded, radar).push(point)
    this.#plan.recorder?.addFrame(frame, radar)
  }

  #hasSettled({ frame, guidance, verification }: View): boolean {
    const canTell = verification !== null && verification.outcome !== 'undetermined'
    const mayStop = guidance !== null && (guidance.step === 'stop' || canTell)
    this.#mayStopSinceS = mayStop ? Math.min(this.#mayStopSinceS, frame.elapsedS) : Infinity
    return frame.elapsedS - this.#mayStopSinceS >= SETTLE_S
  }

  #isDue(what: 'update' | 'inspection', intervalMs: number): boolean {
    const nowMs = performance.now()
    if (nowMs - this.#lastMs[what] < intervalMs) return false
    this.#lastMs[what] = nowMs
    return true
  }

  #enter(phase: RunState['phase']): void {
    this.phase = phase
    this.#listener.changed?.()
  }
}
