import { expect, test } from 'vitest'
import * as so3 from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import {
  fromQuaternion,
  fromRollPitchYaw,
  randomRotation,
  toQuaternion,
  toRollPitchYaw,
} from '../../../src/main/engine/math/rotation.ts'
import { mean, quantile, range, rms, robustSigma } from '../../../src/main/engine/math/statistics.ts'
import { expectClose } from '../../support/numerics.ts'

const random = new Random(1)
const rotations = [
  mat3.IDENTITY,
  ...range(3).map((i) => mat3.diagonal(range(3).map((j) => (i === j ? 1 : -1)))),
  ...[1, -1].flatMap((sign) =>
    [0, 1e-12, 1e-7].map((off) => fromRollPitchYaw([0.4, sign * (Math.PI / 2 - off), -2])),
  ),
  ...range(200).map(() => randomRotation(random)),
]

test("quaternions are Hamilton's, in the order x, y, z, w", () => {
  expectClose(mat3.apply(fromQuaternion([0, 0, Math.SQRT1_2, Math.SQRT1_2]), [1, 0, 0]), [0, 1, 0], 1e-15)
})

test('roll, pitch and yaw compose as Rz·Ry·Rx', () => {
  const composed = mat3.mul(so3.exp([0, 0, 2.1]), mat3.mul(so3.exp([0, -0.7, 0]), so3.exp([0.3, 0, 0])))
  expectClose(fromRollPitchYaw([0.3, -0.7, 2.1]), composed, 1e-14)
})

test('every form gives the rotation back, at half turns and at the poles too', () => {
  for (const R of rotations) {
    expectClose(fromQuaternion(toQuaternion(R)), R, 1e-14)
    expectClose(fromRollPitchYaw(toRollPitchYaw(R)), R, 1e-8)
  }
})

test('the 3×3 inverse and Cholesky factor undo their products', () => {
  for (const R of rotations) {
    const positive = mat3.sandwich(R, mat3.diagonal([0.01, 2, 30]))
    expectClose(mat3.mul(positive, mat3.inverse(positive)), mat3.IDENTITY, 1e-9)
    expectClose(mat3.sandwich(mat3.cholesky(positive), mat3.IDENTITY), positive, 1e-12)
  }
})

test('random numbers repeat with their seed and have a normal distribution', () => {
  const draw = (seed) => ((source) => range(20_000).map(() => source.normal(2)))(new Random(seed))
  const [values, others] = [draw(5), draw(6)]
  expect(values).toEqual(draw(5))
  expect(Math.abs(mean(values.map((value, i) => value * others[i])))).toBeLessThan(0.1)
  expectClose(
    [mean(values), rms(values), robustSigma(values), quantile(values, 0.975)],
    [0, 2, 2, 3.92],
    0.08,
  )
})
