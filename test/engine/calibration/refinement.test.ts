import { determinant, inverse, Matrix } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { Chain, STATE_SIZE } from '../../../src/main/engine/calibration/refinement/Chain.ts'
import {
  imuSteps,
  parameterColumns,
  propagate,
  radarMotion,
} from '../../../src/main/engine/calibration/refinement/motionModel.ts'
import { initialPointNoise, observe } from '../../../src/main/engine/calibration/refinement/pointModel.ts'
import { SampleLog } from '../../../src/main/engine/calibration/SampleLog.ts'
import { measureImuNoise } from '../../../src/main/engine/inertial/imuNoise.ts'
import { ImuTrack } from '../../../src/main/engine/inertial/ImuTrack.ts'
import * as so3 from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import { mean, range, rms } from '../../../src/main/engine/math/statistics.ts'
import { degrees, radians } from '../../../src/main/engine/math/units.ts'
import * as vec3 from '../../../src/main/engine/math/vec3.ts'
import { estimateEgoVelocity } from '../../../src/main/engine/radar/egoVelocity.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'
import { differentiate, expectClose } from '../../support/numerics.ts'

const dense = (block) => Matrix.from1DArray(3, 3, block)

function trackOf(options) {
  const { events, truth } = simulate(options)
  const log = new SampleLog()
  for (const event of events) log.push(event)
  return { track: new ImuTrack(log.data().imu), truth }
}

test('the chain gives the states, cost and determinant of the dense least-squares problem', () => {
  const random = new Random(1)
  const block = (size) => range(9).map(() => random.normal(size))
  const [n, N] = [7, STATE_SIZE]
  const chain = new Chain(n)
  chain.byGyroBias = block(0.3)
  const d = Float64Array.from(range(n * N), () => random.normal())
  const y = Float64Array.from(range(3 * n), () => random.normal())

  // Rows A·x = b with covariance V: first the transitions, then the measurements.
  const rows = n * N + 3 * n
  const [A, V] = [Matrix.zeros(rows, n * N).setSubMatrix(Matrix.eye(n * N), 0, 0), Matrix.eye(rows)]
  const b = Matrix.columnVector([...d, ...y])
  for (const k of range(n)) {
    for (const [row, column] of k > 0 ? [0, 3].flatMap((r) => [0, 3, 6, 9].map((c) => [r, c])) : []) {
      const part = block(0.5)
      chain.setTransition(k, row, column, part)
      A.setSubMatrix(dense(part).neg(), k * N + row, (k - 1) * N + column)
    }
    if (k > 0) A.setSubMatrix(Matrix.eye(6).neg(), k * N + 6, (k - 1) * N + 6)
    const [sigmas, v, g] = [range(4).map(() => random.uniform(0.1, 1)), random.normal3(), random.normal3()]
    chain.setProcessNoise(k, sigmas, 0.2, v, g)
    const root = Matrix.from1DArray(N, 3, [...mat3.skew(v), ...mat3.skew(g), ...mat3.ZERO, ...mat3.ZERO]).mul(
      0.2,
    )
    const white = Matrix.diag(sigmas.flatMap((sigma) => [sigma ** 2, sigma ** 2, sigma ** 2]))
    V.setSubMatrix(white.add(root.mmul(root.transpose())), k * N, k * N)
    if (k === 3) {
      range(3).forEach((i) => b.set(n * N + 3 * k + i, 0, 0))
      continue
    }
    chain.measurementCovariance[k] = mat3.add(
      mat3.sandwich(block(0.3), mat3.IDENTITY),
      mat3.scaledIdentity(0.01),
    )
    V.setSubMatrix(dense(chain.measurementCovariance[k]), n * N + 3 * k, n * N + 3 * k)
    A.setSubMatrix(Matrix.eye(3), n * N + 3 * k, k * N).setSubMatrix(
      dense(chain.byGyroBias),
      n * N + 3 * k,
      k * N + 6,
    )
  }
  const weighted = A.transpose().mmul(inverse(V))
  const x = inverse(weighted.mmul(A)).mmul(weighted).mmul(b)
  const left = A.mmul(x).sub(b)

  const logDeterminant = chain.factorize()
  const innovations = chain.innovations(y, d)
  expectClose(chain.smooth(innovations, d), x, 1e-8)
  expect(innovations.reduce((sum, e) => sum + e * e, 0)).toBeCloseTo(inverse(V).mmul(left).dot(left), 7)
  expect(logDeterminant).toBeCloseTo(Math.log(determinant(V)) + Math.log(determinant(weighted.mmul(A))), 6)
})

