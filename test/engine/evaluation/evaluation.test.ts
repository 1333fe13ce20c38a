import { describe, expect, it } from 'vitest'
import { measureAccuracy } from '../../../src/main/engine/evaluation/accuracy.ts'
import { classify } from '../../../src/main/engine/evaluation/convergence.ts'
import { evaluate } from '../../../src/main/engine/evaluation/evaluate.ts'
import { filterInputOf } from '../../../src/main/engine/evaluation/filterInput.ts'
import { interpolated } from '../../../src/main/engine/evaluation/groundTruth.ts'
import { withRestingBias } from '../../../src/main/engine/evaluation/rest.ts'
import { CONVENTIONAL_ERROR } from '../../../src/main/engine/filter/conventionalError.ts'
import { VARIANTS } from '../../../src/main/engine/filter/variants.ts'
import * as se3 from '../../../src/main/engine/lie/se3.ts'
import * as so3 from '../../../src/main/engine/lie/so3.ts'
import { IDENTITY } from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { toQuaternion } from '../../../src/main/engine/math/rotation.ts'
import { mean, range, rms } from '../../../src/main/engine/math/statistics.ts'
import { radians } from '../../../src/main/engine/math/units.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { flight } from '../../support/flights.ts'
import { expectClose } from '../../support/numerics.ts'
import { assessEvents } from '../../support/realBag.ts'
import { noiseOf, startNear } from '../../support/tracking.ts'

const yawed = (deg: number) => so3.exp([0, 0, radians(deg)])

describe('the measures of a trajectory', () => {
  // Along x at 1 m/s for 10 s; the estimate climbs 2 cm and turns 0.5° in each metre.
  const steps = range(11)
  const variances = [1, 1, radians(2) ** 2, 1, 1, 0.1 ** 2].map((variance) => variance - 1e-6)
  const odometry = {
    model: CONVENTIONAL_ERROR,
    poses: steps.map((t) => ({
      timeS: t,
      positionM: [t, 0, 0.02 * t] as const,
      xyzw: toQuaternion(yawed(0.5 * t)),
      covariance: variances.map((variance, i) => variances.map((_, j) => (i === j ? variance : 0))),
      mountRotation: IDENTITY,
    })),
  }
  const elsewhere = { R: yawed(130), p: [5, -7, 2] } as const
  const truth = (t: number) => se3.mul(elsewhere, { R: IDENTITY, p: [t, 0, 0] })

  it('are those worked out by hand, wherever the truth has its origin and heading', () => {
    const expected = {
      poses: 11,
      lengthM: 10,
      translationRmseM: 0.02 * rms(steps),
      rotationRmseDeg: 0.5 * rms(steps),
      positionDriftPercent: 2,
      yawDriftDegPerM: 0.5,
      poseAnees: mean(steps.slice(1).map((t) => (t / 4) ** 2 + (t / 5) ** 2)) / 6,
      startTiltDeg: 0,
    }
    expectClose(measureAccuracy(odometry, truth), expected, 1e-9)
  })

  it('use only the time that the truth covers', () => {
    expect(measureAccuracy(odometry, (t) => (t < 4 ? truth(t) : null))?.poses).toBe(4)
    expect(measureAccuracy(odometry, () => null)).toBeNull()
  })

  it('give no drift for a rig that stood still', () => {
    expect(measureAccuracy(odometry, () => elsewhere)?.positionDriftPercent).toBeNull()
  })

  it('do not align away a tilted truth', () => {
    const tilted = (t: number) =>
      se3.mul(
        se3.exp([
          [radians(20), 0, 0],
          [0, 0, 0],
        ]),
        { R: IDENTITY, p: [t, 0, 0] },
      )
    expect(measureAccuracy(odometry, tilted)?.startTiltDeg).toBeCloseTo(20)
  })
})

it('reads the truth between poses, but not across holes or beyond its ends', () => {
  const truth = interpolated(
    [0, 1, 2, 3, 20].map((t) => ({ timeS: t, positionM: [2 * t, 0, 0], xyzw: toQuaternion(yawed(170 * t)) })),
  )
  expectClose(truth(1.25), { R: yawed(212.5), p: [2.5, 0, 0] }, 1e-12)
  expect([-0.1, 10, 20.1].map(truth)).toEqual([null, null, null])
})

it('classes a run as converged, partial or fail', () => {
  const falling = (to: number) => range(21).map((i) => to + (80 - to) * 0.7 ** i)
  expect([1, 20, 70].map((to) => classify(falling(to)))).toEqual(['converged', 'partial', 'fail'])
  expect(classify([...falling(1).slice(0, -2), 30, 1])).toBe('partial')
  expect(classify([0, 3, 8])).toBe('fail')
})

it('takes the gyro bias from a rest, and from nothing else', () => {
  const startOf = (restS: number) => {
    const { events, truth } = simulate({ restS, durationS: 6 })
    const start = startNear(truth, new Random(1))
    return { start, truth, rested: withRestingBias(start, events, noiseOf(truth)) }
  }
  const { rested, truth } = startOf(4)
  expect(rested.sigma.gyroBiasRadS).toBeLessThan(2e-4)
  expectClose(rested.state.gyroBiasRadS, truth.biases.gyroRadS, 3 * rested.sigma.gyroBiasRadS)
  const moving = startOf(0)
  expect(moving.rested).toBe(moving.start)
})

describe('on simulated flights', () => {
  const flights = [11, 12, 13, 14].map((seed) => flight(seed, 40))
  const meanOf = (name: 'positionDriftPercent' | 'poseAnees', variant = VARIANTS.eqf) =>
    mean(flights.map((one) => evaluate(one, { variant, truth: one.truth }).accuracy![name]!))

  it.each(['eqf', 'eqf-star', 'ekf'] as const)(
    '%s drifts under one per cent, knows it, and comes back from 80°',
    (name) => {
      expect(meanOf('positionDriftPercent', VARIANTS[name])).toBeLessThan(1)
      const anees = meanOf('poseAnees', VARIANTS[name])
      expect(anees).toBeGreaterThan(0.5)
      expect(anees).toBeLessThan(2)
      const run = evaluate(flights[0]!, { variant: VARIANTS[name], startErrorRad: [0, radians(80), 0] })
      expect(run.angleErrorsDeg[0]).toBeCloseTo(80)
      expect(run.convergence).toBe('converged')
    },
  )

  it("odometry from a calibration has the gyro's true noise, and so finds its bias in the rest", () => {
    const { events, noise, truth } = flight(1, 12)
    const input = filterInputOf(assessEvents(events))!
    expect(input.noise.gyroDensity).toBeGreaterThan(0.9 * noise.gyroDensity)
    expect(evaluate(input, { truth }).accuracy!.positionDriftPercent).toBeLessThan(1)
  })

  it('refined bearings drift less than raw ones', () => {
    const raw = meanOf('positionDriftPercent', { ...VARIANTS.eqf, rawBearings: true })
    expect(meanOf('positionDriftPercent')).toBeLessThan(0.8 * raw)
  })
})
