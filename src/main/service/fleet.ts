import { hasLimits, type Acceptance } from '../../shared/acceptance.ts'
import { mountOf, statusesOf } from '../../shared/calibration/estimate.ts'
import { mountDifference, type Mount } from '../../shared/calibration/Mount.ts'
import type { ByAxis, Fleet, FleetUnit, UnitStatus } from '../../shared/fleet.ts'
import * as mat3 from '../../shared/math/mat3.ts'
import { fromQuaternion } from '../../shared/math/rotation.ts'
import * as so3 from '../../shared/math/so3.ts'
import { mean, range } from '../../shared/math/statistics.ts'
import * as vec3 from '../../shared/math/vec3.ts'
import { byRadar } from '../../shared/radars.ts'
import type { Rig } from '../../shared/rig.ts'
import { isDatedByProcessing, type SessionSummary } from '../../shared/session.ts'
import { setupOfRadar } from '../sessions/records.ts'
import type { SessionStore } from '../sessions/SessionStore.ts'
import { judgeAcceptance } from './acceptance.ts'
import { seriesOf } from './differences.ts'
import { basisOf, inAxesOf } from './planRun.ts'

type Unit = Omit<FleetUnit, 'differences'>

const byName = new Intl.Collator('en', { numeric: true }).compare
const STATUS_OF_A_PASS: Record<Acceptance['outcome'], UnitStatus> = {
  within: 'within',
  outside: 'outside',
  undetermined: 'unjudged',
  'no-limits': 'pass',
}

/** Every fleet, or those of one model or rig name. */
export function fleets(store: SessionStore, name?: string): Fleet[] {
  const rigs = store.rigs.list().sort((a, b) => byName(a.name, b.name) || byName(a.serial, b.serial))
  const sessions = Map.groupBy(store.list().flatMap(byRadar), ({ rig }) => rig.id)
  const families = Map.groupBy(
    rigs.filter((rig) => name === undefined || (rig.model ?? rig.name) === name),
    (rig) => (rig.model === undefined ? `rig ${rig.name}` : `model ${rig.model}`),
  )
  return [...families.values()]
    .flatMap((family) => {
      const finished = family.flatMap(({ id }) => sessions.get(id) ?? []).filter(({ verdict }) => verdict)
      const series = [...Map.groupBy(finished, seriesOf).values()]
      const isAllPractice = finished.every(({ origin }) => origin.simulated)
      return (series.length > 0 ? series : [[]]).map((runs) => {
        // A real unit lacks nothing for having no simulated result.
        const listsAll = isAllPractice || !runs[0]?.origin.simulated
        return fleetOf(
          store,
          family.filter(({ id }) => listsAll || runs.some(({ rig }) => rig.id === id)),
          runs,
        )
      })
    })
    .sort((a, b) => byName(a.name, b.name) || byName(a.radar ?? '', b.radar ?? ''))
}

function fleetOf(store: SessionStore, rigs: Rig[], runs: SessionSummary[]): Fleet {
  const runsByRig = Map.groupBy(runs, ({ rig }) => rig.id)
  const found = rigs.map((rig) => unitOf(store, rig, newestFirst(runsByRig.get(rig.id) ?? [])))
  const passed = ({ session }: Unit) => session?.verdict === 'pass'
  const mounts = (units: Unit[]) => units.flatMap(({ estimate }) => (estimate ? mountOf(estimate) : []))
  const average = meanMount(mounts(found.filter(passed)))
  const nominals = found.filter(({ estimate }) => estimate).map(({ acceptance }) => acceptance?.nominal)
  const nominal = new Set(nominals.map((each) => JSON.stringify(each))).size === 1 ? nominals[0] : undefined
  const centre = {
    rotation: nominal?.xyzw ? fromQuaternion(nominal.xyzw) : average.rotation,
    translationM: nominal?.translationM ?? average.translationM,
    timeOffsetS: nominal?.timeOffsetS ?? average.timeOffsetS,
  }
  const units = found.map((unit) => ({ ...unit, differences: differencesOf(unit, centre) }))
  return {
    name: rigs[0]?.model ?? rigs[0]?.name ?? '',
    isModel: rigs[0]?.model !== undefined,
    radar: runs[0]?.chosenRadar ?? null,
    simulated: runs[0]?.origin.simulated ?? false,
    centre: nominal ? 'nominal' : 'mean',
    units,
    spread: spreadOf(units.filter(passed).map(({ differences }) => differences)),
  }
}

