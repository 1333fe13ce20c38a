import { describe, expect, test } from 'vitest'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { toRollPitchYaw } from '../../../src/main/engine/math/rotation.ts'
import { mean, median, range, rms, sum } from '../../../src/main/engine/math/statistics.ts'
import { degrees, radians } from '../../../src/main/engine/math/units.ts'
import { add, at, cross, dot, norm, normalize, scale, sub } from '../../../src/main/engine/math/vec3.ts'
import { POINT_STRIDE, pointCount } from '../../../src/main/engine/samples.ts'
import { DRIVES, RADAR_NAMES } from '../../../src/main/engine/simulation/drives.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { POINT_ID } from '../../../src/main/engine/simulation/SimulatedRadar.ts'
import { inertialsOf } from '../../../src/main/engine/simulation/trajectory.ts'
import { expectClose } from '../../support/numerics.ts'
import { QUIET_IMU, QUIET_RADAR } from '../calibration/runs.ts'

/** Each point comes with where it lies in the world, and how its radar moves there. */
function run({ imu = {}, radar = {}, ...options }) {
  const { events, truth } = simulate({
    durationS: 3,
    imu: { ...QUIET_IMU, rateHz: 20, ...imu },
    radar: { ...QUIET_RADAR, ...radar },
    ...options,
  })
  const all = [...events]
  const scans = all.filter(({ kind }) => kind === 'scan')
  const points = scans.flatMap((scan) => {
    const { rotation, translationM, timeOffsetS } = truth.radars[scan.radar ?? 0].mount
    const timeS = scan.timeS + timeOffsetS
    const { attitude, positionM } = truth.poseAt(timeS)
    const origin = add(positionM, mat3.apply(attitude, translationM))
    const turning = cross(inertialsOf(truth.poseAt, timeS).gyroRadS, translationM)
    const velocity = add(truth.velocityAt(timeS), mat3.apply(attitude, turning))
    return Array.from(truth.pointIds(scan), (id, i) => {
      const position = at(scan.points, i * POINT_STRIDE)
      const world = add(origin, mat3.apply(attitude, mat3.apply(rotation, position)))
      const rateOf = (target) => -dot(normalize(sub(target, origin)), velocity)
      const doppler = scan.points[i * POINT_STRIDE + 3]
      return { id, sines: normalize(position), rangeM: norm(position), doppler, world, rateOf }
    })
  })
  return { truth, scans, points, samples: all.filter(({ kind }) => kind === 'imu') }
}

const slope = (xs, ys) => {
  const centre = mean(xs)
  return sum(xs.map((x, i) => (x - centre) * ys[i])) / sum(xs.map((x) => (x - centre) ** 2))
}
const times = range(600).map((i) => i / 5)

describe('flaws', () => {
  const view = { azimuthFovDeg: 50, elevationFovDeg: 25 }
  const flawless = run({ radar: view })

  test.each([
    [{ azimuthScaleError: 0.07 }, (left, up, doppler) => [1.07 * left, up, doppler]],
    [{ elevationScaleError: -0.3 }, (left, up, doppler) => [left, 0.7 * up, doppler]],
    [{ azimuthPerDopplerDeg: 4 }, (left, up, doppler) => [left + radians(4) * doppler, up, doppler]],
    [{ dopplerZeroMps: 0.125 }, (left, up, doppler) => [left, up, doppler + 0.125]],
    [{ dopplerScaleError: 0.1 }, (left, up, doppler) => [left, up, 1.1 * doppler]],
  ])('%o changes the sines and Doppler as stated, and not the range', (flaw, change) => {
    expectClose(
      run({ radar: { ...view, ...flaw } }).points.map(({ sines, doppler, rangeM }) => [
        sines[1],
        sines[2],
        doppler,
        rangeM,
      ]),
      flawless.points.map(({ sines, doppler, rangeM }) => [...change(sines[1], sines[2], doppler), rangeM]),
      1e-5,
    )
  })

  test('noise in the sines is as large at the edge of the view as ahead', () => {
    const { points } = run({
      radar: { ...view, azimuthNoiseDeg: 1, elevationNoiseDeg: 2, noiseInSines: true },
    })
    for (const isAtEdge of [true, false]) {
      const errors = flawless.points.flatMap(({ sines }, i) =>
        Math.abs(sines[1]) > 0.45 === isAtEdge ? [sub(points[i].sines, sines)] : [],
      )
      expectClose(
        [1, 2].map((j) => degrees(rms(errors.map((error) => error[j]))) / j),
        [1, 1],
        0.1,
      )
    }
  })

  test('the number of points swings within its share, and each delays the stamp', () => {
    const [prompt, late] = [0, 0.001].map(
      (delayPerPointS) => run({ durationS: 10, radar: { pointsSwing: 0.5, delayPerPointS } }).scans,
    )
    const counts = late.map(pointCount)
    expectClose(
      counts,
      counts.map(() => 40),
      20.5,
    )
    expect(Math.max(...counts) - Math.min(...counts)).toBeGreaterThan(15)
    expectClose(
      late.map(({ timeS }, i) => timeS - prompt[i].timeS),
      counts.map((count) => count / 1000),
      1e-9,
    )
  })

  test('the accelerometer reads late and too much, and the gyro does not', () => {
    const { truth, samples } = run({ imu: { accelLagS: 0.02, accelScaleError: 0.1 } })
    expectClose(
      samples.map(({ gyroRadS, accelMps2 }) => [gyroRadS, accelMps2]),
      samples.map(({ timeS }) => [
        inertialsOf(truth.poseAt, timeS).gyroRadS,
        scale(inertialsOf(truth.poseAt, timeS - 0.02).accelMps2, 1.1),
      ]),
      1e-9,
    )
  })
})

