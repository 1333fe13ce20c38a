import { hasLimits, statesAMount, type Drawing } from '../../shared/acceptance.ts'
import type { Rig, RigDraft } from '../../shared/rig.ts'
import type { Reference } from '../../shared/session.ts'
import type { CalibrationSettings, Platform } from '../engine/calibration/settings.ts'
import type { Mount } from '../engine/Mount.ts'
import { Recorder } from '../sessions/Recorder.ts'
import type { SessionStore } from '../sessions/SessionStore.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
import { identified } from './identified.ts'
import type { RunPlan } from './Run.ts'

// Every run starts here, from the window and from the command line: `basisOf`, the user's changes, then `planRun`.

/** What a run is made with, and what its result is compared with. */
export interface Basis {
  settings: CalibrationSettings
  drawing: Drawing | null
}

export const drawingOf = (nominal?: Drawing['nominal'], limits?: Drawing['limits']): Drawing | null =>
  nominal && statesAMount(nominal) ? { nominal, ...(hasLimits(limits) && { limits }) } : null

/** A rig's settings for one of its radars. The nominal mount is also the guess. */
export function basisOf(store: SessionStore, rig: RigDraft, radar: string | null): Basis {
  const { nominal, given } = mountsOf(store, rig, radar)
  const { tolerances, matcher, limits } = rig
  return { settings: { tolerances, guess: nominal, given, matcher }, drawing: drawingOf(nominal, limits) }
}

/** The rig's own nominal mount and measured axes describe one radar: the first that it was run with. */
function mountsOf(store: SessionStore, rig: RigDraft, radar: string | null): Pick<Rig, 'nominal' | 'given'> {
  if (radar === null) return rig
  if (rig.radars?.length) return rig.radars.find(({ name }) => name === radar) ?? {}
  const earlier = rig.id === undefined ? [] : store.list(rig.id).sort((a, b) => a.id - b.id)
  const first = earlier.find(({ chosenRadar }) => chosenRadar !== null)?.chosenRadar ?? radar
  return first === radar ? rig : {}
}

/** A re-run starts from what its original had. */
export function basisOfSession(store: SessionStore, id: number): Basis {
  const { settings, drawing } = store.setup(id)
  return { settings, drawing: drawing ?? null }
}

export interface RunOrder extends Basis {
  source: SensorSource
  platform: Platform
  reference?: Reference | null
  chosenRadar?: string | null
  /** Without it, nothing is stored. A re-run keeps whatever of its original is not stated. */
  session?: {
    store: SessionStore
    rigId: number
    operator?: string
    notes?: string
    rerunOf?: number
    truth?: Mount
  }
}

export type PlannedRun = Omit<RunPlan, 'speed' | 'autoFinish'>

export function planRun(
  order: RunOrder & Required<Pick<RunOrder, 'session'>>,
): PlannedRun & { recorder: Recorder }
export function planRun(order: RunOrder): PlannedRun
export function planRun({ settings, drawing, platform, session, ...order }: RunOrder): PlannedRun {
  const source = identified(order.source)
  const original = session?.rerunOf === undefined ? undefined : session.store.setup(session.rerunOf)
  const reference = order.reference ?? original?.reference ?? null
  const recorder =
    session &&
    new Recorder(session.store, source, {
      rigId: session.rigId,
      rerunOf: session.rerunOf ?? null,
      recordedAt: original?.recordedAt ?? new Date().toISOString(),
      chosenRadar: order.chosenRadar ?? original?.chosenRadar ?? null,
      truth: session.truth ?? original?.truth ?? null,
      operator: session.operator ?? original?.operator ?? '',
      notes: session.notes ?? original?.notes ?? '',
      settings,
      drawing,
      reference,
    })
  return { source, settings, platform, reference: reference?.mount, recorder }
}
