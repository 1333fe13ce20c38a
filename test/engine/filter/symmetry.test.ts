import * as fc from 'fast-check'
import { describe, it } from 'vitest'
import { inverse, lift, mul, ORIGIN, phi, phiInverse, psi } from '../../../src/main/engine/filter/symmetry.ts'
import { GRAVITY, imuInput, step } from '../../../src/main/engine/filter/system.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import * as vec3 from '../../../src/main/engine/math/vec3.ts'
import { differentiate, expectClose } from '../../support/numerics.ts'
import { drawInput, drawState, drawSymmetry } from './draw.ts'

const draw = (random: Random) => ({
  X: drawSymmetry(random),
  Y: drawSymmetry(random),
  xi: drawState(random),
  u: drawInput(random),
})

const holds = (
  name: string,
  law: (drawn: ReturnType<typeof draw>, dt: number) => [unknown, unknown],
  tolerance = 1e-11,
) =>
  it(name, () =>
    fc.assert(
      fc.property(fc.nat(), fc.double({ min: 0, max: 0.5, noNaN: true }), (seed, dt) =>
        expectClose(...law(draw(new Random(seed)), dt), tolerance),
      ),
      { seed: 1 },
    ),
  )

describe('the symmetry', () => {
  holds('acts on states from the right', ({ X, Y, xi }) => [phi(Y, phi(X, xi)), phi(mul(X, Y), xi)])
  holds('acts on inputs from the right', ({ X, Y, u }) => [psi(Y, psi(X, u)), psi(mul(X, Y), u)])
  holds('reaches every state from the origin', ({ xi }) => [phi(phiInverse(xi), ORIGIN), xi])
  holds('acts freely', ({ X }) => [phiInverse(phi(X, ORIGIN)), X])
  holds('has a lift that reproduces the system', ({ xi, u }, dt) => [
    phi(lift(xi, u, dt), xi),
    step(xi, u, dt),
  ])
  holds('leaves the system equivariant', ({ X, xi, u }, dt) => [
    step(phi(X, xi), psi(X, u), dt),
    phi(X, step(xi, u, dt)),
  ])
  holds('leaves the lift equivariant', ({ X, xi, u }, dt) => [
    lift(phi(X, xi), psi(X, u), dt),
    mul(inverse(X), mul(lift(xi, u, dt), X)),
  ])
})

describe('the discrete step', () => {
  holds(
    'solves the equations of inertial navigation',
    ({ xi, u }, dt) => {
      const [gyro, accel] = u.w
      const after = (time: number) =>
        step({ ...xi, b: [xi.b[0], xi.b[1], vec3.ZERO] }, imuInput(gyro, accel), time).T
      const { R, v } = after(dt)
      const rates = differentiate(1, ([h]) => {
        const T = after(dt + h!)
        return [...T.R, ...T.v, ...T.p]
      })
      return [
        rates,
        [
          mat3.mul(R, mat3.skew(vec3.sub(gyro, xi.b[0]))),
          vec3.add(mat3.apply(R, vec3.sub(accel, xi.b[1])), GRAVITY),
          v,
        ],
      ]
    },
    1e-7,
  )
})