describe('scenes', () => {
  const FLOOR_M = -1.4

  test('a low one stands on a floor, and the hand holds the radar level', () => {
    const { truth, points } = run({ scene: 'low', radar: { points: 200 } })
    const heights = points.map(({ world }) => world[2] - FLOOR_M)
    expectClose([Math.min(...heights), Math.max(...heights)], [0, 2.2], 0.05)
    const tops = times.map((t) => mat3.mul(truth.poseAt(t).attitude, truth.mount.rotation)[8])
    expect(mean(tops)).toBeGreaterThan(0.9)
  })

  test('echoes by way of the floor come from a share of the landmarks, with the mean of two Dopplers', () => {
    const { points } = run({ motion: 'walk', radar: { points: 200, floorEchoes: 0.3 } })
    const echoes = points.filter(({ doppler, world, rateOf }) => Math.abs(doppler - rateOf(world)) > 2e-5)
    expectClose([echoes.length / points.length], [0.3], 0.05)
    expectClose(
      echoes.map(({ doppler }) => doppler),
      echoes.map(({ world: [x, y, z], rateOf }) => (rateOf([x, y, z]) + rateOf([x, y, 2 * FLOOR_M - z])) / 2),
      1e-4,
    )
  })

  test('a one-sided one has its targets to the left', () => {
    const shareLeft = (oneSided) =>
      mean(run({ radar: { oneSided } }).points.map(({ sines }) => Number(sines[1] >= 0)))
    expect(shareLeft(1)).toBe(1)
    expectClose([shareLeft(0), shareLeft(0.7)], [0.5, 1 / 1.3], 0.12)
  })

  test('traffic takes up to its share of the points, and keeps pace', () => {
    const { points } = run({ motion: 'highway', radars: [{}], radar: { traffic: 0.3 } })
    const [cars, road] = [true, false].map((isCar) =>
      points.filter(({ id }) => (id === POINT_ID.mover) === isCar),
    )
    expectClose([cars.length / points.length], [0.2], 0.101)
    expect(rms(cars.map(({ doppler }) => doppler))).toBeLessThan(1.5)
    expect(rms(road.map(({ doppler }) => doppler))).toBeGreaterThan(15)
  })
})

