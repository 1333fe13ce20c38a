import { describe, expect, it } from 'vitest'
import { difference, exp } from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { mean, rms, sum } from '../../../src/main/engine/math/statistics.ts'
import { degrees } from '../../../src/main/engine/math/units.ts'
import {
  add,
  addScaled,
  at,
  cross,
  dot,
  norm,
  normalize,
  scale,
  sub,
} from '../../../src/main/engine/math/vec3.ts'
import { POINT_STRIDE } from '../../../src/main/engine/samples.ts'
import { makeMotion, MOTIONS } from '../../../src/main/engine/simulation/motions.ts'
import { simulate, type SimulationOptions } from '../../../src/main/engine/simulation/simulate.ts'
import { POINT_ID } from '../../../src/main/engine/simulation/SimulatedRadar.ts'
import { SimulatedRig } from '../../../src/main/engine/simulation/SimulatedRig.ts'
import { inertialsOf } from '../../../src/main/engine/simulation/trajectory.ts'
import { QUIET_IMU as imu, QUIET_RADAR as radar } from '../calibration/runs.ts'

function run(options: SimulationOptions) {
  const { events, truth } = simulate({ durationS: 5, ...options })
  const all = [...events]
  const scans = all.filter((event) => event.kind === 'scan')
  const points = scans.flatMap((scan) =>
    Array.from(truth.pointIds(scan), (id, i) => {
      const timeS = scan.timeS + truth.mount.timeOffsetS
      const position = at(scan.points, i * POINT_STRIDE)
      const doppler = scan.points[i * POINT_STRIDE + 3]!
      const { attitude, positionM } = truth.poseAt(timeS)
      const { rotation, translationM } = truth.mountAt(timeS)
      // The textbook model, which the simulator itself does not use.
      const velocity = add(
        mat3.applyTransposed(attitude, truth.velocityAt(timeS)),
        cross(inertialsOf(truth.poseAt, timeS).gyroRadS, translationM),
      )
      const misfit = doppler + dot(normalize(position), mat3.applyTransposed(rotation, velocity))
      const world = add(positionM, mat3.apply(attitude, add(mat3.apply(rotation, position), translationM)))
      return { id, scan, position, doppler, misfit, world }
    }),
  )
  return { truth, samples: all.filter((event) => event.kind === 'imu'), scans, points }
}

const largest = (values: number[]): number => Math.max(...values.map(Math.abs))

describe.each(MOTIONS)('%s motion, free of noise', (motion) => {
  const { truth, samples, points } = run({ motion, seed: 3, restS: 0.5, imu: { ...imu, rateHz: 500 }, radar })

  it('has an IMU whose readings integrate to the true trajectory', () => {
    let { attitude, positionM } = truth.poseAt(0)
    let velocity = truth.velocityAt(0)
    samples.slice(1).forEach((next, i) => {
      const [last, dt] = [samples[i]!, 0.002]
      const turned = mat3.mul(attitude, exp(scale(add(last.gyroRadS, next.gyroRadS), dt / 2)))
      const force = add(mat3.apply(attitude, last.accelMps2), mat3.apply(turned, next.accelMps2))
      const accel = addScaled([0, 0, -9.81], force, 0.5)
      positionM = addScaled(addScaled(positionM, velocity, dt), accel, dt ** 2 / 2)
      velocity = addScaled(velocity, accel, dt)
      attitude = turned
    })
    const end = truth.poseAt(samples.at(-1)!.timeS)
    expect(norm(difference(attitude, end.attitude))).toBeLessThan(1e-4)
    expect(norm(sub(positionM, end.positionM))).toBeLessThan(2e-3)
  })

  it('has Doppler that follows the conventions for the mount, the offset and the sign', () => {
    expect(largest(points.map(({ misfit }) => misfit))).toBeLessThan(1e-4)
  })

  it('keeps each landmark in one place', () => {
    const places = new Map(points.map(({ id, world }) => [id, world]))
    expect(largest(points.map(({ id, world }) => norm(sub(world, places.get(id)!))))).toBeLessThan(1e-4)
    expect(places.size).toBeLessThan(points.length / 3)
  })

  it('stands still through the rest', () => {
    for (const { gyroRadS, accelMps2 } of samples.filter(({ timeS }) => timeS < 0.45)) {
      expect(norm(gyroRadS)).toBeLessThan(1e-9)
      expect(norm(accelMps2)).toBeCloseTo(9.81, 6)
    }
  })
})

