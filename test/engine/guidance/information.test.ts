import { inverse, Matrix } from 'ml-matrix'
import { expect, it } from 'vitest'
import { informationRate, informed } from '../../../src/main/engine/guidance/information.ts'
import { idealPath, REPERTOIRES } from '../../../src/main/engine/guidance/manoeuvres.ts'
import { exp } from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { ZERO } from '../../../src/main/engine/math/vec3.ts'
import { simulate } from '../../../src/main/engine/simulation/simulate.ts'

const rig = { frame: mat3.IDENTITY, leverM: ZERO, spread: mat3.diagonal([20, 10, 5]), scanRateHz: 10 }

it.each([
  ['still', [0, 0, 0, 0, 0, 0, 0]],
  ['rail', [0, 1, 1, 0, 0, 0, 1]],
  ['no-turning', [1, 1, 1, 0, 0, 0, 1]],
  ['one-axis', [1, 1, 1, 1, 1, 0, 1]],
  ['car', [0, 1, 1, 1, 1, 0, 1]],
  ['handheld', [1, 1, 1, 1, 1, 1, 1]],
] as const)('finds information on just the axes that %s motion reveals', (motion, expected) => {
  const rate = informationRate(simulate({ motion }).truth.poseAt, 4, rig)
  expect(rate.diag().map((value) => Number(value > 1e-3))).toEqual(expected)
})

it("knows that only turning tells the time offset from the accelerometer's lag", () => {
  const known = { value: 0, sigma: 1e-6 }
  const kept = (motion) => {
    const [unsure, sure] = [0.02, 1e-6].map((sigma) => {
      const radar = { dopplerScaleError: known, dopplerZeroMps: known }
      const flaws = { look: [1, 0, 0], top: [0, 0, 1], sensors: { radar, imu: { accelLagS: { sigma } } } }
      return informationRate(simulate({ motion }).truth.poseAt, 4, { ...rig, flaws }).get(6, 6)
    })
    return unsure / sure
  }
  expect(kept('no-turning')).toBeLessThan(0.01)
  expect(kept('handheld')).toBeGreaterThan(0.05)
})

it('turns with the IMU', () => {
  const R = exp([0.4, -1.1, 2])
  const path = idealPath('handheld', REPERTOIRES.handheld.manoeuvres[0]!)
  const leverM = [0.1, -0.2, 0.05] as const
  const spread = mat3.mul(mat3.mul(R, rig.spread), mat3.transpose(R))
  const block = Matrix.from1DArray(3, 3, [...R])
  const T = Matrix.eye(7).setSubMatrix(block, 0, 0).setSubMatrix(block, 3, 3)
  const expected = T.mmul(informationRate(path, 3, { ...rig, leverM })).mmul(T.transpose())
  const turned = informationRate(path, 3, { ...rig, frame: R, leverM: mat3.apply(R, leverM), spread })
  expect(Matrix.sub(turned, expected).norm() / expected.norm()).toBeLessThan(1e-6)
})

it('adds information as the textbook does, and keeps a given axis fixed', () => {
  const J = informationRate(simulate().truth.poseAt, 4, rig)
  const P = Matrix.diag([1, 2, 3, 4, 5, 6, 7]).mul(1e-4)
  expect(Matrix.sub(informed(P, J), inverse(inverse(P).add(J))).norm()).toBeLessThan(1e-12)
  expect(informed(P.set(5, 5, 0), J).get(5, 5)).toBe(0)
})