describe('motions', () => {
  test('a walk goes at about 1 m/s the way the radar looks, and bobs with each step', () => {
    const { truth } = simulate({ motion: 'walk' })
    const own = times.map((t) =>
      mat3.applyTransposed(mat3.mul(truth.poseAt(t).attitude, truth.mount.rotation), truth.velocityAt(t)),
    )
    expectClose(
      [0, 1, 2].map((j) => mean(own.map((v) => v[j]))),
      [1, 0, 0],
      0.1,
    )
    const lifts = range(3000).map((i) => truth.velocityAt(i / 100 + 0.01)[2] > truth.velocityAt(i / 100)[2])
    const stepsPerS = lifts.filter((isUp, i) => isUp && lifts[i - 1] === false).length / 30
    expectClose([stepsPerS], [1.8], 0.25)
  })

  test('mecanum wheels stay level, and go sideways as much as ahead', () => {
    const { truth } = simulate({ motion: 'mecanum' })
    const own = times.map((t) => mat3.applyTransposed(truth.poseAt(t).attitude, truth.velocityAt(t)))
    const [ahead, sideways, upward] = [0, 1, 2].map((j) => rms(own.map((v) => v[j])))
    expectClose([sideways / ahead], [1], 0.2)
    expectClose([upward, ...times.map((t) => truth.poseAt(t).attitude[8] - 1)], Array(601).fill(0), 1e-9)
  })
})

describe('drives', () => {
  /** How the point under the rear axle moves, in the vehicle's frame. */
  function axleOf(motion, seed) {
    const { truth } = simulate({ motion, seed })
    const { attitude: onVehicle, positionM } = truth.imuInVehicle
    return times.map((t) => {
      const attitude = mat3.mul(truth.poseAt(t).attitude, mat3.transpose(onVehicle))
      const rate = mat3.apply(onVehicle, inertialsOf(truth.poseAt, t).gyroRadS)
      const velocity = sub(mat3.applyTransposed(attitude, truth.velocityAt(t)), cross(rate, positionM))
      return { velocity, bendMps2: velocity[0] * rate[2], angles: toRollPitchYaw(attitude) }
    })
  }

  test.each(DRIVES)('the %s has its speeds, and bends that a driver would take', (motion) => {
    const axle = axleOf(motion, 1)
    const speeds = axle.map(({ velocity }) => velocity[0])
    const [least, most] = { town: [2, 14], yard: [-0.6, 3.4], highway: [25, 33] }[motion]
    expectClose([Math.min(...speeds), Math.max(...speeds)], [least, most], 0.15 * (most - least))
    expect(Math.max(...axle.map(({ bendMps2 }) => Math.abs(bendMps2)))).toBeLessThan(2.3)
  })

  test('in a bend the tyres slide outward and the body leans outward', () => {
    const axle = axleOf('town', 2)
    const bends = axle.map(({ bendMps2 }) => bendMps2)
    const slipsDeg = axle.map(({ velocity: [x, y] }) => -degrees(y / x))
    expectClose([slope(bends, slipsDeg)], [0.2], 0.11)
    // The road's own slope changes slowly, and so drops out of the differences.
    const steps = (values) => values.slice(5).map((value, i) => value - values[i])
    expectClose([slope(steps(bends), steps(axle.map(({ angles }) => degrees(angles[0]))))], [0.4], 0.1)
  })
})

describe('several radars', () => {
  const radars = [{}, { radar: { rateHz: 20, points: 12 } }, { mount: { timeOffsetS: 0.3 } }, {}]
  const { truth, scans, points } = run({ motion: 'town', radars, radar: { points: 30 } })

  test('sit at the corners that their names say, and look outward', () => {
    const { attitude, positionM } = truth.imuInVehicle
    const names = truth.radars.map(({ mount }) => {
      const [x, y] = add(positionM, mat3.apply(attitude, mount.translationM))
      const [ahead, left] = mat3.column(mat3.mul(attitude, mount.rotation), 0)
      expect(Math.min(ahead * Math.sign(x), left * Math.sign(y))).toBeGreaterThan(0.6)
      return `${x > 0 ? 'front' : 'rear'}_${y > 0 ? 'left' : 'right'}`
    })
    expect(names).toEqual(RADAR_NAMES.slice(0, 4))
  })

  test('each keep their own rate and number of points', () => {
    const own = range(4).map((i) => scans.filter(({ radar }) => radar === i))
    expect(own.map(({ length }) => length)).toEqual([39, 60, 39, 39])
    expect(own.map((some) => median(some.map(pointCount)))).toEqual([30, 12, 30, 30])
  })

  test('each measure Doppler by their own mount and clock', () => {
    expect(truth.radars[2].mount.timeOffsetS).toBe(0.3)
    expectClose(
      points.map(({ doppler }) => doppler),
      points.map(({ world, rateOf }) => rateOf(world)),
      1e-3,
    )
  })
})
