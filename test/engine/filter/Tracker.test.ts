import { describe, expect, it } from 'vitest'
import { DENSE_EQF } from '../../../src/main/engine/filter/dense/DenseEqf.ts'
import type { TrackerOptions } from '../../../src/main/engine/filter/Tracker.ts'
import { VARIANTS } from '../../../src/main/engine/filter/variants.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { mean, rms } from '../../../src/main/engine/math/statistics.ts'
import { radians } from '../../../src/main/engine/math/units.ts'
import * as vec3 from '../../../src/main/engine/math/vec3.ts'
import { mountDifference } from '../../../src/main/engine/Mount.ts'
import type { SensorEvent } from '../../../src/main/engine/samples.ts'
import { simulate, type SimulationOptions } from '../../../src/main/engine/simulation/simulate.ts'
import { POINT_ID } from '../../../src/main/engine/simulation/SimulatedRadar.ts'
import { expectClose } from '../../support/numerics.ts'
import { diagonalCovariance, noiseOf, startNear, track } from '../../support/tracking.ts'

function prepare(simulation: SimulationOptions = {}) {
  const { events, truth } = simulate({ durationS: 20, ...simulation })
  const options: TrackerOptions = {
    start: startNear(truth, new Random(simulation.seed ?? 0)),
    noise: noiseOf(truth),
    matcher: 'none',
  }
  return { events: [...events], truth, options }
}

type Prepared = ReturnType<typeof prepare>

function run({ events, truth, options }: Prepared, changes: Partial<TrackerOptions> = {}) {
  const result = track(events, { ...options, ...changes })
  const errors = mountDifference(truth.mount, result.estimate.mount)
  const sigmas = errors.map((_, i) => Math.sqrt(result.estimate.mountCovariance[8 * i]!))
  return {
    ...result,
    errors,
    sigmas,
    reacquired: result.reports.filter((report) => report.reacquired).length,
  }
}

function expectWithin({ errors }: { errors: number[] }, deg: number, mm: number, ms: number): void {
  expect(vec3.norm(vec3.at(errors))).toBeLessThan(radians(deg))
  expect(vec3.norm(vec3.at(errors, 3))).toBeLessThan(mm / 1000)
  expect(Math.abs(errors[6]!)).toBeLessThan(ms / 1000)
}

const usual = prepare()
const without = (drop: (event: SensorEvent) => boolean): Prepared => ({
  ...usual,
  events: usual.events.filter((e) => !drop(e)),
})

describe('the fast filter', () => {
  it('agrees with the dense one, which follows the paper line by line', () => {
    const short = prepare({ durationS: 2 })
    const noise = { ...short.options.noise, scanVelocityMps: 0.02, gyroBiasWalk: 0.01, accelBiasWalk: 0.1 }
    const [fast, dense] = [run(short, { noise }), run(short, { noise, variant: DENSE_EQF })]
    expectClose(fast.estimate, dense.estimate, 1e-11)
    expectClose(fast.tracker.filter.covariance.values, dense.tracker.filter.covariance.values, 1e-13)
  })

  it.each(['eqf', 'ekf'] as const)('%s finds the mount, with errors of the size it states', (name) => {
    const runs = [1, 2, 3, 4, 5, 6].map((seed) =>
      run(prepare({ seed, durationS: 15 }), { variant: VARIANTS[name] }),
    )
    for (const one of runs) expectWithin(one, 0.6, 12, 2)
    const normalised = mean(
      runs.flatMap(({ errors, sigmas }) => errors.map((error, i) => (error / sigmas[i]!) ** 2)),
    )
    expect(normalised).toBeGreaterThan(0.5)
    expect(normalised).toBeLessThan(2)
  })

  it('adds no half sample to the time offset', () => {
    const clean = { dopplerStepMps: 0, azimuthNoiseDeg: 0.1, elevationNoiseDeg: 0.1, clutter: 0 }
    const { errors } = run(prepare({ imu: { rateHz: 100 }, radar: clean }))
    expect(Math.abs(errors[6]!)).toBeLessThan(0.0003)
  })

  it('starts with the mount covariance it was given, far from the origin too', () => {
    const { start } = usual.options
    const far = { ...start, state: { ...start.state, positionM: [100, -50, 20] as const } }
    const { estimate } = run({ ...usual, events: [] }, { start: far })
    expectClose(estimate.mountCovariance, start.mountCovariance, 1e-12)
  })

  it('holds directions of no variance, and finds the others', () => {
    const { start } = usual.options
    const { translationM, timeOffsetS } = usual.truth.mount
    const mount = { ...start.mount, translationM: vec3.add(translationM, [0.03, 0.03, 0]), timeOffsetS }
    // Only x + y is free in the lever arm.
    const mountCovariance = diagonalCovariance([0.05, 0.05, 0.05, 0.03, 0.03, 0, 0])
    mountCovariance[3 * 7 + 4] = mountCovariance[4 * 7 + 3] = 0.03 ** 2
    const result = run(usual, { start: { ...start, mount, mountCovariance } })
    const [, , , x, y, z, offset] = result.errors
    expectClose([x! - y!, z, offset], [0, 0, 0], 1e-12)
    expectClose(result.sigmas.slice(5), [0, 0], 1e-8)
    expectWithin(result, 0.5, 8, 1)
  })

  it('learns nothing of the time offset at rest', () => {
    expect(run(prepare({ motion: 'still' })).sigmas[6]).toBeGreaterThan(0.0095)
  })
})

