import { BAND_DOUBTS } from '../../shared/plausible.ts'
import type { Frame, RunUpdate, ScanView } from '../../shared/run.ts'
import { Calibrator } from '../engine/calibration/Calibrator.ts'
import {
  DEFAULT_TOLERANCES,
  tolerancesOf,
  type CalibrationSettings,
  type Platform,
} from '../engine/calibration/settings.ts'
import type { Snapshot } from '../engine/calibration/Snapshot.ts'
import type { ReferenceMount } from '../engine/calibration/Verification.ts'
import { verify } from '../engine/calibration/verify.ts'
import type { Inspection } from '../engine/diagnosis/Inspection.ts'
import type { Finding } from '../engine/Finding.ts'
import { Guide } from '../engine/guidance/Guide.ts'
import { POINT_STRIDE, type SensorEvent } from '../engine/samples.ts'
import type { Outcome } from '../sessions/records.ts'

const MAX_SHOWN_POINTS = 300
/** That a mount holds shows later than a pass. A change close to the tolerance may never show either way. */
const VERIFY_OVERTIME_S = 30

export interface EngineSetup {
  settings: CalibrationSettings
  reference?: ReferenceMount
}

export type View = Pick<RunUpdate, 'frame' | 'guidance' | 'verification'>

/** The engine as one run uses it, whatever the source and whichever thread it is on. */
export class RunEngine {
  readonly #calibrator: Calibrator
  readonly #reference: ReferenceMount | undefined
  #settings: CalibrationSettings
  #guide: Guide | undefined
  #firstPassS = Infinity

  constructor({ settings, reference }: EngineSetup) {
    this.#calibrator = new Calibrator(settings)
    this.#settings = settings
    this.#reference = reference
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

  view(): View {
    const snapshot = this.#calibrator.snapshot()
    const { estimate, verdict, elapsedS } = snapshot
    const tolerances = tolerancesOf(this.#settings)
    const verification = this.#reference
      ? verify({ ...estimate, verdict, tolerances }, this.#reference)
      : null
    if (verdict === 'pass') this.#firstPassS = Math.min(this.#firstPassS, elapsedS)
    const isTooEarly =
      verdict === 'pass' &&
      verification?.outcome === 'undetermined' &&
      elapsedS - this.#firstPassS < VERIFY_OVERTIME_S
    const guidance =
      this.#guide?.update(isTooEarly ? { ...snapshot, verdict: 'incomplete' } : snapshot) ?? null
    return { frame: toFrame(snapshot), guidance, verification }
  }

  /** Of the last `spanS` seconds, or of everything. */
  inspect(sourceFindings: readonly Finding[], spanS?: number): Inspection {
    const inspection = this.#calibrator.inspect(spanS)
    return { ...inspection, findings: [...sourceFindings, ...inspection.findings] }
  }

  finish(sourceFindings: readonly Finding[]): Outcome {
    const calibration = this.#calibrator.finish([...sourceFindings, ...looseTolerances(this.#settings)])
    return { calibration, verification: this.#reference ? verify(calibration.result, this.#reference) : null }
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