describe('motions', () => {
  const times = Array.from({ length: 600 }, (_, i) => i / 10)

  it('drives a car on level ground with no sideways slip, and an upright radar', () => {
    const { truth } = simulate({ motion: 'car', seed: 2 })
    const own = times.map((t) => mat3.applyTransposed(truth.poseAt(t).attitude, truth.velocityAt(t)))
    expect(largest(own.flatMap(([, y, z]) => [y, z]))).toBeLessThan(1e-5)
    expect(mean(own.map(([x]) => x))).toBeGreaterThan(2)
    expect(truth.mount.rotation[8]).toBeGreaterThan(0.99)
  })

  it.each(['multirotor', 'flight'] as const)('tilts a %s along its thrust', (motion) => {
    const { truth } = simulate({ motion, seed: 2 })
    expect(largest(times.flatMap((t) => inertialsOf(truth.poseAt, t).accelMps2.slice(0, 2)))).toBeLessThan(
      2e-3,
    )
    expect(largest(times.map((t) => truth.poseAt(t).attitude[6]))).toBeGreaterThan(0.02)
  })

  it('keeps a flight under 1.2 m/s', () => {
    const { truth } = simulate({ motion: 'flight' })
    const speeds = times.map((t) => norm(truth.velocityAt(t)))
    expect(largest(speeds)).toBeLessThan(1.2)
    expect(sum(speeds) / 10).toBeGreaterThan(40)
  })

  it.each([
    ['still', [0, 0, 0, 0, 0, 0]],
    ['rail', [1, 0, 0, 0, 0, 0]],
    ['no-turning', [1, 1, 1, 0, 0, 0]],
    ['one-axis', [1, 1, 1, 0, 0, 1]],
  ] as const)('leaves %s degenerate in just the stated way', (motion, expected) => {
    const { truth } = simulate({ motion })
    const rates = times.map((t) => [...truth.velocityAt(t), ...inertialsOf(truth.poseAt, t).gyroRadS])
    expect(expected.map((_, i) => Number(largest(rates.map((rate) => rate[i]!)) > 1e-9))).toEqual(expected)
  })

  it('scales with vigour', () => {
    const speed = (vigour: number) => norm(simulate({ vigour }).truth.velocityAt(3))
    expect(speed(2) / speed(1)).toBeCloseTo(2, 6)
  })
})

describe('the default case', () => {
  const { samples, scans, points } = run({ durationS: 60 })

  it('is the documented one', () => {
    expect([samples.length, scans.length]).toEqual([12_000, 600])
    expect(points.length / scans.length).toBeCloseTo(40, 0)
    expect(mean(points.map(({ doppler }) => Math.abs(doppler)))).toBeCloseTo(0.5, 1)
    expect(rms(samples.map(({ gyroRadS }) => norm(gyroRadS)))).toBeCloseTo(0.92, 1)
    expect(mean(points.map(({ id }) => Number(id === POINT_ID.ghost)))).toBeCloseTo(0.1, 2)
    expect(points.every(({ doppler }) => doppler % 0.125 === 0)).toBe(true)
  })

  it('sees most landmarks again in the next scan, but not all', () => {
    const seen = [...Map.groupBy(points, ({ scan }) => scan).values()].map((all) =>
      all.map(({ id }) => id).filter((id) => id >= 0),
    )
    const again = mean(seen.slice(1).flatMap((ids, i) => ids.map((id) => Number(seen[i]!.includes(id)))))
    expect(again).toBeGreaterThan(0.6)
    expect(again).toBeLessThan(0.9)
  })
})

describe('seeds', () => {
  it('give the same events on every pass, and others for another seed', () => {
    const { events } = simulate({ seed: 5, durationS: 1 })
    expect([...events]).toEqual([...events])
    expect(simulate({ seed: 6 }).truth.poseAt(1)).not.toEqual(simulate({ seed: 5 }).truth.poseAt(1))
  })

  it('give the same events step by step', () => {
    const rig = new SimulatedRig({ seed: 5 }, (random) => makeMotion('handheld', random, 1, 0))
    const stepped = [0.013, 0.4, 0.4, 1].flatMap((timeS) => [...rig.until(timeS)])
    expect(stepped).toEqual([...simulate({ seed: 5, durationS: 1 }).events])
  })
})

