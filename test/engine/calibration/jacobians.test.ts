import { Matrix } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import {
  asBiases,
  imuFlaws,
  readingOf,
} from '../../../src/main/engine/calibration/refinement/blocks/imuFlaws.ts'
import { STATE_SIZE } from '../../../src/main/engine/calibration/refinement/Chain.ts'
import { Fit } from '../../../src/main/engine/calibration/refinement/Fit.ts'
import { imuStep, propagate } from '../../../src/main/engine/calibration/refinement/motionModel.ts'
import { Path } from '../../../src/main/engine/calibration/refinement/Path.ts'
import { RadarFit } from '../../../src/main/engine/calibration/refinement/RadarFit.ts'
import { VehicleFit } from '../../../src/main/engine/calibration/refinement/VehicleFit.ts'
import { imuCorrection } from '../../../src/main/engine/calibration/sensors.ts'
import { vehicleView } from '../../../src/main/engine/calibration/verdict/views.ts'
import { diagnose } from '../../../src/main/engine/diagnosis/diagnose.ts'
import * as so3 from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { randomRotation } from '../../../src/main/engine/math/rotation.ts'
import { range, rms, sum } from '../../../src/main/engine/math/statistics.ts'
import * as vec3 from '../../../src/main/engine/math/vec3.ts'
import { mountDifference } from '../../../src/main/engine/Mount.ts'
import { antennaOf } from '../../../src/main/engine/radar/Antenna.ts'
import { motionAt, mountColumns } from '../../../src/main/engine/radar/dopplerModel.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { inertialsOf } from '../../../src/main/engine/simulation/trajectory.ts'
import { differentiate, expectClose } from '../../support/numerics.ts'
import { dataOf, QUIET_IMU, QUIET_RADAR } from './runs.ts'

const dense = (block) => Matrix.from1DArray(3, 3, block)
const sideBySide = (blocks) =>
  blocks.reduce(
    (all, block, i) => all.setSubMatrix(dense(block), 0, 3 * i),
    Matrix.zeros(3, 3 * blocks.length),
  )
const moved = (state, x) =>
  Object.fromEntries(
    Object.entries(state).map(([name, value], i) => [name, vec3.add(value, vec3.at(x, 3 * i))]),
  )

/** Sensors with biases but no noise, and a path that is set to the truth. */
function trueRun(options) {
  const imu = { ...QUIET_IMU, gyroBiasRadS: 0.02, accelBiasMps2: 0.05 }
  const { events, truth } = simulate({ seed: 2, durationS: 4, imu, radar: QUIET_RADAR, ...options })
  const diagnosis = diagnose(dataOf(events))
  const stateAt = (timeS) => ({
    v: mat3.applyTransposed(truth.poseAt(timeS).attitude, truth.velocityAt(timeS)),
    g: mat3.applyTransposed(truth.poseAt(timeS).attitude, [0, 0, -9.81]),
    gyroBias: truth.biases.gyroRadS,
    accelBias: truth.biases.accelMps2,
  })
  const newPath = () => {
    const path = new Path(diagnosis.imu, [0.5, 3.5], false)
    path.states = path.timesS.map(stateAt)
    return path
  }
  return { ...diagnosis, truth, stateAt, newPath }
}

/** The derivative of `read` by a block's parameters. */
const byBlock = (block, read, step = 1e-5) =>
  differentiate(
    block.reach.length,
    (x) => {
      const goBack = block.bookmark()
      block.move(x)
      const values = [...read()]
      goBack()
      return values
    },
    step,
  )

/** The same by the state at one knot. */
const byKnot = (path, knot, read) =>
  differentiate(STATE_SIZE, (x) => {
    const { states } = path
    path.states = states.with(knot, moved(states[knot], x))
    const values = read()
    path.states = states
    return values
  })

const hand = trueRun({ radar: { ...QUIET_RADAR, pointsSwing: 0.5 } })

