import { changeBetween, mountOf } from '../../shared/calibration/estimate.ts'
import type { GivenValues } from '../../shared/calibration/settings.ts'
import type { CallOptions } from '../../shared/Caller.ts'
import type { Args, Results } from '../../shared/contract.ts'
import type { ExportSubject } from '../../shared/formats.ts'
import { History } from '../../shared/History.ts'
import { byRadar, concernOf, highest, ofRadar } from '../../shared/radars.ts'
import type { HistoryPoint } from '../../shared/run.ts'
import type { RadarOverview, Session, SessionSummary } from '../../shared/session.ts'
import { UserError } from '../../shared/UserError.ts'
import { placeOf } from '../export/radarPlace.ts'
import { Database } from '../sessions/Database.ts'
import { packEvents } from '../sessions/packEvents.ts'
import type { Recorder } from '../sessions/Recorder.ts'
import { outcomesOf, setupOfRadar, type Outcome } from '../sessions/records.ts'
import { SessionStore } from '../sessions/SessionStore.ts'
import { storedSource } from '../sessions/storedSource.ts'
import { judgeAcceptance } from './acceptance.ts'
import { fromNominal, fromPrevious } from './differences.ts'
import { feed } from './feed.ts'
import { describes, withGiven } from './planRun.ts'
import { entryFor, requireRadar } from './radarNames.ts'
import { matches } from './search.ts'
import { withEngine } from './WorkerThread.ts'

const MAX_SHOWN_POSES = 3000

const concernFor = (radar: RadarOverview): number =>
  concernOf(radar) + (['undetermined', 'outside'].indexOf(radar.acceptance ?? '') + 1) / 3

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

  /** Of several radars: the one asked for, or else the one that needs most attention. */
  get(id: number, asked?: number): Session {
    const radars = this.#overview(id)
    const radar = asked ?? radars?.indexOf(highest(radars, concernFor)) ?? 0
    const summary = requireRadar(byRadar(this.store.summary(id)), radar)
    const setup = this.store.setup(id)
    const { settings, reference, truth, drawing = null } = setupOfRadar(setup, radar)
    const { calibration = null, verification = null } = this.#outcome(id, radar) ?? {}
    const result = calibration?.result
    const stride = Math.ceil((calibration?.trajectory.length ?? 0) / MAX_SHOWN_POSES)
    return {
      ...summary,
      ...(result && { state: 'finished', verdict: result.verdict, outcome: verification?.outcome ?? null }),
      radars,
      jointSettings: radars && setup.settings,
      settings,
      calibration: calibration && {
        ...calibration,
        trajectory: calibration.trajectory.filter((_, i) => i % stride === 0),
      },
      history: this.#history(id, radar),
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

  /**
   * Makes the result from the stored samples: for an interrupted session, or with tape measurements added. For several
   * radars, those are a list with an entry for each.
   */
  async finish(
    id: number,
    measured?: GivenValues | (GivenValues | undefined)[],
    options: CallOptions = {},
  ): Promise<Session> {
    const { store } = this
    const summary = this.requireEnded(id)
    if (summary.state === 'finished' && !measured) return this.get(id)
    const { settings: before, reference, radars } = store.setup(id)
    const entries = Array.isArray(measured)
      ? measured.flatMap((given, radar) => (given ? { given, radar } : []))
      : [measured ?? []].flat().map((given) => ({ given, radar: undefined }))
    const settings = entries.reduce((sofar, { given, radar }) => withGiven(sofar, given, radar), before)
    const outcome = await withEngine(async (engine) => {
      await engine.call('start', { settings, reference: reference?.mount, radars })
      const source = storedSource(store, id)
      await feed(source, (events) => engine.call('push', packEvents(events)), options)
      options.onProgress?.({ label: 'Fitting' })
      return engine.call('finish', source.findings)
    }, options.signal)
    store.db.transaction(() => {
      store.summary(id)
      store.update(id, { settings })
      store.setOutcomes(id, outcomesOf(outcome))
      for (const { given, radar } of entries) this.rememberMeasurements(summary, given, radar)
    })
    return this.get(id)
  }

  /** Not from a simulation: later runs would take them for the rig's own. */
  rememberMeasurements(session: SessionSummary, measured: GivenValues, radar?: number): void {
    const { origin, chosenRadar: name, radars: all } = ofRadar(byRadar(session), radar)
    if (origin.simulated) return
    const rig = this.store.rigs.get(session.rig.id)
    if (name === null) {
      this.store.rigs.save({ ...rig, given: { ...rig.given, ...measured } })
      return
    }
    const { radars = [], nominal, given } = rig
    const known = entryFor(
      radars,
      name,
      all?.map((each) => each.name),
    )
    const own = known ?? { name, ...(!all && describes(this.store, rig, name) && { nominal, given }) }
    const changed = { ...own, given: { ...own.given, ...measured } }
    this.store.rigs.save({
      ...rig,
      radars: known ? radars.with(radars.indexOf(known), changed) : [...radars, changed],
    })
  }

  /** One for each radar. */
  exportSubjects(id: number): ExportSubject[] {
    return byRadar(this.store.summary(id)).map((_, radar) => this.exportSubject(id, radar))
  }

  exportSubject(id: number, radar = 0): ExportSubject {
    const summary = requireRadar(byRadar(this.store.summary(id)), radar)
    const { rig, origin, operator, notes, recordedAt, chosenRadar } = summary
    const outcome = this.#outcome(id, radar)
    if (!outcome) throw new UserError(`Session ${id} has no result yet. Finish it first.`)
    const history = this.#history(id, radar).filter(({ started }) => started)
    const { reference, drawing = null } = setupOfRadar(this.store.setup(id), radar)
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

  #outcome(id: number, radar: number): Outcome | null {
    const unsaved = this.#unsavedRun(id)?.outcome
    return unsaved ? ofRadar(outcomesOf(unsaved), radar) : this.store.outcome(id, radar)
  }

  #overview(id: number): RadarOverview[] | undefined {
    const { radars } = this.store.setup(id)
    return radars?.map(({ name, drawing = null }, radar) => {
      const { calibration, verification } = this.#outcome(id, radar) ?? {}
      const result = calibration?.result
      return {
        name,
        verdict: result?.verdict ?? null,
        outcome: verification?.outcome ?? null,
        place: (result && placeOf(result)) ?? null,
        acceptance: (result && judgeAcceptance(result, drawing)?.outcome) ?? null,
      }
    })
  }

  #history(id: number, radar: number): readonly HistoryPoint[] {
    const history = new History<HistoryPoint>()
    for (const point of this.store.history(id, radar)) history.add(point)
    return history.points
  }
}