/**
 * A day of processing cannot be ranked against a day of recording, so where there is one, the order of storing
 * decides. A re-run keeps the place of its original.
 */
function newestFirst(runs: SessionSummary[]): SessionSummary[] {
  if (!runs.some(({ origin }) => isDatedByProcessing(origin))) return runs
  const firstId = ({ recordedAt }: SessionSummary) =>
    Math.min(...runs.filter((run) => run.recordedAt === recordedAt).map(({ id }) => id))
  return runs.toSorted((a, b) => firstId(b) - firstId(a) || b.id - a.id)
}

/** `runs` are newest first. A verify run counts only if the mount has moved, or if there is nothing else. */
function unitOf(store: SessionStore, rig: Rig, runs: SessionSummary[]): Unit {
  const { id, name, serial, platform, model } = rig
  const session = runs.find(({ mode, outcome }) => mode === 'calibrate' || outcome === 'moved') ?? runs[0]
  const result = session && store.result(session.id, session.radar)
  const unit = { rig: { id, name, serial, platform, model } }
  if (!result) return { ...unit, status: 'none', session: null, estimate: null, acceptance: null }
  const present = inAxesOf(
    basisOf(
      store,
      rig,
      session.chosenRadar,
      session.radars?.map(({ name }) => name),
    ),
    session.origin,
  ).drawing
  const drawing = hasLimits(present?.limits)
    ? present
    : (setupOfRadar(store.setup(session.id), session.radar).drawing ?? present)
  const acceptance = judgeAcceptance(result, drawing)
  const { verdict, rotation, translation, timeOffset } = result
  const status = verdict === 'pass' ? STATUS_OF_A_PASS[acceptance?.outcome ?? 'no-limits'] : verdict
  return {
    ...unit,
    status: session.outcome === 'moved' ? 'moved' : status,
    session,
    estimate: verdict === 'fail' ? null : { rotation, translation, timeOffset },
    acceptance,
  }
}

/** NaN if there are none. Rotations are averaged as turns from the mean so far, so ±180° is no seam. */
function meanMount(mounts: Mount[]): Mount {
  const middle = (vectors: (readonly number[])[]) =>
    vec3.at(range(3).map((i) => mean(vectors.map((vector) => vector[i] ?? NaN))))
  let rotation = mounts[0]?.rotation ?? mat3.scale(mat3.IDENTITY, NaN)
  for (let pass = 0; pass < 3 && mounts.length > 0; pass++) {
    const turns = mounts.map((mount) => so3.difference(mount.rotation, rotation))
    rotation = mat3.mul(so3.exp(middle(turns)), rotation)
  }
  if (mounts.length === 0) return { rotation, translationM: [NaN, NaN, NaN], timeOffsetS: NaN }
  return {
    rotation,
    translationM: middle(mounts.map(({ translationM }) => translationM)),
    timeOffsetS: mean(mounts.map(({ timeOffsetS }) => timeOffsetS)),
  }
}

const known = (value: number): number | null => (Number.isFinite(value) ? value : null)

function differencesOf({ estimate }: Unit, centre: Mount): ByAxis {
  if (!estimate) return range(7).map(() => null)
  const statuses = statusesOf(estimate)
  return mountDifference(mountOf(estimate), centre).map((value, i) =>
    statuses[i] === 'unobservable' ? null : known(value),
  )
}

function spreadOf(rows: ByAxis[]): Fleet['spread'] {
  const each = (figure: (values: number[]) => number): ByAxis =>
    range(7).map((i) => {
      const values = rows.flatMap((row) => row[i] ?? [])
      return values.length > 0 ? known(figure(values)) : null
    })
  const sd = (values: number[]) => {
    const middle = mean(values)
    return Math.sqrt(values.reduce((sum, value) => sum + (value - middle) ** 2, 0) / (values.length - 1))
  }
  return {
    count: rows.length,
    mean: each(mean),
    sd: each(sd),
    min: each((values) => Math.min(...values)),
    max: each((values) => Math.max(...values)),
  }
}