describe('the motion model', () => {
  const imu = { gyroDensity: 0, accelDensity: 0, gyroBiasWalk: 0, accelBiasWalk: 0, gyroBiasRadS: 0.02 }
  const { track, truth } = trackOf({ seed: 2, durationS: 4, imu })
  const stateAt = (timeS) => ({
    v: mat3.applyTransposed(truth.poseAt(timeS).attitude, truth.velocityAt(timeS)),
    g: mat3.applyTransposed(truth.poseAt(timeS).attitude, [0, 0, -9.81]),
    gyroBias: truth.biases.gyroRadS,
    accelBias: truth.biases.accelMps2,
  })
  const [fromS, toS] = [1.2345, 1.3391]
  const step = imuSteps(track, [fromS, toS])[1]

  test('carries the true state to the next knot, between samples too', () => {
    const { v, g } = propagate(stateAt(fromS), step)
    expectClose({ v, g }, { v: stateAt(toS).v, g: stateAt(toS).g }, 2e-4)
  })

  test('its transition agrees with finite differences', () => {
    const state = stateAt(fromS)
    const numeric = differentiate(12, (x) => {
      const moved = Object.entries(state).map(([name, value], i) => [
        name,
        vec3.add(value, vec3.at(x, 3 * i)),
      ])
      const { v, g } = propagate(Object.fromEntries(moved), step)
      return [...v, ...g]
    })
    const next = propagate(state, step)
    const analytic = Matrix.zeros(6, 12)
    const blocks = [next.carry, mat3.scale(next.carry, step.durationS), next.vByGyroBias, next.vByAccelBias]
    blocks.forEach((block, i) => analytic.setSubMatrix(dense(block), 0, 3 * i))
    analytic.setSubMatrix(dense(next.carry), 3, 3).setSubMatrix(dense(next.gByGyroBias), 3, 6)
    expectClose(analytic, numeric, 2e-4)
  })

  test("the parameters' columns agree with finite differences of the true radar velocity", () => {
    const { rotation, translationM } = truth.mount
    const numeric = differentiate(
      8,
      (x) => {
        const radarAt = (timeS) => {
          const { attitude, positionM } = truth.poseAt(timeS)
          return vec3.add(positionM, mat3.apply(attitude, vec3.add(translationM, vec3.at(x, 3))))
        }
        const timeS = toS + x[6]
        const world = vec3.scale(vec3.sub(radarAt(timeS + 1e-3), radarAt(timeS - 1e-3)), 500 * Math.exp(x[7]))
        const radarAttitude = mat3.mul(truth.poseAt(timeS).attitude, mat3.mul(so3.exp(vec3.at(x)), rotation))
        return mat3.apply(rotation, mat3.applyTransposed(radarAttitude, world))
      },
      1e-4,
    )
    const columns = parameterColumns([radarMotion(stateAt(toS), step, translationM)])
    columns.forEach((column, j) => {
      // The time offset's column is averaged over a tenth of a second on purpose.
      expectClose(column, numeric.getColumn(j), j === 6 ? 0.05 * Math.hypot(...column) : 2e-3)
    })
  })
})

