import { hasLimits, statesAMount, type Drawing } from '../../shared/acceptance.ts'
import { turnsOf, type Turns } from '../../shared/axes.ts'
import type { Finding } from '../../shared/calibration/Finding.ts'
import type { Mount } from '../../shared/calibration/Mount.ts'
import {
  settingsByRadar,
  type CalibrationSettings,
  type GivenValues,
  type Platform,
} from '../../shared/calibration/settings.ts'
import { fromQuaternion, toQuaternion } from '../../shared/math/rotation.ts'
import { radarKey } from '../../shared/origin.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { ofRadar, originOfRadar, radarNamesOf } from '../../shared/radars.ts'
import type { RigDraft } from '../../shared/rig.ts'
import type { Reference } from '../../shared/session.ts'
import { shortName } from '../export/frames/findFrame.ts'
import { toRecordedAxes } from '../export/rosAxes.ts'
import { Recorder } from '../sessions/Recorder.ts'
import { setupOfRadar } from '../sessions/records.ts'
import type { SessionStore } from '../sessions/SessionStore.ts'
import type { SensorSource } from '../sources/SensorSource.ts'
import { identified } from './identified.ts'
import { entryFor, requireRadar } from './radarNames.ts'
import type { RunPlan } from './Run.ts'

// Every run starts here, from the window and from the command line: `basesOf`, the user's changes, `planRun`.

/** What one radar is calibrated with, and what its result is compared with. */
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
 * A rig's settings for one of its radars. The nominal mount is also the guess. `among` names all of the radars,
 * where several are calibrated together.
 */
export function basisOf(store: SessionStore, rig: RigDraft, radar: string | null, among?: string[]): Basis {
  const { tolerances, matcher, limits, radars = [] } = rig
  const named = radar === null ? undefined : entryFor(radars, radar, among)
  const own = named ?? (radar === null || (!among && describes(store, rig, radar)) ? rig : undefined)
  const unmatched = radars.filter((entry) => !among?.some((name) => entryFor(radars, name, among) === entry))
  const isLeftOut =
    !(own && hasValues(own)) &&
    ((!own && hasValues(rig)) ||
      (!named && unmatched.some(hasValues)) ||
      (hasLimits(limits) && radars.some(({ nominal }) => statesAMount(nominal))))
  const owners =
    radars
      .filter(hasValues)
      .map(({ name }) => name)
      .join(', ') || 'one radar'
  const message =
    `The rig's nominal mount and measured axes describe ${owners}, and were not used for ${radar ?? 'this radar'}. ` +
    'No limit was judged. Give this radar values of its own.'
  return {
    settings: { tolerances, guess: own?.nominal, given: own?.given, matcher },
    drawing: drawingOf(own?.nominal, limits),
    forRos: rig.nominalForRos,
    findings: isLeftOut ? [{ code: 'other-radar', severity: 'warning', message }] : [],
  }
}

const hasValues = ({ nominal, given = {} }: Pick<RigDraft, 'nominal' | 'given'>): boolean =>
  statesAMount(nominal) || Object.keys(given).length > 0

/** The rig's own nominal mount and measured axes are those of the first radar that it was run with alone. */
export function describes(store: SessionStore, { id, radars = [] }: RigDraft, radar: string): boolean {
  const earlier = id === undefined ? [] : store.list(id).sort((a, b) => a.id - b.id)
  const first = earlier.find(({ chosenRadar }) => chosenRadar !== null)?.chosenRadar ?? radar
  return radars.length === 0 && radarKey(first) === radarKey(radar)
}

/** The name of a run's only radar, if that is one of the rig's several. */
export function chosenRadarOf(
  rig: RigDraft | undefined,
  origin: SourceOrigin,
  chosen?: string,
): string | null {
  if (origin.radars) return null
  return chosen ?? (rig?.radars?.length ? shortName(origin.radar) : null)
}

