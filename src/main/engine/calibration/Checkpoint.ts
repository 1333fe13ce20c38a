import type { CalibrationResult } from '../../../shared/calibration/result.ts'
import { settingsByRadar, type CalibrationSettings } from '../../../shared/calibration/settings.ts'
import * as mat3 from '../../../shared/math/mat3.ts'
import { fromQuaternion, fromRollPitchYaw } from '../../../shared/math/rotation.ts'
import type { ImuCorrection, RadarCorrection } from '../diagnosis/corrections.ts'
import type { SensorData } from '../samples.ts'
import { assessEach, guessedMount, type Assessment } from './assess.ts'
import { setupFromFit, setupFromGuess, type FilterSetup } from './filterSetup.ts'
import { knownFlaws, type KnownFlaws } from './FlawRemover.ts'

/** What the live view needs of one radar's assessment. It is plain data, so it can come from another thread. */
export interface Checkpoint {
  result: CalibrationResult
  dopplerStepMps: number
  /** The result failed, but says `incomplete` until another assessment agrees. */
  isPardoned?: boolean
  /** How the filter goes on from here. Without `flaws` there is no fit yet, and it runs from the user's guess. */
  onward: (FilterSetup & { flaws: KnownFlaws | null; imu: ImuCorrection; radar: RadarCorrection }) | null
}

/** The filter is started this long before the end of the data, so that it has seen some scans at once. */
export const RUN_UP_S = 1

export const checkpointsOf = (data: SensorData, settings: CalibrationSettings): Checkpoint[] =>
  assessEach(data, settings).map((assessment, i) => checkpointOf(assessment, settingsByRadar(settings)[i]!))

function checkpointOf(
  { result, diagnosis: { imu, radar }, refinement, radar: fitted, filter }: Assessment,
  settings: CalibrationSettings,
): Checkpoint {
  const checkpoint = { result, dopplerStepMps: radar?.scale.stepMps ?? 0, onward: null }
  if (!imu || !radar) return checkpoint
  const corrections = { imu: imu.correction, radar: radar.correction }
  if (!refinement || !fitted) {
    if (!settings.guess?.xyzw || result.verdict === 'fail') return checkpoint
    const fromS = Math.max(imu.track.startS, imu.track.endS - RUN_UP_S)
    return {
      ...checkpoint,
      onward: { ...setupFromGuess(imu, radar, guessedMount(settings), fromS), flaws: null, ...corrections },
    }
  }
  const { path } = refinement.fit
  const { start, noise } = setupFromFit(refinement, fitted, {
    knot: path.nearestKnot(path.timesS.at(-1)! - RUN_UP_S),
    sigmas: 1,
  })
  // The fit knows neither place nor heading, so the path on the screen goes on from the filter's.
  const pose = filter?.trajectory.findLast(({ timeS }) => timeS <= start.timeS)
  if (pose) {
    const turn = mat3.mul(fromQuaternion(pose.xyzw), mat3.transpose(start.state.attitude))
    const heading = fromRollPitchYaw([0, 0, Math.atan2(turn[3], turn[0])])
    const { attitude, velocityMps } = start.state
    start.state = {
      ...start.state,
      attitude: mat3.mul(heading, attitude),
      velocityMps: mat3.apply(heading, velocityMps),
      positionM: pose.positionM,
    }
  }
  return { ...checkpoint, onward: { start, noise, flaws: knownFlaws(path, fitted), ...corrections } }
}
