import { isDeepStrictEqual } from 'node:util'
import {
  settingsByRadar,
  type CalibrationSettings,
  type GivenValues,
} from '../../shared/calibration/settings.ts'
import type { CallOptions } from '../../shared/Caller.ts'
import type { Args, Events, Results, SourceChoice } from '../../shared/contract.ts'
import { shownPath } from '../../shared/paths.ts'
import { ofRadar } from '../../shared/radars.ts'
import type { Rig } from '../../shared/rig.ts'
import type { RunState } from '../../shared/run.ts'
import { messageOf, usageError, UserError } from '../../shared/UserError.ts'
import type { Recorder } from '../sessions/Recorder.ts'
import { storedSource } from '../sessions/storedSource.ts'
import { LIMITS } from '../sources/limits.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
import {
  basesOf,
  basesOfSession,
  basisOf,
  chosenRadarOf,
  drawingOf,
  planRun,
  withGiven,
  type Basis,
} from './planRun.ts'
import { PracticeSource } from './PracticeSource.ts'
import { requireRadar } from './radarNames.ts'
import { openInWorker } from './recordings.ts'
import { readReferences } from './reference.ts'
import { remembered } from './remembered.ts'
import { Run, type RunPlan } from './Run.ts'
import type { Sessions } from './Sessions.ts'

export type Emit = <Name extends keyof Events>(name: Name, payload: Events[Name]) => void

interface Active {
  run: Run
  source: SensorSource
  recorder: Recorder
  state: () => RunState
  discard: boolean
  ended?: Promise<void>
}

/** The app's one run at a time: it opens the source, makes the session, and tells every page how it goes. */
export class Runs {
  readonly #sessions: Sessions
  readonly #emit: Emit
  #active: Active | undefined
  #starting = false

  constructor(sessions: Sessions, emit: Emit) {
    this.#sessions = sessions
    this.#emit = emit
  }

  get isGoing(): boolean {
    return this.#active !== undefined
  }

  get run(): Run {
    return this.#require().run
  }

