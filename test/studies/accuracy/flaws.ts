import { calibrate } from '../../../src/main/engine/calibration/Calibrator.ts'
import { rms } from '../../../src/main/engine/math/statistics.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { largest, simulatedOutcome, tableOf, VERDICTS, WORST_ERROR, WORST_SIGMAS, WRONG } from '../outcome.ts'

/** `key` is the simulator's name for it, and also the result's unless `reported` says otherwise. */
export const FLAWS = [
  { name: 'Azimuth scale, 7 %', sensor: 'radar', key: 'azimuthScaleError', size: 0.07 },
  { name: 'Elevation scale, 30 %', sensor: 'radar', key: 'elevationScaleError', size: 0.3 },
  {
    name: 'Angle follows Doppler, 4° per m/s',
    sensor: 'radar',
    key: 'azimuthPerDopplerDeg',
    size: 4,
    reported: 'azimuthDegPerMps',
  },
  { name: 'Doppler zero, one step', sensor: 'radar', key: 'dopplerZeroMps', size: 0.125 },
  {
    name: 'Delay, 1 ms a point',
    sensor: 'radar',
    key: 'delayPerPointS',
    size: 0.001,
    isPositive: true,
    needs: { pointsSwing: 0.5 },
  },
  { name: 'Accelerometer lag, 20 ms', sensor: 'imu', key: 'accelLagS', size: 0.02 },
  { name: 'Accelerometer scale, 10 %', sensor: 'imu', key: 'accelScaleError', size: 0.1 },
]
const ECHOES = {
  name: 'Floor echoes, 30 %',
  sensor: 'radar',
  key: 'floorEchoes',
  size: 0.3,
  isPositive: true,
}

/** Every four seeds have both signs of the flaw, each in an even scene and in a low one. */
const alone = (flaw, motion, name = flaw.name) => ({
  name,
  run(seed) {
    const { sensor, key, size, isPositive, needs, reported = key } = flaw
    const value = isPositive || seed % 2 ? size : -size
    const sensors = { radar: { noiseInSines: true, ...needs }, imu: {} }
    sensors[sensor][key] = value
    const scene = seed % 4 < 2 || flaw === ECHOES ? 'low' : 'even'
    const setup = { seed, durationS: 45, motion, scene, ...sensors }
    const simulation = simulate(setup)
    const events = [...simulation.events]
    const { result } = calibrate(events)
    const found = result.sensors?.[sensor][reported]
    return {
      ...simulatedOutcome(result, simulation.truth, events),
      setup,
      flawInSigmas: found ? Math.abs(found.value - value) / found.sigma : null,
      note: found && `flaw ${found.value.toPrecision(3)}±${found.sigma.toPrecision(2)} of ${value};`,
    }
  },
})

const FLAW_ERROR = [
  "Flaw's error in σ, RMS/worst",
  (runs) => {
    const errors = runs.map(({ flawInSigmas }) => flawInSigmas ?? Infinity)
    return `${rms(errors).toFixed(1)}/${largest(errors).toFixed(1)}`
  },
]

export const flaws = {
  count: 12,
  cases: () => FLAWS.map((flaw) => alone(flaw, 'handheld')),
  table: (groups) => tableOf('Flaw', groups, [VERDICTS, WORST_ERROR, WORST_SIGMAS, FLAW_ERROR]),
  misses: {
    'No pass, or over 0.6°, 12 mm or 3 ms': ({ verdict }, [deg, mm, ms]) =>
      verdict !== 'pass' || deg > 0.6 || mm > 12 || ms > 3,
    'Flaw over 3σ off': ({ flawInSigmas }) => (flawInSigmas ?? Infinity) > 3,
  },
}

export const walking = {
  count: 12,
  cases: () => [
    ...[...FLAWS, ECHOES].map((flaw) => alone(flaw, 'walk')),
    alone(ECHOES, 'handheld', 'Floor echoes, by hand'),
  ],
  table: (groups) => tableOf('Flaw', groups, [VERDICTS, WORST_SIGMAS, WRONG]),
}