describe.each([
  ['forward', 1.2345, 1.3391],
  ['backward', 1.3391, 1.2901],
])('a step of the motion model %s', (_, fromS, toS) => {
  const {
    imu: { track },
    stateAt,
  } = hand
  const step = imuStep(track, fromS, track.at(fromS), toS)

  test('carries the true state along, between samples too', () => {
    const { v, g } = propagate(stateAt(fromS), step)
    expectClose({ v, g }, { v: stateAt(toS).v, g: stateAt(toS).g }, 2e-4)
  })

  test('has the transition that finite differences give', () => {
    const numeric = differentiate(STATE_SIZE, (x) => {
      const { v, g } = propagate(moved(stateAt(fromS), x), step)
      return [...v, ...g]
    })
    const { carry, vByGyroBias, vByAccelBias, gByGyroBias } = propagate(stateAt(fromS), step)
    const ofV = sideBySide([carry, mat3.scale(carry, step.durationS), vByGyroBias, vByAccelBias])
    expectClose([ofV, sideBySide([mat3.ZERO, carry, gByGyroBias, mat3.ZERO])], numeric, 2e-4)
  })
})

test("the mount's columns agree with finite differences of the radar's true path", () => {
  const { truth, stateAt } = hand
  const { rotation, translationM } = truth.mount
  const atS = 1.3
  const rateAt = (timeS) => inertialsOf(truth.poseAt, timeS).gyroRadS
  const slope = (read, timeS) => vec3.scale(vec3.sub(read(timeS + 1e-3), read(timeS - 1e-3)), 500)
  const measured = (x) => {
    const radarAt = (timeS) => {
      const { attitude, positionM } = truth.poseAt(timeS)
      return vec3.add(positionM, mat3.apply(attitude, vec3.add(translationM, vec3.at(x, 3))))
    }
    const timeS = atS + x[6]
    const attitude = mat3.mul(truth.poseAt(timeS).attitude, mat3.mul(so3.exp(vec3.at(x)), rotation))
    return mat3.apply(rotation, mat3.applyTransposed(attitude, slope(radarAt, timeS)))
  }
  const body = {
    velocityMps: stateAt(atS).v,
    changeMps2: slope((timeS) => stateAt(timeS).v, atS),
    rateRadS: rateAt(atS),
    spinUpRadS2: slope(rateAt, atS),
  }
  const motion = motionAt(body, translationM)
  expectClose(motion.velocityMps, measured(Array(7).fill(0)), 1e-5)
  expectClose(mountColumns(motion), differentiate(7, measured, 1e-4).transpose(), 1e-4)
})

describe("the IMU's flaws", () => {
  test('act as the matrices and the lag that they stand for', () => {
    const random = new Random(3)
    const flaws = imuFlaws()
    flaws.move(flaws.reach.map(() => random.normal(0.05)))
    const [rate, force, jerk] = range(3).map(() => random.normal3(3))
    const { gyroBias, accelBias } = asBiases(flaws.values, readingOf(rate, force, jerk))
    expectClose(vec3.sub(rate, gyroBias), mat3.apply(imuCorrection(flaws, 'gyro'), rate), 1e-12)
    const caughtUp = vec3.addScaled(
      mat3.apply(imuCorrection(flaws, 'accel'), force),
      jerk,
      flaws.get('accelLagS'),
    )
    expectClose(vec3.sub(force, accelBias), caughtUp, 1e-12)
  })

  test.each([
    [{ accelScaleError: 0.1 }, 'accelScale', 1 - 1 / 1.1],
    [{ accelLagS: 0.02 }, 'accelLagS', 0.02],
    [{ accelLagS: -0.02 }, 'accelLagS', -0.02],
  ])('at their true values explain a simulated %o', (flaw, name, value) => {
    const path = trueRun({ imu: { ...QUIET_IMU, ...flaw } }).newPath()
    const unexplained = () => {
      path.linearize()
      return rms(path.defects.subarray(STATE_SIZE))
    }
    const before = unexplained()
    path.flaws.set(name, value)
    expect(unexplained()).toBeLessThan(0.03 * before)
  })
})

