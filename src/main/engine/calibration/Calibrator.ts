import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { Inspection } from '../../../shared/calibration/Inspection.ts'
import type { Calibration } from '../../../shared/calibration/result.ts'
import { settingsByRadar, type CalibrationSettings } from '../../../shared/calibration/settings.ts'
import { checklist } from '../diagnosis/checklist.ts'
import type { SensorEvent } from '../samples.ts'
import { align, mirroredFinding } from './alignment.ts'
import { assess, assessEach, diagnosesOf, type Assessment } from './assess.ts'
import { isPlausible } from './first/firstEstimate.ts'
import { LiveEstimate, type Assessor } from './LiveEstimate.ts'
import { NO_RESIDUALS, fitPlots } from './plots.ts'
import { SampleLog } from './SampleLog.ts'
import type { Snapshot } from './Snapshot.ts'

/**
 * The one pipeline of live, replayed and command-line runs. It takes samples as they come. The methods that end in
 * `Each` answer for every radar of `settings.radars`, and the others for the only radar or the first.
 */
export class Calibrator {
  readonly #log = new SampleLog()
  readonly #assessor: Assessor | undefined
  #settings: CalibrationSettings
  /** Made only once somebody is watching. */
  #live: LiveEstimate | null = null

  /** With an `assessor`, the live view does not wait for long assessments. */
  constructor(settings: CalibrationSettings = {}, assessor?: Assessor) {
    this.#settings = settings
    this.#assessor = assessor
  }

  /** Replaces the settings and keeps the samples, as when a tape measurement is entered during a run. */
  configure(settings: CalibrationSettings): void {
    this.#settings = settings
    this.#live?.configure(settings)
  }

  push(event: SensorEvent): void {
    const kept = this.#log.push(event)
    this.#live?.push(kept)
  }

  /** Usually quick; now and then it assesses the buffered data in full. */
  snapshot(): Snapshot {
    return this.snapshotEach()[0]!
  }

  /** With `isSparing`, as for a recording that is played at once, it assesses less often. */
  snapshotEach(isSparing = false): Snapshot[] {
    this.#live ??= new LiveEstimate(this.#log, this.#settings, this.#assessor)
    return this.#live.snapshots(isSparing)
  }

  /** What is in the last `spanS` seconds of the data and what is wrong with them. One sensor alone is fine. */
  inspect(spanS = Infinity): Inspection {
    return this.inspectEach(spanS)[0]!
  }

  inspectEach(spanS = Infinity): Inspection[] {
    const each = settingsByRadar(this.#settings)
    return diagnosesOf(this.#log.data(spanS), each.length).map((diagnosis, i) => {
      const { imuSummary: imu, radarSummary: radar } = diagnosis
      const { first, findings: ofClocks } = align(diagnosis, each[i]!)
      const findings = [...diagnosis.findings, ...ofClocks]
      const isMirrored = first?.candidates.every(
        (c) => c.dopplerSign < 0 || !isPlausible(c, first.candidates[0]!),
      )
      if (isMirrored && diagnosis.radar) findings.push(mirroredFinding(diagnosis.radar))
      return { imu, radar, checks: checklist(imu, radar, findings), findings }
    })
  }

  /** All that the four steps found, for tools that look deeper than the result. */
  assess(sourceFindings: readonly Finding[] = []): Assessment {
    return assess(this.#log.data(), this.#settings, sourceFindings)
  }

  /** Depends on the samples and the settings alone: not on how they were interleaved, nor on snapshots taken. */
  finish(sourceFindings: readonly Finding[] = []): Calibration {
    return calibrationOf(this.assess(sourceFindings))
  }

  finishEach(sourceFindings: readonly Finding[] = []): Calibration[] {
    return assessEach(this.#log.data(), this.#settings, sourceFindings).map(calibrationOf)
  }
}

function calibrationOf({ result, timing, refinement, radar, filter }: Assessment): Calibration {
  const plots = refinement && radar ? fitPlots(refinement, radar) : NO_RESIDUALS
  return { result, plots: { ...plots, timing }, trajectory: filter?.trajectory ?? [] }
}

/** Calibrates a finished stream in one call. */
export const calibrate = (events: Iterable<SensorEvent>, settings: CalibrationSettings = {}): Calibration =>
  fed(events, settings).finish()

/** The same for the several radars of `settings.radars`, in one joint fit. */
export const calibrateEach = (events: Iterable<SensorEvent>, settings: CalibrationSettings): Calibration[] =>
  fed(events, settings).finishEach()

function fed(events: Iterable<SensorEvent>, settings: CalibrationSettings): Calibrator {
  const calibrator = new Calibrator(settings)
  for (const event of events) calibrator.push(event)
  return calibrator
}
