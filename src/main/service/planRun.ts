import { hasLimits, statesAMount, type Drawing } from '../../shared/acceptance.ts'
import { turnsOf, type Turns } from '../../shared/axes.ts'
import type { RigDraft } from '../../shared/rig.ts'
import type { Reference } from '../../shared/session.ts'
import type { CalibrationSettings, Platform } from '../engine/calibration/settings.ts'
import type { Finding } from '../engine/Finding.ts'
import { fromQuaternion, toQuaternion } from '../engine/math/rotation.ts'
import type { Mount } from '../engine/Mount.ts'
import { toRecordedAxes } from '../export/rosAxes.ts'
import { Recorder } from '../sessions/Recorder.ts'
import type { SessionStore } from '../sessions/SessionStore.ts'
import type { SensorSource, SourceOrigin } from '../sources/SensorSource.ts'
import { identified } from './identified.ts'
import type { RunPlan } from './Run.ts'

// Every run starts here, from the window and from the command line: `basisOf`, `inAxesOf`, the user's changes, `planRun`.

/** What a run is made with, and what its result is compared with. */
export interface Basis {
  settings: CalibrationSettings
  drawing: Drawing | null
  /** About settings that could not be applied; the result carries them. */
  findings?: Finding[]
  /** Set until `inAxesOf` has turned a nominal mount that is in the axes of ROS. */
  forRos?: Partial<Turns>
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
    forRos: rig.nominalForRos,
    findings: isLeftOut ? [{ code: 'other-radar', severity: 'warning', message }] : [],
  }
}

/** The rig's own nominal mount and measured axes are those of the first radar that it was run with. */
function describes(store: SessionStore, { id, radars = [] }: RigDraft, radar: string): boolean {
  const earlier = id === undefined ? [] : store.list(id).sort((a, b) => a.id - b.id)
  const first = earlier.find(({ chosenRadar }) => chosenRadar !== null)?.chosenRadar ?? radar
  return radars.length === 0 && first === radar
}

/** Once the source is open. TI's serial data and MAVLink have other axes than a robot's description. */
export function inAxesOf({ forRos, ...basis }: Basis, origin: SourceOrigin): Basis {
  const turns = turnsOf(origin, forRos)
  if (!forRos || !basis.drawing || !(turns.turnRadar || turns.turnImu)) return basis
  const { xyzw, translationM, timeOffsetS } = basis.drawing.nominal
  const { R, p } = toRecordedAxes(
    { R: fromQuaternion(xyzw ?? [0, 0, 0, 1]), p: translationM ?? [0, 0, 0] },
    turns,
  )
  const nominal = { xyzw: xyzw && toQuaternion(R), translationM: translationM && p, timeOffsetS }
  return { ...basis, settings: { ...basis.settings, guess: nominal }, drawing: { ...basis.drawing, nominal } }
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
export function planRun({ drawing, session, ...order }: RunOrder): PlannedRun {
  const platform = order.settings.platform ?? order.platform
  // Only wheels change the fit.
  const settings = platform === 'ground' ? { ...order.settings, platform } : order.settings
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