  current(): Results['run.current'] {
    if (!this.#active) return null
    const { run, recorder, state } = this.#active
    const radars = run.latest?.radars?.map((radar) => ({ ...radar, historyAdded: [] }))
    const update = run.latest && { ...run.latest, sessionId: recorder.id, historyAdded: [], radars }
    const historyByRadar = run.historyByRadar.map(({ points }) => points)
    return { state: state(), update, history: run.history.points, historyByRadar }
  }

  async start(request: Args<'run.start'>, options: CallOptions): Promise<RunState> {
    if (this.#active || this.#starting)
      throw new UserError('A run is already going. Finish or discard it first.')
    this.#starting = true
    try {
      return await this.#start(request, options)
    } finally {
      this.#starting = false
    }
  }

  async measure(measured: GivenValues, radar?: number): Promise<void> {
    const { run, recorder } = this.#require()
    if (run.phase === 'finishing')
      throw new UserError('The run has just ended. Enter the measurement on its result.')
    await run.configure(withGiven(run.settings, measured, radar))
    if (recorder.problem === null)
      this.#sessions.rememberMeasurements(this.#sessions.store.summary(recorder.id), measured, radar)
  }

  practiceTape({ radar, keys }: Args<'run.practiceTape'> = {}): GivenValues {
    const { run, source } = this.#require()
    if (!(source instanceof PracticeSource)) throw new UserError('Only the practice rig can measure itself.')
    const guidance = run.latest?.guidance
    const which = radar ?? guidance?.radar ?? 0
    requireRadar(source.rig.truth.radars, which)
    return source.rig.measure(keys?.map((key) => ({ key })) ?? guidance?.measurements ?? [], which)
  }

  async discard(): Promise<void> {
    this.#require().discard = true
    await this.close()
  }

  /** A run that is going stays behind as an interrupted session. */
  async close(): Promise<void> {
    this.#active?.run.abandon()
    await this.#active?.ended
  }

  async #start(
    { source: choice, operator = '', notes = '', ...request }: Args<'run.start'>,
    options: CallOptions,
  ): Promise<RunState> {
    const { store } = this.#sessions
    const rerunOf = choice.kind === 'session' ? choice.id : undefined
    const original = rerunOf === undefined ? undefined : basesOfSession(store, rerunOf)
    const rig = store.rigs.save({ ...request.rig, ...remembered(choice) })
    const source = await this.#open(choice, rig, request.settings, options)
    try {
      options.signal?.throwIfAborted()
      const { origin } = source
      const practice = source instanceof PracticeSource ? source : undefined
      const chosenRadar =
        choice.kind === 'recording' || choice.kind === 'live'
          ? chosenRadarOf(rig, origin, choice.chosenRadar)
          : null
      const bases = withTyped(
        original ?? basesOf(store, rig, origin, chosenRadar),
        request.settings ?? {},
        rig,
      )
      const references =
        request.reference && (await readReferences(this.#sessions, request.reference, origin))
      const plan = planRun({
        source,
        radars: bases.map((basis, i) => {
          const reference = references?.[i]
          return {
            ...basis,
            reference: reference && { ...reference, label: shownPath(reference.label) },
            truth: practice?.rig.truth.radars[i]?.mount,
          }
        }),
        platform: rig.platform,
        chosenRadar,
        session: { store, rigId: rig.id, operator, notes, rerunOf },
      })
      const speed = choice.kind === 'recording' || choice.kind === 'session' ? choice.speed : null
      const pace = { speed, autoFinish: request.autoFinish ?? true, isHurried: practice?.isHurried }
      return this.#launch({ ...plan, ...pace }, rig, source)
    } catch (error) {
      await source.close?.()
      throw error
    }
  }

  async #open(
    choice: SourceChoice,
    rig: Rig,
    settings: CalibrationSettings | undefined,
    options: CallOptions,
  ): Promise<SensorSource & { close?(): unknown }> {
    switch (choice.kind) {
      case 'practice':
        return new PracticeSource(choice, rig, this.#practiceSettings(rig, settings))
      case 'recording':
        return openInWorker({ ...choice.request, partial: false }, options)
      case 'session':
        this.#sessions.requireEnded(choice.id)
        return storedSource(this.#sessions.store, choice.id)
      case 'live':
        // On this thread: serialport's native part works only on the main event loop.
        return (await import('../sources/live/openLive.ts')).openLive(choice.request, options.signal)
    }
  }

  /** A rig that names several radars has them in practice too. */
  #practiceSettings(rig: Rig, typed: CalibrationSettings = {}): CalibrationSettings {
    const radars = rig.radars
      ?.slice(0, LIMITS.radars)
      .map(({ name, nominal, given }) => ({ name, guess: nominal, given }))
    if (radars && radars.length > 1) return { radars, ...typed }
    return { ...basisOf(this.#sessions.store, rig, null).settings, ...typed }
  }

  #launch(plan: RunPlan & { recorder: Recorder }, rig: Rig, source: SensorSource): RunState {
    const { recorder } = plan
    const changed = () => this.#emit('run.state', active.state())
    const run = new Run(plan, {
      changed,
      update: (update) => {
        if (source instanceof PracticeSource) source.follow(update.guidance)
        this.#emit('run.update', { ...update, sessionId: recorder.id })
      },
    })
    const state = (): RunState => ({
      sessionId: recorder.id,
      phase: run.phase,
      mode: plan.reference ? 'verify' : 'calibrate',
      rig,
      settings: run.settings,
      origin: plan.source.origin,
      speed: run.speed,
      links: run.links,
      storageProblem: recorder.problem,
      error: null,
    })
    const active: Active = { run, source, recorder, state, discard: false }
    this.#active = active
    active.ended = this.#seeOut(active)
    recorder.onProblemChange = () =>
      this.#active === active ? changed() : this.#emit('sessions.changed', null)
    changed()
    this.#emit('sessions.changed', null)
    return state()
  }

  async #seeOut(active: Active): Promise<void> {
    const { run, recorder, state } = active
    const ending: Pick<RunState, 'phase' | 'error'> = await run.done.then(
      (outcome) =>
        outcome ? { phase: 'finished', error: null } : { phase: 'failed', error: 'Boresight was closed.' },
      (error: unknown) => ({ phase: 'failed', error: messageOf(error) }),
    )
    if (active.discard) recorder.discard()
    else this.#sessions.holdUntilSaved(recorder)
    this.#active = undefined
    this.#emit('run.state', { ...state(), ...(active.discard ? { phase: 'discarded' } : ending) })
    this.#emit('sessions.changed', null)
  }

  #require(): Active {
    if (!this.#active) throw new UserError('No run is going. It may just have ended.')
    return this.#active
  }
}

/** The request's settings laid over each radar's. */
function withTyped(bases: readonly Basis[], typed: CalibrationSettings, { limits }: Rig): Basis[] {
  const { radars = [], guess, given } = typed
  const isForOne = [guess, given].some((values = {}) => Object.keys(values).length > 0)
  if (radars.length > 0 ? radars.length !== bases.length : isForOne && bases.length > 1) {
    throw usageError(`Give a guess and measured axes for each radar by itself. There are ${bases.length}.`)
  }
  return bases.map((basis, i) => {
    const own = ofRadar(settingsByRadar(typed), radars.length > 0 ? i : 0)
    const settings = { ...basis.settings, ...own }
    // On the page the guess and the nominal mount are one field.
    const drawing = isDeepStrictEqual(settings.guess, basis.settings.guess)
      ? basis.drawing
      : drawingOf(settings.guess, basis.drawing?.limits ?? limits)
    return { settings, drawing, findings: own.given ? [] : basis.findings }
  })
}
