import type { GroundTruth } from '../../src/main/engine/evaluation/groundTruth.ts'
import { withRestingBias } from '../../src/main/engine/evaluation/rest.ts'
import type { FilterInput } from '../../src/main/engine/filter/tracking.ts'
import { Random } from '../../src/main/engine/math/Random.ts'
import { radians } from '../../src/main/engine/math/units.ts'
import { simulate } from '../../src/main/engine/simulation/simulate.ts'
import { noiseOf, startNear } from './tracking.ts'

const REST_S = 5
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
  const start = { ...startNear(truth, new Random(seed), [radians(1), 0.02, 0.005]), mount: truth.mount }
  const noise = noiseOf(truth)
  return {
    events,
    start: withRestingBias(start, events, noise),
    noise,
    truth(timeS) {
      const { attitude, positionM } = truth.poseAt(timeS)
      return { R: attitude, p: positionM }
    },
  }
}
