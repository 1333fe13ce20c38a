import { checklist } from '../diagnosis/checklist.ts'
import { diagnose } from '../diagnosis/diagnose.ts'
import type { Inspection } from '../diagnosis/Inspection.ts'
import type { Finding } from '../Finding.ts'
import type { SensorEvent } from '../samples.ts'
import { align, mirroredFinding } from './alignment.ts'
import { assess, type Assessment } from './assess.ts'
import { isPlausible } from './first/firstEstimate.ts'
import { LiveEstimate } from './LiveEstimate.ts'
import { NO_RESIDUALS, residualPlots } from './plots.ts'
import type { Calibration } from './result.ts'
import { SampleLog } from './SampleLog.ts'
import type { CalibrationSettings } from './settings.ts'
import type { Snapshot } from './Snapshot.ts'

/** The one pipeline of live, replayed and command-line runs. It takes samples as they come. */
export class Calibrator {
  readonly #log = new SampleLog()
  #settings: CalibrationSettings
  /** Made only once somebody is watching. */
  #live: LiveEstimate | null = null

  constructor(settings: CalibrationSettings = {}) {
    this.#settings = settings
  }

  /** Replaces the settings and keeps the samples, as when a tape measurement is entered during a run. */
  configure(settings: CalibrationSettings): void {
    this.#settings = settings
    this.#live = null
  }

  push(event: SensorEvent): void {
    const kept = this.#log.push(event)
    this.#live?.push(kept)
  }

  /** Usually quick; now and then it assesses the buffered data in full. */
  snapshot(): Snapshot {
    this.#live ??= new LiveEstimate(this.#log, this.#settings)
    return this.#live.snapshot()
  }

  /** What is in the last `spanS` seconds of the data and what is wrong with them. One sensor alone is fine. */
  inspect(spanS = Infinity): Inspection {
    const diagnosis = diagnose(this.#log.data(spanS))
    const { imuSummary: imu, radarSummary: radar } = diagnosis
    const { first, findings: ofClocks } = align(diagnosis, this.#settings)
    const findings = [...diagnosis.findings, ...ofClocks]
    const isMirrored = first?.candidates.every(
      (c) => c.dopplerSign < 0 || !isPlausible(c, first.candidates[0]!),
    )
    if (isMirrored && diagnosis.radar) findings.push(mirroredFinding(diagnosis.radar))
    return { imu, radar, checks: checklist(imu, radar, findings), findings }
  }

  /** All that the four steps found, for tools that look deeper than the result. */
  assess(sourceFindings: readonly Finding[] = []): Assessment {
    return assess(this.#log.data(), this.#settings, sourceFindings)
  }

  /** Depends on the samples and the settings alone: not on how they were interleaved, nor on snapshots taken. */
  finish(sourceFindings: readonly Finding[] = []): Calibration {
    const { result, timing, refinement, filter } = this.assess(sourceFindings)
    const residuals = refinement ? residualPlots(refinement) : NO_RESIDUALS
    return { result, plots: { ...residuals, timing }, trajectory: filter?.trajectory ?? [] }
  }
}

/** Calibrates a finished stream in one call. */
export function calibrate(events: Iterable<SensorEvent>, settings: CalibrationSettings = {}): Calibration {
  const calibrator = new Calibrator(settings)
  for (const event of events) calibrator.push(event)
  return calibrator.finish()
}