test("the IMU's noise is measured through the motion, and vibration is told from it", () => {
  const { track, truth } = trackOf({ seed: 3, durationS: 30 })
  const noise = measureImuNoise(track, 0.005)
  expectClose(
    noise.gyroDensity.map((d) => d / truth.imu.gyroDensity),
    [1, 1, 1],
    0.3,
  )
  expectClose(
    noise.accelDensity.map((d) => d / truth.imu.accelDensity),
    [1, 1, 1],
    0.3,
  )
  const shaken = measureImuNoise(trackOf({ seed: 3, durationS: 30, motion: 'multirotor' }).track, 0.005)
  expect(mean(shaken.frameGyroDensity)).toBeGreaterThan(mean(shaken.gyroDensity))
})

describe('the points of a scan', () => {
  const sight = (azimuth, elevation) => [
    Math.cos(elevation) * Math.cos(azimuth),
    Math.cos(elevation) * Math.sin(azimuth),
    Math.sin(elevation),
  ]
  /** A narrow beam in elevation, where angle noise matters most. */
  function bearingsAt(u, random, { count = 40, strays = 0.2 } = {}) {
    return Float32Array.from(
      range(count).flatMap(() => {
        const [azimuth, elevation] = [random.uniform(-1, 1), random.uniform(-0.2, 0.2)]
        const doppler = -vec3.dot(sight(azimuth, elevation), u) + random.normal(0.03)
        const seen = sight(azimuth + random.normal(radians(2)), elevation + random.normal(radians(3)))
        return [...seen, random.uniform() < strays ? random.uniform(-1.7, 1.7) : doppler]
      }),
    )
  }

  test('give their noise, and a velocity that angle noise does not shrink, with an honest covariance', () => {
    const random = new Random(4)
    const expectations = range(1500).map(() => {
      const velocityMps = random.normal3(0.6)
      return { bearings: bearingsAt(velocityMps, random), velocityMps, slackMps: 0 }
    })
    const traits = { dopplerStepMps: 0, isFlat: false }
    let observed = { noise: { ...initialPointNoise(traits), dopplerMps: 0.1, elevationRad: radians(6) } }
    for (let i = 0; i < 8; i++) observed = observe(expectations, observed.noise, traits)

    const { dopplerMps, azimuthRad, elevationRad } = observed.noise
    expectClose([dopplerMps / 0.03, degrees(azimuthRad) / 2, degrees(elevationRad) / 3], [1, 1, 1], 0.1)
    const errors = observed.observations.map((o, k) => vec3.sub(o.velocityMps, expectations[k].velocityMps))
    // Weighted as the fit weighs them. Plain least squares loses 17 % of the vertical velocity here.
    const vertical = expectations.map(({ velocityMps }) => velocityMps[2])
    const weighted = vertical.map((uz, k) => uz / observed.observations[k].covariance[8])
    const shrinkage =
      mean(weighted.map((w, k) => w * errors[k][2])) / mean(weighted.map((w, k) => w * vertical[k]))
    expect(Math.abs(shrinkage)).toBeLessThan(0.02)
    const inSigmas = errors.flatMap((error, k) =>
      mat3.apply(mat3.inverse(mat3.cholesky(observed.observations[k].covariance)), error),
    )
    expect(Math.abs(rms(inSigmas) - 1)).toBeLessThan(0.15)
  })

  test('are not outvoted by a person who returns more of them than the room', () => {
    const random = new Random(5)
    const u = [0.6, -0.3, 0.1]
    const right = range(100).filter(() => {
      const person = range(24).flatMap(() => [
        ...sight(random.uniform(0.2, 0.3), random.uniform(-0.1, 0.1)),
        0.9 + random.normal(0.03),
      ])
      const ego = estimateEgoVelocity(
        Float32Array.from([...person, ...bearingsAt(u, random, { count: 16, strays: 0 })]),
        0,
      )
      return Math.hypot(ego.velocityMps[0] - u[0], ego.velocityMps[1] - u[1]) < 0.1
    })
    expect(right.length).toBeGreaterThan(90)
  })

  test('give no velocity when fewer than three', () => {
    expect(estimateEgoVelocity(bearingsAt([1, 0, 0], new Random(6), { count: 2 }), 0)).toBeNull()
  })
})
