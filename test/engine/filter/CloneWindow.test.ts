import { describe, expect, it } from 'vitest'
import { CloneWindow } from '../../../src/main/engine/filter/CloneWindow.ts'
import { Covariance } from '../../../src/main/engine/filter/Covariance.ts'
import { DENSE_EQF } from '../../../src/main/engine/filter/dense/DenseEqf.ts'
import { CLONE_SIZE, CORE_SIZE, OFFSET_INDEX } from '../../../src/main/engine/filter/ErrorModel.ts'
import { sphericalNoise } from '../../../src/main/engine/filter/pointNoise.ts'
import { imuInput, radarPose, step } from '../../../src/main/engine/filter/system.ts'
import { VARIANTS } from '../../../src/main/engine/filter/variants.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { mean } from '../../../src/main/engine/math/statistics.ts'
import * as vec3 from '../../../src/main/engine/math/vec3.ts'
import { mountDifference } from '../../../src/main/engine/Mount.ts'
import type { Matcher, RadarPoint } from '../../../src/main/engine/radar/matching/Matcher.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { differentiate, expectClose } from '../../support/numerics.ts'
import { noiseOf, startNear, track } from '../../support/tracking.ts'

const simulation = simulate({ durationS: 20 })
const { truth } = simulation
const events = [...simulation.events]
const options = { start: startNear(truth, new Random(1)), noise: noiseOf(truth) }
const imu = {
  gyro: [0.3, -0.8, 0.5],
  gyroRate: vec3.ZERO,
  accel: vec3.ZERO,
  gyroVariance: 0,
  gyroRateVariance: 0,
  accelVariance: 0,
} as const
const scan = events.find((event) => event.kind === 'scan')!
const windowOn = (filter: ReturnType<typeof VARIANTS.eqf.filter>, match: Matcher) =>
  new CloneWindow(filter, {
    clones: 2,
    match,
    noise: options.noise,
    pointNoise: sphericalNoise(options.noise),
  })

it('augments and marginalises a covariance', () => {
  const covariance = new Covariance(2)
  covariance.setBlock(0, [4, 1, 1, 9])
  covariance.augment([[1, 2]])
  expect([...covariance.values]).toEqual([4, 1, 6, 1, 9, 19, 6, 19, 44])
  covariance.marginalize(1, 1)
  expect([...covariance.values.subarray(0, 4)]).toEqual([4, 6, 6, 44])
})

it('agrees with the dense update by Cp and Dp', () => {
  const short = events.filter(({ timeS }) => timeS < 1.2)
  const matching = { ...options, matcher: 'geometric', clones: 2 } as const
  const [fast, dense] = [track(short, matching), track(short, { ...matching, variant: DENSE_EQF })]
  expect(mean(fast.reports.map(({ matches }) => matches))).toBeGreaterThan(5)
  expectClose(fast.estimate, dense.estimate, 1e-11)
  expectClose(fast.tracker.filter.clones, dense.tracker.filter.clones, 1e-11)
})

it('lets no point into two range updates', () => {
  const used: RadarPoint[] = []
  // The rig stands still and the scan repeats, so every point would match for ever.
  const samePlace: Matcher = ({ past, present }) =>
    past.map((point, i) => {
      const j = present.findIndex(({ positionM }) => positionM[0] === point.positionM[0])
      used.push(point, present[j]!)
      return { past: i, present: j }
    })
  const filter = VARIANTS.eqf.filter(options.start, options.noise)
  const window = windowOn(filter, samePlace)
  const counts = Array.from({ length: 8 }, () =>
    window.update(scan, [0, 1, 2], imu, scan.timeS + filter.timeOffsetS),
  )
  expect(counts).toEqual([0, 0, 3, 3, 0, 0, 3, 3])
  expect(new Set(used).size).toBe(used.length)
  expect(filter.covariance.size).toBe(CORE_SIZE + 2 * CLONE_SIZE)
  window.clear()
  expect(filter.covariance.size).toBe(CORE_SIZE)
})

describe.each(['eqf', 'ekf'] as const)('the %s', (name) => {
  const variant = VARIANTS[name]

  it('gives a clone the error of the radar at the true time of its scan', () => {
    const filter = variant.filter(options.start, options.noise)
    const { state, model } = filter
    windowOn(filter, () => []).update(scan, [], imu, scan.timeS + filter.timeOffsetS)
    const J = differentiate(CORE_SIZE, (e) => {
      const later = step(model.correct(state, e), imuInput(imu.gyro, imu.accel), e[OFFSET_INDEX]!)
      return model.poseError(radarPose(state), radarPose(later)).flat()
    })
    const differences = J.to2DArray().map((row, i) => [
      ...row,
      ...[0, 1, 2, 3, 4, 5].map((j) => -Number(i === j)),
    ])
    expectClose(filter.covariance.project(differences), new Float64Array(36), 1e-15)
  })

  it.each(['geometric', 'learned'] as const)(
    'finds the mount from %s matches when Doppler counts for little',
    (matcher) => {
      const noise = { ...options.noise, dopplerMps: 5 }
      const rotationWith = (chosen: typeof matcher | 'none') => {
        const { mount, mountCovariance: P } = track(events, {
          ...options,
          noise,
          variant,
          matcher: chosen,
        }).estimate
        return {
          error: vec3.norm(vec3.at(mountDifference(truth.mount, mount))),
          sigma: Math.sqrt(P[0]! + P[8]! + P[16]!),
        }
      }
      const [matched, alone] = [rotationWith(matcher), rotationWith('none')]
      expect(matched.error).toBeLessThan(alone.error / 2)
      expect(matched.sigma).toBeLessThan(alone.sigma / 2)
      expect(matched.error).toBeLessThan(3 * matched.sigma)
    },
  )
})
