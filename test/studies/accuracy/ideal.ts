import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { calibrate } from '../../../src/main/engine/calibration/Calibrator.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { countOf, RMS_ERROR, simulatedOutcome, tableOf, VERDICTS, WORST_SIGMAS, WRONG } from '../outcome.ts'

const simulated = (name, options, checkout) => ({
  name,
  async run(seed) {
    const path = checkout && pathToFileURL(resolve(checkout, 'src/main/engine/calibration/Calibrator.ts'))
    const engine = path ? await import(path.href) : { calibrate }
    const setup = { seed, ...options }
    const simulation = simulate(setup)
    const events = [...simulation.events]
    return { ...simulatedOutcome(engine.calibrate(events).result, simulation.truth, events), setup }
  },
})

const MOTIONS = { 'By hand': {}, 'Gentle flight': { motion: 'multirotor' } }

export const ideal = {
  count: 30,
  cases: ({ beside }) =>
    Object.entries(MOTIONS).flatMap(([name, options]) => [
      simulated(name, options),
      ...(beside ? [simulated(`${name}, other checkout`, options, beside)] : []),
    ]),
  table: (groups) => tableOf('Motion', groups, [VERDICTS, RMS_ERROR, WORST_SIGMAS, WRONG]),
}

const FLAWED = {
  scene: 'low',
  radar: {
    noiseInSines: true,
    azimuthScaleError: -0.07,
    elevationScaleError: -0.15,
    azimuthPerDopplerDeg: 4,
    dopplerZeroMps: 0.06,
  },
  imu: { accelLagS: 0.02, accelScaleError: 0.05, scaleError: 0.01 },
}
const SLIPS = {
  '3° at 30 s': { timeS: 30, angleDeg: 3 },
  '3° at 52 s': { timeS: 52, angleDeg: 3 },
  '5 cm at 30 s': { timeS: 30, angleDeg: 0, distanceM: 0.05 },
}
export const isCaught = ({ codes }) => codes.includes('mount-slip')

export const slips = {
  count: 10,
  cases: () =>
    Object.entries(SLIPS).flatMap(([name, slip]) => [
      simulated(`${name}, ideal`, { slip }),
      simulated(`${name}, flawed`, { slip, ...FLAWED }),
    ]),
  table: (groups) =>
    tableOf('Slip and sensors', groups, [
      VERDICTS,
      ['`mount-slip`', (runs) => countOf(runs, isCaught)],
      ['Wrong passes', (runs) => countOf(runs, ({ verdict, wrong }) => verdict === 'pass' && wrong > 0)],
    ]),
  misses: {
    'Converged outside tolerance': null,
    'False fail': null,
    'Largest errors in sigmas': null,
    'Not caught': (run) => !isCaught(run),
  },
}