describe('faults', () => {
  it('gives the IMU its stated bias and noise density', () => {
    const { samples, truth } = run({ motion: 'still', durationS: 20 })
    const errors = samples.map(({ gyroRadS }) => gyroRadS[0] - truth.biases.gyroRadS[0])
    expect(Math.abs(mean(errors))).toBeLessThan(3e-4)
    expect(rms(errors) / Math.sqrt(200) / truth.imu.gyroDensity).toBeCloseTo(1, 1)
  })

  it('shakes the IMU and jitters its stamps', () => {
    const { samples } = run({ motion: 'still', imu: { ...imu, vibrationMps2: 2, jitterS: 1e-3 } })
    expect(rms(samples.map(({ accelMps2 }) => accelMps2[0])) / 2).toBeCloseTo(1, 1)
    expect(rms(samples.map(({ timeS }, i) => timeS - i / 200)) / 1e-3).toBeCloseTo(1, 1)
  })

  it("gives the IMU's scale errors their stated size", () => {
    const errors = Array.from({ length: 100 }, (_, seed) => {
      const [sample] = simulate({ seed, motion: 'still', imu: { ...imu, scaleError: 0.01 } }).events
      return sub(sample.accelMps2, [0, 0, 9.81])
    })
    expect(rms(errors.flat()) / 0.0981).toBeCloseTo(1, 0.7)
  })

  it('keeps to the field of view', () => {
    const { points } = run({ radar: { ...radar, azimuthFovDeg: 30, elevationFovDeg: 10, clutter: 0.2 } })
    expect(largest(points.map(({ position: [x, y] }) => degrees(Math.atan2(y, x))))).toBeCloseTo(30, 0)
    expect(largest(points.map(({ position }) => degrees(Math.asin(normalize(position)[2]))))).toBeCloseTo(
      10,
      0,
    )
  })

  it.each(['handheld', 'car'] as const)(
    'lets a passer-by take most of the points at times (%s)',
    (motion) => {
      const { points } = run({ motion, durationS: 20, radar: { ...radar, movers: 0.6 } })
      const movers = points.filter(({ id }) => id === POINT_ID.mover)
      const counts = [...Map.groupBy(movers, ({ scan }) => scan).values()].map(({ length }) => length)
      expect(Math.max(...counts)).toBe(24)
      expect(counts.length).toBeLessThan(150)
      expect(rms(movers.map(({ misfit }) => misfit))).toBeGreaterThan(0.3)
    },
  )

  it('fixes points on the rig at zero Doppler', () => {
    const own = run({ radar: { ...radar, rigPoints: 3 } }).points.filter(({ id }) => id === POINT_ID.rig)
    expect(new Set(own.map(({ position, doppler }) => [doppler, ...position].join())).size).toBe(3)
    expect(largest(own.map(({ doppler }) => doppler))).toBe(0)
  })

  it('reports a flat radar at z = 0, with the true range and Doppler', () => {
    const [flat, full] = [run({ radar: { ...radar, flat: true } }), run({ radar })]
    expect(largest(flat.points.map(({ position }) => position[2]))).toBe(0)
    flat.points.slice(0, 40).forEach(({ position, doppler }, i) => {
      expect(norm(position)).toBeCloseTo(norm(full.points[i]!.position), 4)
      expect(doppler).toBe(full.points[i]!.doppler)
    })
  })

  it('wraps Doppler by whole spans', () => {
    const { points } = run({ radar: { ...radar, dopplerWrapMps: 0.5 } })
    expect(largest(points.map(({ doppler }) => doppler))).toBeLessThanOrEqual(0.5)
    expect(largest(points.map(({ misfit }) => misfit - Math.round(misfit)))).toBeLessThan(1e-4)
    expect(largest(points.map(({ misfit }) => misfit))).toBeGreaterThan(0.99)
  })

  it('slips the mount at the given time', () => {
    const { truth, points } = run({ radar, slip: { timeS: 2, angleDeg: 4, distanceM: 0.02 } })
    expect(truth.mountAt(1.9)).toEqual(truth.mount)
    expect(degrees(norm(difference(truth.mountAt(2).rotation, truth.mount.rotation)))).toBeCloseTo(4, 9)
    expect(largest(points.map(({ misfit }) => misfit))).toBeLessThan(1e-4)
  })
})
