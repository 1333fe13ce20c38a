import { hasLimits, statesAMount, type Drawing } from '../../shared/acceptance.ts'
import type { RigDraft } from '../../shared/rig.ts'
import type { Reference } from '../../shared/session.ts'
import type { CalibrationSettings, Platform } from '../engine/calibration/settings.ts'
import type { Finding } from '../engine/Finding.ts'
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
  /** About settings that could not be applied; the result carries them. */
  findings?: Finding[]
}

export const drawingOf = (nominal?: Drawing['nominal'], limits?: Drawing['limits']): Drawing | null =>
  nominal && statesAMount(nominal) ? { nominal, ...(hasLimits(limits) && { limits }) } : null

/**
 * A rig's settings for one of its radars. The nominal mount is also the guess. With `isOneOfEach`, the radar is one
 * of several that are all being calibrated.
 */
export function basisOf(
  store: SessionStore,
  rig: RigDraft,
  radar: string | null,
  isOneOfEach = false,
): Basis {
  const named = rig.radars?.find(({ name }) => name === radar)
  const own = named ?? (radar === null || (!isOneOfEach && describes(store, rig, radar)) ? rig : undefined)
  const { tolerances, matcher, limits } = rig
  const isLeftOut = !own && (statesAMount(rig.nominal) || Object.keys(rig.given ?? {}).length > 0)
  const message =
    `The rig's nominal mount and measured axes describe one radar, and were not used for ${radar ?? ''}. ` +
    'No limit was judged. Give this radar values of its own.'
  return {
    settings: { tolerances, guess: own?.nominal, given: own?.given, matcher },
    drawing: drawingOf(own?.nominal, limits),
    findings: isLeftOut ? [{ code: 'other-radar', severity: 'warning', message }] : [],
  }
}

/** The rig's own nominal mount and measured axes are those of the first radar that it was run with. */
function describes(store: SessionStore, { id, radars = [] }: RigDraft, radar: string): boolean {
  const earlier = id === undefined ? [] : store.list(id).sort((a, b) => a.id - b.id)
  const first = earlier.find(({ chosenRadar }) => chosenRadar !== null)?.chosenRadar ?? radar
  return radars.length === 0 && first === radar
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
  const source = identified(order.source, order.findings)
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
