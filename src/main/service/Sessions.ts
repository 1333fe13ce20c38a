import type { CallOptions } from '../../shared/Caller.ts'
import type { Args, Results } from '../../shared/contract.ts'
import { History } from '../../shared/History.ts'
import type { HistoryPoint } from '../../shared/run.ts'
import type { Session, SessionSummary } from '../../shared/session.ts'
import { UserError } from '../../shared/UserError.ts'
import { changeBetween, mountOf } from '../engine/calibration/estimate.ts'
import type { GivenValues } from '../engine/calibration/settings.ts'
import type { ExportSubject } from '../export/formats.ts'
import { Database } from '../sessions/Database.ts'
import { packEvents } from '../sessions/packEvents.ts'
import type { Recorder } from '../sessions/Recorder.ts'
import type { Outcome } from '../sessions/records.ts'
import { SessionStore } from '../sessions/SessionStore.ts'
import { storedSource } from '../sessions/storedSource.ts'
import { judgeAcceptance } from './acceptance.ts'
import { fromNominal, fromPrevious } from './differences.ts'
import { feed } from './feed.ts'
import { matches } from './search.ts'
import { withWorker } from './WorkerThread.ts'

const MAX_SHOWN_POSES = 3000

/** What can be done with stored sessions, from the app and the terminal alike. */
export class Sessions {
  readonly home: string
  #store: SessionStore | undefined
  /** Finished runs whose results the database has not taken yet. */
  #unsaved: Recorder[] = []

  constructor(home: string) {
    this.home = home
  }

  /** Opened on first use, and tried anew each time until that has worked. */
  get store(): SessionStore {
    return (this.#store ??= new SessionStore(new Database(this.home)))
  }

  /** Keeps the result within reach until the recorder has stored it. */
  holdUntilSaved(recorder: Recorder): void {
    this.#unsaved = [...this.#unsaved, recorder].filter(({ closed }) => !closed)
  }

  list({ search = '', rigId, offset = 0, limit = Infinity }: Args<'session.list'>): Results['session.list'] {
    const found = this.store.list(rigId).filter((session) => matches(session, search))
    return { sessions: found.slice(offset, offset + limit), total: found.length }
  }

  get(id: number): Session {
    const summary = this.store.summary(id)
    const { settings, reference, truth, drawing = null } = this.store.setup(id)
    const { calibration = null, verification = null } = this.#outcome(id) ?? {}
    const result = calibration?.result
    const stride = Math.ceil((calibration?.trajectory.length ?? 0) / MAX_SHOWN_POSES)
    return {
      ...summary,
      ...(result && { state: 'finished', verdict: result.verdict, outcome: verification?.outcome ?? null }),
      settings,
      calibration: calibration && {
        ...calibration,
        trajectory: calibration.trajectory.filter((_, i) => i % stride === 0),
      },
      history: this.#history(id),
      reference,
      verification,
      drawing,
      acceptance: result ? judgeAcceptance(result, drawing) : null,
      fromNominal: result ? fromNominal(result, drawing?.nominal ?? settings.guess) : null,
      fromPrevious: result ? fromPrevious(this.store, summary, result) : null,
      truth: truth && { mount: truth, error: result ? changeBetween(truth, mountOf(result)) : null },
      storageProblem: this.#unsavedRun(id)?.problem ?? null,
    }
  }

  requireEnded(id: number): SessionSummary {
    const summary = this.store.summary(id)
    if (summary.state !== 'recording') return summary
    throw new UserError(
      this.#unsavedRun(id)?.problem ?? `Session ${id} is still being recorded. Finish that run first.`,
    )
  }

  annotate({ id, operator, notes }: Args<'session.annotate'>): void {
    this.store.summary(id)
    this.store.update(id, { operator, notes })
  }

  delete(id: number): void {
    this.#unsavedRun(id)?.abandon()
    this.requireEnded(id)
    this.store.delete(id)
  }

  /** Makes the result from the stored samples: for an interrupted session, or with tape measurements added. */
  async finish(id: number, measured?: GivenValues, options: CallOptions = {}): Promise<Session> {
    const { store } = this
    const summary = this.requireEnded(id)
    if (summary.state === 'finished' && !measured) return this.get(id)
    const { settings: before, reference } = store.setup(id)
    const settings = measured ? { ...before, given: { ...before.given, ...measured } } : before
    const outcome = await withWorker(async (engine) => {
      await engine.call('start', { settings, reference: reference?.mount })
      const source = storedSource(store, id)
      await feed(source, (events) => engine.call('push', packEvents(events)), options)
      options.onProgress?.({ label: 'Fitting' })
      return engine.call('finish', source.findings)
    }, options.signal)
    store.db.transaction(() => {
      store.summary(id)
      store.update(id, { settings })
      store.setOutcome(id, outcome)
      if (measured) this.rememberMeasurements(summary, measured)
    })
    return this.get(id)
  }

  /** Not from a simulation, nor for one of several radars: later runs would take them for the rig's own. */
  rememberMeasurements({ rig, origin, chosenRadar }: SessionSummary, measured: GivenValues): void {
    if (origin.simulated || chosenRadar !== null) return
    const stored = this.store.rigs.get(rig.id)
    this.store.rigs.save({ ...stored, given: { ...stored.given, ...measured } })
  }

  exportSubject(id: number): ExportSubject {
    const summary = this.store.summary(id)
    const { rig, origin, operator, notes, recordedAt, chosenRadar } = summary
    const outcome = this.#outcome(id)
    if (!outcome) throw new UserError(`Session ${id} has no result yet. Finish it first.`)
    const history = this.#history(id).filter(({ started }) => started)
    const { reference, drawing = null } = this.store.setup(id)
    const { result } = outcome.calibration
    const previous = fromPrevious(this.store, summary, result)
    const against = reference?.label ?? ''
    const verification = outcome.verification ? { ...outcome.verification, against } : undefined
    return {
      ...outcome.calibration,
      verification,
      origin,
      history,
      rig,
      operator,
      notes,
      recordedAt,
      radarName: chosenRadar ?? undefined,
      acceptance: judgeAcceptance(result, drawing) ?? undefined,
      fromPrevious: previous
        ? {
            ...previous.comparison,
            against: `session ${previous.session.id} of ${previous.session.recordedAt.slice(0, 10)}`,
          }
        : undefined,
    }
  }

  close(): void {
    for (const recorder of this.#unsaved) recorder.abandon()
    this.#store?.db.close()
    this.#store = undefined
  }

  #unsavedRun(id: number): Recorder | undefined {
    return this.#unsaved.find((recorder) => recorder.id === id && !recorder.closed)
  }

  #outcome(id: number): Outcome | null {
    return this.#unsavedRun(id)?.outcome ?? this.store.outcome(id)
  }

  #history(id: number): readonly HistoryPoint[] {
    const history = new History<HistoryPoint>()
    for (const point of this.store.history(id)) history.add(point)
    return history.points
  }
}
