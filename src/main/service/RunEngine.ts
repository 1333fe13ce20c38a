import type { Finding } from '../../shared/calibration/Finding.ts'
import type { Inspection } from '../../shared/calibration/Inspection.ts'
import {
  DEFAULT_TOLERANCES,
  tolerancesOf,
  type CalibrationSettings,
  type Platform,
} from '../../shared/calibration/settings.ts'
import type { ReferenceMount } from '../../shared/calibration/Verification.ts'
import * as vec3 from '../../shared/math/vec3.ts'
import { BAND_DOUBTS } from '../../shared/plausible.ts'
import { highest, ofRadar } from '../../shared/radars.ts'
import type { Frame, RadarUpdate, RunUpdate, ScanView } from '../../shared/run.ts'
import { Calibrator } from '../engine/calibration/Calibrator.ts'
import type { Assessor } from '../engine/calibration/LiveEstimate.ts'
import type { Snapshot } from '../engine/calibration/Snapshot.ts'
import { verify } from '../engine/calibration/verify.ts'
import { Guide } from '../engine/guidance/Guide.ts'
import { POINT_STRIDE, type SensorEvent } from '../engine/samples.ts'
import { placeOf } from '../export/radarPlace.ts'
import type { RunOutcome, SessionRadar } from '../sessions/records.ts'

const MAX_SHOWN_POINTS = 300
/** That a mount holds shows later than a pass. A change close to the tolerance may never show either way. */
const VERIFY_OVERTIME_S = 30

/** The share that a new scan has in a radar's mean bearing. */
const BLEND = 0.05

export interface EngineSetup {
  settings: CalibrationSettings
  reference?: ReferenceMount
  /** Where there are several. Their references then take the place of the one above. */
  radars?: readonly Pick<SessionRadar, 'reference' | 'findings'>[] | null
}

export type RadarView = Pick<RadarUpdate, 'frame' | 'verification'>
export type View = Pick<RunUpdate, 'frame' | 'guidance' | 'verification'> & { radars?: RadarView[] }

/** The engine as one run uses it, whatever the source and whichever thread it is on. */
export class RunEngine {
  readonly #calibrator: Calibrator
  readonly #references: (ReferenceMount | undefined)[]
  readonly #radars: EngineSetup['radars']
  readonly #firstPassS: number[] = []
  readonly #meanBearings: vec3.Vec3[] = []
  #settings: CalibrationSettings
  #guide: Guide | undefined

  constructor({ settings, reference, radars }: EngineSetup, assessor?: Assessor) {
    this.#calibrator = new Calibrator(settings, assessor)
    this.#settings = settings
    this.#radars = radars
    this.#references = radars?.map((radar) => radar.reference?.mount) ?? [reference]
  }

  push(events: readonly SensorEvent[]): void {
    for (const event of events) {
      this.#calibrator.push(event)
      this.#guide?.push(event)
    }
  }

  startGuiding(platform: Platform): void {
    this.#guide = new Guide(platform, tolerancesOf(this.#settings))
  }

  configure(settings: CalibrationSettings): void {
    this.#settings = settings
    this.#calibrator.configure(settings)
  }