/** For each radar of an open source, in the axes of its data. */
export function basesOf(
  store: SessionStore,
  rig: RigDraft,
  origin: SourceOrigin,
  chosen: string | null,
): Basis[] {
  const names = radarNamesOf(origin)
  if (names.length === 0) return [inAxesOf(basisOf(store, rig, chosen), origin)]
  return names.map((name, i) => inAxesOf(basisOf(store, rig, name, names), originOfRadar(origin, i)))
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
export function basesOfSession(store: SessionStore, id: number): Basis[] {
  const setup = store.setup(id)
  return settingsByRadar(setup.settings).map((settings, i) => ({
    settings,
    drawing: setupOfRadar(setup, i).drawing ?? null,
    findings: setup.radars?.[i]?.findings,
  }))
}

/** With tape measurements added for one radar. */
export function withGiven(
  settings: CalibrationSettings,
  measured: GivenValues,
  radar?: number,
): CalibrationSettings {
  const given = { ...requireRadar(settingsByRadar(settings), radar).given, ...measured }
  const radars = settings.radars?.map((each, i) => (i === radar ? { ...each, given } : each))
  return radars ? { ...settings, radars } : { ...settings, given }
}

export interface RadarOrder extends Basis {
  reference?: Reference | null
  truth?: Mount
}

export interface RunOrder {
  source: SensorSource
  /** One for each radar of the source. The settings that they share are taken from the first. */
  radars: RadarOrder[]
  platform: Platform
  chosenRadar?: string | null
  /** Without it, nothing is stored. A re-run keeps whatever of its original is not stated. */
  session?: {
    store: SessionStore
    rigId: number
    operator?: string
    notes?: string
    rerunOf?: number
  }
}

export type PlannedRun = Omit<RunPlan, 'speed' | 'autoFinish'>

function jointSettings(radars: readonly Basis[], names: readonly string[]): CalibrationSettings {
  const { settings } = ofRadar(radars)
  if (names.length === 0) return settings
  const each = names.map((name, i) => {
    const { guess, given } = ofRadar(radars, i).settings
    return { name, guess, given }
  })
  return { ...settings, guess: undefined, given: undefined, radars: each }
}

export function planRun(
  order: RunOrder & Required<Pick<RunOrder, 'session'>>,
): PlannedRun & { recorder: Recorder }
export function planRun(order: RunOrder): PlannedRun
export function planRun({ session, ...order }: RunOrder): PlannedRun {
  const names = radarNamesOf(order.source.origin)
  const original = session?.rerunOf === undefined ? undefined : session.store.setup(session.rerunOf)
  const own = order.radars.map(({ drawing, reference, truth, findings }, i) => {
    const before = original && setupOfRadar(original, i)
    return {
      name: names[i] ?? '',
      drawing: drawing ?? undefined,
      reference: reference ?? before?.reference ?? undefined,
      truth: truth ?? before?.truth ?? undefined,
      findings,
    }
  })
  const [first, radars] = [ofRadar(own), names.length > 0 ? own : undefined]
  const source = identified(order.source, radars ? [] : first.findings)
  const joint = jointSettings(order.radars, names)
  const platform = joint.platform ?? order.platform
  // Only wheels change the fit.
  const settings = platform === 'ground' ? { ...joint, platform } : joint
  const recorder =
    session &&
    new Recorder(session.store, source, {
      rigId: session.rigId,
      rerunOf: session.rerunOf ?? null,
      recordedAt: original?.recordedAt ?? new Date().toISOString(),
      chosenRadar: order.chosenRadar ?? original?.chosenRadar ?? null,
      operator: session.operator ?? original?.operator ?? '',
      notes: session.notes ?? original?.notes ?? '',
      settings,
      truth: first.truth ?? null,
      drawing: first.drawing ?? null,
      reference: first.reference ?? null,
      radars,
    })
  return { source, settings, platform, reference: first.reference?.mount, radars, recorder }
}
