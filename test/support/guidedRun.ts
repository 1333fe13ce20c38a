import { Calibrator } from '../../src/main/engine/calibration/Calibrator.ts'
import type { CalibrationResult } from '../../src/main/engine/calibration/result.ts'
import type { CalibrationSettings, GivenValues } from '../../src/main/engine/calibration/settings.ts'
import { Guide } from '../../src/main/engine/guidance/Guide.ts'
import { PracticeRig, type PracticeOptions } from '../../src/main/engine/simulation/PracticeRig.ts'

export interface RunOptions extends PracticeOptions {
  limitS: number
  settings?: Pick<CalibrationSettings, 'platform'>
  /** Measured before the run. */
  measured?: (keyof GivenValues)[]
  /** Sets the operator's whole course beforehand, in place of the guidance. */
  unguided?: (rig: PracticeRig) => void
}

export interface Run {
  rig: PracticeRig
  /** Of the data up to the first `pass`, and up to the guide's word to stop; null if not reached by the limit. */
  atPass: CalibrationResult | null
  atStop: CalibrationResult | null
  given: GivenValues
  /** The codes of the errors behind any `fail` shown on the way. */
  failures: string[]
  /** The manoeuvres and other steps that the guide asked for, with their times. */
  told: string[]
}

/** Between snapshots, and so until the first instruction. */
export const STEP_S = 0.2

/** The loop of a practice run: rig, calibrator, guide, operator. An unguided run takes only the word to stop. */
export function guidedRun({ limitS, settings, measured = [], unguided, ...options }: RunOptions): Run {
  const rig = new PracticeRig(options)
  const guide = new Guide(options.platform)
  const given = rig.measure(measured.map((key) => ({ key })))
  const run: Run = { rig, atPass: null, atStop: null, given, failures: [], told: [] }
  const calibrator = new Calibrator({ ...settings, given })
  unguided?.(rig)
  for (let step = 1; step * STEP_S <= limitS && !run.atStop; step++) {
    for (const event of rig.advance(STEP_S)) {
      calibrator.push(event)
      guide.push(event)
    }
    const snapshot = calibrator.snapshot()
    const guidance = guide.update(snapshot)
    if (snapshot.verdict === 'pass') run.atPass ??= calibrator.finish().result
    if (guidance.step === 'stop') run.atStop = calibrator.finish().result
    for (const { severity, code } of snapshot.findings) {
      if (severity === 'error' && !run.failures.includes(code)) run.failures.push(code)
    }
    if (unguided) continue
    run.told[guidance.sequence - 1] ??=
      `${guidance.manoeuvre?.id ?? guidance.step}@${snapshot.elapsedS.toFixed(0)}`
    rig.follow(guidance)
    if (guidance.measurements.some(({ key }) => !(key in run.given))) {
      run.given = { ...run.given, ...rig.measure(guidance.measurements) }
      calibrator.configure({ ...settings, given: run.given })
    }
  }
  return run
}