  view(isAtOnce = false): View {
    const tolerances = tolerancesOf(this.#settings)
    const snapshots = this.#calibrator.snapshotEach(isAtOnce)
    const views = snapshots.map((snapshot, i): RadarView => {
      const [{ estimate, verdict, sensors }, reference] = [snapshot, this.#references[i]]
      const frame = toFrame(snapshot)
      const place = snapshots.length > 1 && this.#placeOf(snapshot, frame.scan, i)
      return {
        frame: { ...frame, ...(place && { place }) },
        verification: reference ? verify({ ...estimate, verdict, sensors, tolerances }, reference) : null,
      }
    })
    const guided = snapshots.map((snapshot, i): Snapshot =>
      this.#isTooEarly(ofRadar(views, i), i) ? { ...snapshot, verdict: 'incomplete' } : snapshot,
    )
    const { verification } = highest(views, (view) =>
      ['moved', 'undetermined'].indexOf(view.verification?.outcome ?? ''),
    )
    const guidance = this.#guide?.updateEach(guided) ?? null
    return { frame: ofRadar(views).frame, guidance, verification, ...(views.length > 1 && { radars: views }) }
  }

  /** Of the last `spanS` seconds, or of everything. */
  inspect(sourceFindings: readonly Finding[], spanS?: number): Inspection {
    return ofRadar(this.inspectEach(sourceFindings, spanS))
  }

  inspectEach(sourceFindings: readonly Finding[], spanS?: number): Inspection[] {
    return this.#calibrator.inspectEach(spanS).map((inspection, i) => ({
      ...inspection,
      findings: [...sourceFindings, ...(this.#radars?.[i]?.findings ?? []), ...inspection.findings],
    }))
  }

  finish(sourceFindings: readonly Finding[]): RunOutcome {
    const radars = this.#calibrator
      .finishEach([...sourceFindings, ...looseTolerances(this.#settings)])
      .map((calibration, i) => {
        const findings = [...calibration.result.findings, ...(this.#radars?.[i]?.findings ?? [])]
        const [result, reference] = [{ ...calibration.result, findings }, this.#references[i]]
        return {
          calibration: { ...calibration, result },
          verification: reference ? verify(result, reference) : null,
        }
      })
    return { ...ofRadar(radars), ...(radars.length > 1 && { radars }) }
  }

  #isTooEarly({ frame: { verdict, elapsedS }, verification }: RadarView, radar: number): boolean {
    if (verdict !== 'pass') return false
    const sinceS = (this.#firstPassS[radar] ??= elapsedS)
    return verification?.outcome === 'undetermined' && elapsedS - sinceS < VERIFY_OVERTIME_S
  }

  #placeOf(
    { started, estimate, vehicle, motion }: Snapshot,
    scan: Frame['scan'],
    radar: number,
  ): Frame['place'] {
    const bearings = (scan?.points ?? []).map((point) => vec3.normalize(vec3.at(point)))
    if (bearings.length > 0) {
      const now = vec3.scale(bearings.reduce(vec3.add), 1 / bearings.length)
      const mean = this.#meanBearings[radar] ?? now
      this.#meanBearings[radar] = vec3.addScaled(mean, vec3.sub(now, mean), BLEND)
    }
    const lookRadar = this.#meanBearings[radar]
    if (!started || !motion || !lookRadar) return undefined
    return placeOf({ ...estimate, vehicle, directions: { lookRadar, upImu: motion.up } })
  }
}

/** A pass is worth no more than its tolerances, so whoever reads the result is told. */
function looseTolerances(settings: CalibrationSettings): Finding[] {
  const tolerances = tolerancesOf(settings)
  return (['rotationDeg', 'translationM', 'timeOffsetS'] as const).flatMap((key): Finding[] => {
    const doubt = tolerances[key] > DEFAULT_TOLERANCES[key] && BAND_DOUBTS[key](tolerances[key])
    return doubt
      ? [{ code: 'loose-tolerance', severity: 'warning', message: `A tolerance of ${doubt} Check its unit.` }]
      : []
  })
}

function toFrame({ elapsedS, started, estimate, verdict, findings, motion, scan }: Snapshot): Frame {
  const [pose, up] = [motion?.pose ?? null, motion?.up ?? null]
  return { elapsedS, started, estimate, verdict, findings, pose, up, scan: scan && toScanView(scan) }
}

function toScanView({ points, inliers, velocityRadarMps }: NonNullable<Snapshot['scan']>): ScanView {
  const total = inliers.length
  const shown = Math.min(total, MAX_SHOWN_POINTS)
  const point = (_: unknown, k: number): ScanView['points'][number] => {
    const i = Math.floor((k * total) / shown)
    const value = (j: number) => Math.round((points[i * POINT_STRIDE + j] ?? 0) * 100) / 100
    return [value(0), value(1), value(2), value(3), inliers[i] ?? 0]
  }
  const usable = Array.from({ length: shown }, point).filter((values) => values.every(Number.isFinite))
  return { points: usable, total, velocityRadarMps }
}
