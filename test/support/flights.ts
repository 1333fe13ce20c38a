import type { GroundTruth } from '../../src/main/engine/evaluation/groundTruth.ts'
import type { FilterInput } from '../../src/main/engine/filter/tracking.ts'
import { Random } from '../../src/main/engine/math/Random.ts'
import { radians } from '../../src/main/engine/math/units.ts'
import * as vec3 from '../../src/main/engine/math/vec3.ts'
import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { noiseOf, startNear } from './tracking.ts'

const REST_S = 4
const MEAN_SPEED_MPS = 0.8

/** A flight like the paper's, from rest, with the true mount and the gyro's bias as that rest shows it. */
export function flight(seed: number, lengthM: number): FilterInput & { truth: GroundTruth } {
  const simulation = simulate({
    seed,
    motion: 'flight',
    restS: REST_S,
    durationS: REST_S + 1 + lengthM / MEAN_SPEED_MPS,
  })
  const { truth } = simulation
  const events = [...simulation.events]
  const resting = events.filter((event) => event.kind === 'imu').filter(({ timeS }) => timeS < REST_S)
  const gyroBiasRadS = resting.reduce(
    (mean, { gyroRadS }) => vec3.addScaled(mean, gyroRadS, 1 / resting.length),
    vec3.ZERO,
  )
  const start = startNear(truth, new Random(seed), [radians(1), 0.02, 0.005])
  return {
    events,
    start: {
      ...start,
      state: { ...start.state, gyroBiasRadS },
      sigma: { ...start.sigma, gyroBiasRadS: truth.imu.gyroDensity / Math.sqrt(REST_S) },
      mount: truth.mount,
    },
    noise: noiseOf(truth),
    truth(timeS) {
      const { attitude, positionM } = truth.poseAt(timeS)
      return { R: attitude, p: positionM }
    },
  }
}