describe('the order of arrival', () => {
  const expected = run(usual)

  it.each([
    ['the radar half a second late', 0.5],
    ['the radar half a second early', -0.5],
    ['all of the IMU first', 1000],
    ['all of the radar first', -1000],
  ])('changes nothing with %s', (_, delayS) => {
    const arrival = (event: SensorEvent) => event.timeS + (event.kind === 'scan' ? delayS : 0)
    const result = run({ ...usual, events: usual.events.toSorted((a, b) => arrival(a) - arrival(b)) })
    expect(result.estimate).toEqual(expected.estimate)
    expect(result.reports.length).toBe(expected.reports.length)
  })

  it('copes with clocks that are decades apart', () => {
    const apartS = 1.7e9
    const { start } = usual.options
    const events = usual.events.map((event) =>
      event.kind === 'scan' ? { ...event, timeS: event.timeS - apartS } : event,
    )
    const mount = { ...start.mount, timeOffsetS: start.mount.timeOffsetS + apartS }
    const { estimate } = run({ ...usual, events }, { start: { ...start, mount } })
    expectClose(
      { ...estimate.mount, timeOffsetS: estimate.mount.timeOffsetS - apartS },
      expected.estimate.mount,
      1e-4,
    )
  })

  it('passes over repeated events and values that are not numbers', () => {
    const events = usual.events.flatMap((event): SensorEvent[] =>
      event.kind === 'imu'
        ? [event, event, { ...event, timeS: event.timeS + 1e-3, gyroRadS: [NaN, 0, 0] }]
        : [
            {
              ...event,
              points: Float32Array.of(NaN, 1, 1, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, Infinity, 0, ...event.points),
            },
            event,
          ],
    )
    const result = run({ ...usual, events })
    expect(result.estimate).toEqual(expected.estimate)
    expect([...result.reports[9]!.inliers]).toEqual([0, 0, 0, ...expected.reports[9]!.inliers])
  })

  it('uses nothing from before its start', () => {
    const { timeS, state } = run(without((event) => event.timeS > 5)).estimate
    const result = run(usual, { start: { ...usual.options.start, timeS, state } })
    expect(result.reports[0]!.pose.timeS).toBeGreaterThanOrEqual(timeS)
    expectWithin(result, 0.6, 12, 2)
  })
})

describe('hard data', () => {
  it('marks ghosts as outliers and landmarks as inliers', () => {
    const prepared = prepare({ radar: { clutter: 0.3 } })
    const result = run(prepared)
    const kept = (wanted: (id: number) => boolean) =>
      mean(
        result.reports.flatMap(({ scan, inliers }) =>
          [...inliers].filter((_, i) => wanted(prepared.truth.pointIds(scan)[i]!)),
        ),
      )
    expect(kept((id) => id >= 0)).toBeGreaterThan(0.98)
    expect(kept((id) => id === POINT_ID.ghost)).toBeLessThan(0.25)
    expect(rms(result.reports.slice(20).map((report) => report.residualRmsMps))).toBeLessThan(0.07)
    expectWithin(result, 0.6, 12, 2)
  })

  it('is not carried off by someone who takes most of the points', () => {
    const result = run(prepare({ radar: { movers: 0.6 } }))
    expect(result.reacquired).toBe(0)
    expectWithin(result, 0.6, 12, 2)
  })

  it('works with six points, a third of them ghosts', () => {
    expectWithin(run(prepare({ radar: { points: 6, clutter: 0.3 } })), 1.5, 30, 5)
  })

  it('works with Doppler in steps of half a metre a second', () => {
    expectWithin(run(prepare({ radar: { dopplerStepMps: 0.49 } })), 1.5, 30, 5)
  })

  it('invents no elevation for a flat radar', () => {
    const prepared = prepare({ radar: { flat: true, elevationFovDeg: 15 } })
    const result = run(prepared, { noise: { ...prepared.options.noise, elevationRad: radians(9) } })
    expect(result.reacquired).toBe(0)
    expectWithin(result, 1.5, 30, 5)
  })

  it.each([160, 900, 1e30])('gets over one reading of %f m/s²', (force) => {
    const events = usual.events.map((event): SensorEvent =>
      event.kind === 'imu' && event.timeS === 7.5 ? { ...event, accelMps2: [force, 0, 0] } : event,
    )
    const result = run({ ...usual, events })
    expect(result.estimate).not.toEqual(run(usual).estimate)
    expectWithin(result, 0.6, 12, 2)
  })

  it('bridges short gaps in the IMU', () => {
    const result = run(without((event) => event.kind === 'imu' && event.timeS % 3 > 2.7))
    expect(result.reacquired).toBe(0)
    expectWithin(result, 0.6, 12, 2)
  })

  it.each(['imu', 'scan'])('picks up again after 6 s without %s events', (kind) => {
    const result = run(without((event) => event.kind === kind && event.timeS > 5 && event.timeS < 11))
    expect(result.reacquired).toBe(1)
    expectWithin(result, 0.6, 12, 2)
  })

  it('recovers when it is sure of a wrong velocity', () => {
    const { start } = usual.options
    const state = { ...start.state, velocityMps: vec3.add(start.state.velocityMps, [3, -2, 2]) }
    const result = run(usual, { start: { ...start, state } })
    expect(result.reacquired).toBe(1)
    expect(mean(result.reports.at(-1)!.inliers)).toBeGreaterThan(0.7)
    expectWithin(result, 1, 20, 3)
  })

  it('reports empty scans and stays finite', () => {
    const events = usual.events.map((event) =>
      event.kind === 'scan' ? { ...event, points: new Float32Array(0) } : event,
    )
    const result = run({ ...usual, events })
    expect(result.reports.length).toBeGreaterThan(190)
    expectClose(result.estimate.mount, usual.options.start.mount, 1e-12)
    expectClose(result.estimate.mountCovariance, usual.options.start.mountCovariance, 1e-8)
  })
})