describe("a radar's rows", () => {
  const { radar: sound, truth, newPath } = hand
  const path = newPath()
  const problem = {
    radar: sound,
    antenna: antennaOf(sound.sweeps, null),
    settings: {},
    expectedOffsetS: 0,
    isDriving: false,
    trust: new Float64Array(sound.sweeps.length).fill(1),
  }
  const radar = new RadarFit(problem, path, { mount: truth.mount, dopplerScale: 1 })
  path.linearize()
  for (let i = 0; i < 6; i++) radar.takePoints(0)
  const rows = radar.rows()[12]
  const predicted = () => {
    // Moments are kept for as long as the states are the same array.
    path.states = [...path.states]
    return vec3.scale(radar.rows()[12].miss, -1)
  }

  test('miss nothing at the truth', () => {
    expect(rms(radar.rows().flatMap(({ miss }) => miss))).toBeLessThan(1e-3)
  })

  test('have the columns of the state that finite differences give', () => {
    expectClose(sideBySide(rows.byState), byKnot(path, rows.knot, predicted), 2e-4)
  })

  test("have those of the mount and of the radar's flaws", () => {
    const numeric = radar.blocks.flatMap((block) => byBlock(block, predicted, 1e-6).transpose().to2DArray())
    expect(vec3.norm(rows.columns.at(-1))).toBeGreaterThan(1)
    rows.columns.forEach((column, j) => expectClose(column, numeric[j], 2e-3 * (1 + vec3.norm(column))))
  })

  test('make normal equations whose gradient is that of the cost, for the flaws of the IMU too', () => {
    const fit = new Fit(path, [radar], null, [radar.placed, path.flaws])
    const goBack = fit.bookmark()
    const random = new Random(4)
    const away = fit.layout.reach.map((reach) => random.normal(1e-3 * Math.min(reach, 1)))
    fit.layout.move(away)
    fit.linearize().advance()
    const squares = () => {
      const all = radar.rows()
      const y = Float64Array.from(all.flatMap(({ miss }) => miss))
      path.linearize()
      return [path.chain.smooth(y, path.defects).squares]
    }
    path.states = [...path.states]
    const parts = fit.linearize().stretches()
    const numeric = fit.layout.blocks.flatMap((block) =>
      byBlock(block, () => ((path.states = [...path.states]), squares()), 1e-6).to1DArray(),
    )
    goBack()
    numeric.forEach((slope, i) => {
      const gradient = sum(parts.map((part) => part.gradient[i]))
      const sigma = Math.sqrt(sum(parts.map((part) => part.information[i * numeric.length + i])))
      expect(Math.abs(gradient + slope / 2) / sigma, `parameter ${i}`).toBeLessThan(0.01)
    })
  })

  describe("and a vehicle's", () => {
    // Motion by hand about an arbitrary frame leaves no term at zero.
    const vehicle = new VehicleFit(path, randomRotation(new Random(5)), false)
    vehicle.body = [1.2, 0.6, 0.01]
    const own = vehicle.rows()[4]
    const slides = () => vec3.scale(vehicle.rows()[4].miss, -1)

    test('have the columns that finite differences give', () => {
      expectClose(own.columns, byBlock(vehicle, slides).transpose(), 1e-7)
      expectClose(sideBySide(own.byState), byKnot(path, own.knot, slides), 2e-4)
    })

    test.each([
      ['radar', radar],
      ['IMU', null],
    ])("give the %s's pose on the vehicle with its Jacobian", (_, sensor) => {
      const fit = new Fit(path, [radar], vehicle, [radar.placed, vehicle])
      const { pose, map } = vehicleView(fit, vehicle, sensor)
      const change = () => mountDifference(vehicleView(fit, vehicle, sensor).pose, pose)
      expectClose(
        map.transpose(),
        fit.layout.blocks.map((block) => byBlock(block, change).transpose()),
        1e-7,
      )
    })
  })
})

test("a vehicle's rows explain how a simulated car's IMU moves sideways", () => {
  const { truth, newPath } = trueRun({ motion: 'town' })
  const { attitude, positionM } = truth.imuInVehicle
  const vehicle = new VehicleFit(newPath(), attitude, false)
  const sidewaysMps = () => rms(vehicle.rows().map(({ miss }) => miss[0]))
  vehicle.body = [0, 0, 0]
  const before = sidewaysMps()
  vehicle.body = [positionM[0], positionM[2] - 0.3, 0]
  const rolling = sidewaysMps()
  vehicle.body = vehicle.body.with(2, (0.2 * Math.PI) / 180)
  expect(sidewaysMps()).toBeLessThan(Math.min(before, rolling) / 2)
})
