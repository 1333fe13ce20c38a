import {
  changeBetween,
  estimateOf,
  mountOf,
  sigmasOf,
  statusesOf,
} from '../../shared/calibration/estimate.ts'
import type { CalibrationResult, MountEstimate } from '../../shared/calibration/result.ts'
import type { MountGuess } from '../../shared/calibration/settings.ts'
import type { MountChange, ReferenceMount, Verification } from '../../shared/calibration/Verification.ts'
import { fromQuaternion } from '../../shared/math/rotation.ts'
import { radarKey } from '../../shared/origin.ts'
import { byRadar, highest } from '../../shared/radars.ts'
import type { Comparison, DriftSeries, Session, SessionSummary } from '../../shared/session.ts'
import { UserError } from '../../shared/UserError.ts'
import { verify } from '../engine/calibration/verify.ts'
import { shortName } from '../export/frames/findFrame.ts'
import type { SessionStore } from '../sessions/SessionStore.ts'
import { entryFor } from './radarNames.ts'

export const asReference = (
  estimate: MountEstimate & Pick<CalibrationResult, 'sensors'>,
): ReferenceMount => ({
  ...mountOf(estimate),
  sigmas: sigmasOf(estimate),
  hasTimeOffset: true,
  meanScanDelayS: estimate.sensors?.radar.meanScanDelayS?.value,
})

/** Only in what the nominal mount states. */
export function fromNominal(estimate: MountEstimate, nominal: MountGuess = {}): Partial<MountChange> | null {
  const { xyzw, translationM, timeOffsetS } = nominal
  const now = mountOf(estimate)
  const change = changeBetween(
    {
      rotation: xyzw ? fromQuaternion(xyzw) : now.rotation,
      translationM: translationM ?? now.translationM,
      timeOffsetS: timeOffsetS ?? now.timeOffsetS,
    },
    now,
  )
  const stated = {
    ...(xyzw && { rotationDeg: change.rotationDeg, angleDeg: change.angleDeg }),
    ...(translationM && { translationM: change.translationM, distanceM: change.distanceM }),
    ...(timeOffsetS !== undefined && { timeOffsetS: change.timeOffsetS }),
  }
  return Object.keys(stated).length > 0 ? stated : null
}

export function fromPrevious(
  store: SessionStore,
  session: SessionSummary,
  result: CalibrationResult,
): Session['fromPrevious'] {
  const previous = store
    .list(session.rig.id)
    .flatMap(byRadar)
    .find(
      (other) =>
        other.verdict === 'pass' &&
        other.recordedAt < session.recordedAt &&
        seriesOf(other) === seriesOf(session),
    )
  return previous
    ? { session: previous, comparison: verify(result, asReference(resultOf(store, previous))) }
    : null
}

export function compare(store: SessionStore, a: number, b: number): Comparison {
  const sides = (id: number) =>
    byRadar(store.summary(id)).map((session) => ({
      name: session.chosenRadar ?? shortName(session.origin.radar),
      side: { session, estimate: resultOf(store, session) },
    }))
  const [earlier, later] = [sides(a), sides(b)]
  const isSeveral = earlier.length + later.length > 2
  const radars = later.flatMap(({ name, side }) => {
    const before = isSeveral
      ? entryFor(
          earlier,
          name,
          later.map((each) => each.name),
        )
      : earlier[0]
    return before
      ? { a: before.side, b: side, comparison: agreement(before.side.estimate, side.estimate) }
      : []
  })
  if (radars.length === 0)
    throw new UserError(`Sessions ${a} and ${b} have no radar of the same name. Choose two that have.`)
  const worst = highest(radars, ({ comparison }) => ['undetermined', 'moved'].indexOf(comparison.outcome))
  return isSeveral ? { ...worst, radars } : worst
}

/** `verify` takes its reference on trust. Here, what either side failed at or never saw cannot be told. */
function agreement(before: CalibrationResult, after: CalibrationResult): Verification {
  const earlier = statusesOf(before)
  const statuses = statusesOf(after).map((status, i) => (earlier[i] === 'unobservable' ? earlier[i] : status))
  const verdict = before.verdict === 'fail' ? before.verdict : after.verdict
  return verify(
    { ...after, ...estimateOf(mountOf(after), sigmasOf(after), statuses), verdict },
    asReference(before),
  )
}

export function drift(store: SessionStore, rigId: number): DriftSeries[] {
  const series = new Map<string, Map<string, SessionSummary>>()
  for (const session of store.list(rigId).reverse().flatMap(byRadar)) {
    if (session.verdict === null || session.verdict === 'fail') continue
    const byTime = series.get(seriesOf(session)) ?? new Map<string, SessionSummary>()
    // A re-run has the time of its original, and takes its place.
    series.set(seriesOf(session), byTime.set(session.recordedAt, session))
  }
  return [...series.values()].flatMap((byTime) => {
    const sessions = [...byTime.values()]
    const first = sessions.find(({ verdict }) => verdict === 'pass') ?? sessions[0]
    if (!first) return []
    const start = mountOf(resultOf(store, first))
    const points = sessions.map((session) => {
      const { rotation, translation, timeOffset } = resultOf(store, session)
      const estimate = { rotation, translation, timeOffset }
      return { session, estimate, change: changeBetween(start, mountOf(estimate)) }
    })
    return [{ chosenRadar: first.chosenRadar, simulated: first.origin.simulated, points }]
  })
}

/** Sessions of one series are of the same physical mount. */
export const seriesOf = ({ chosenRadar, origin }: SessionSummary): string =>
  JSON.stringify([chosenRadar && radarKey(chosenRadar), origin.simulated])

function resultOf(store: SessionStore, { id, radar }: SessionSummary): CalibrationResult {
  const result = store.result(id, radar)
  if (!result) throw new UserError(`Session ${id} has no result yet. Finish it first.`)
  return result
}
