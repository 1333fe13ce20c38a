import { assess } from '../../../src/main/engine/calibration/assess.ts'
import { SampleLog } from '../../../src/main/engine/calibration/SampleLog.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { score } from '../../support/scoring.ts'

export const QUIET_IMU = {
  gyroDensity: 0,
  accelDensity: 0,
  gyroBiasRadS: 0,
  accelBiasMps2: 0,
  gyroBiasWalk: 0,
  accelBiasWalk: 0,
  vibrationMps2: 0,
}
export const QUIET_RADAR = {
  rangeNoiseM: 0,
  azimuthNoiseDeg: 0,
  elevationNoiseDeg: 0,
  dopplerNoiseMps: 0,
  dopplerStepMps: 0,
  clutter: 0,
  traffic: 0,
}

export function dataOf(events) {
  const log = new SampleLog()
  for (const event of events) log.push(event)
  return log.data()
}

/** A simulated run, calibrated and scored. `settings` is given the true mount. */
export function assessed(options, settings = () => ({}), spoil = (events) => events) {
  const { events, truth } = simulate({ durationS: 20, ...options })
  const assessment = assess(dataOf(spoil(events)), settings(truth.mount))
  return { ...assessment, truth, ...score(assessment.result, truth.mount) }
}
