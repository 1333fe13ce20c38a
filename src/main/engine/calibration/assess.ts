import { Matrix } from 'ml-matrix'
import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { CalibrationResult, FitPlots } from '../../../shared/calibration/result.ts'
import { settingsByRadar, type CalibrationSettings } from '../../../shared/calibration/settings.ts'
import { range } from '../../../shared/math/statistics.ts'
import { diagnoseEach, type Diagnosis } from '../diagnosis/diagnose.ts'
import type { SensorData } from '../samples.ts'
import type { Attempt } from './Attempt.ts'
import { FilterRun, soundEvents } from './FilterRun.ts'
import { setupFromFit } from './filterSetup.ts'
import { fitEach } from './fitting.ts'
import { knownFlaws } from './FlawRemover.ts'
import type { RadarFit } from './refinement/RadarFit.ts'
import type { Refinement } from './refinement/refine.ts'
import type { Case } from './verdict/Check.ts'
import { resultOf } from './verdict/resultOf.ts'

export { guessedMount } from './verdict/resultOf.ts'

export interface Assessment {
  result: CalibrationResult
  diagnosis: Diagnosis
  timing: FitPlots['timing']
  /** Null, like the others below, when no fit could be made. */
  refinement: Refinement | null
  /** This radar in that refinement. */
  radar: RadarFit | null
  filter: FilterRun | null
  /** What the checks were given. */
  subject: Case | null
}

/** The filter's path is drawn for the first radar. For the others it only gives its opinion, which takes this long. */
const OPINION_S = 60

/** The whole method for each radar: diagnosis, first estimate, refinement, filter and verdict. */
export function assessEach(
  data: SensorData,
  settings: CalibrationSettings,
  known: readonly Finding[] = [],
): Assessment[] {
  const each = settingsByRadar(settings)
  const attempts = fitEach(diagnosesOf(data, each.length), each)
  return attempts.map((attempt, i) => {
    const filter = secondOpinion(attempt, i === 0 ? Infinity : OPINION_S)
    const estimate = filter?.estimate()
    const subject = attempt.subject && {
      ...attempt.subject,
      // Alone, the filter would lose its way on a radar that needs others to carry it.
      filter:
        estimate && !attempt.subject.radar.problem.isCarried
          ? { mount: estimate.mount, covariance: Matrix.from1DArray(7, 7, estimate.mountCovariance) }
          : null,
    }
    return {
      result: resultOf({ ...attempt, subject }, known),
      diagnosis: attempt.diagnosis,
      timing: attempt.alignment.first?.timing ?? [],
      refinement: subject?.refinement ?? null,
      radar: subject?.radar ?? null,
      filter,
      subject,
    }
  })
}

export const diagnosesOf = ({ imu, scans }: SensorData, radars: number): Diagnosis[] =>
  diagnoseEach(
    imu,
    range(radars).map((i) => scans.filter(({ radar = 0 }) => radar === i)),
  )

/** For the only radar, or the first. */
export const assess = (
  data: SensorData,
  settings: CalibrationSettings,
  known: readonly Finding[] = [],
): Assessment => assessEach(data, settings, known)[0]!

function secondOpinion({ subject, settings }: Attempt, spanS: number): FilterRun | null {
  if (!subject) return null
  const { refinement, radar } = subject
  // The first estimate of a drive is that of the rotation alone.
  const first = radar.problem.isDriving ? { ...radar.mount, rotation: subject.first.rotation } : subject.first
  const { path } = refinement.fit
  const setup = setupFromFit(refinement, radar, {
    first,
    knot: path.nearestKnot(path.timesS.at(-1)! - spanS),
  })
  const run = new FilterRun({
    ...setup,
    flaws: knownFlaws(path, radar),
    matcher: settings.matcher,
    keepsPath: true,
  })
  return run.replay(
    soundEvents(path.imu, radar.problem.radar, radar.mount.timeOffsetS, [setup.start.timeS - 1, Infinity]),
  )
}
