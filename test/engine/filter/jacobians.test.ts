import { Matrix } from 'ml-matrix'
import { describe, it } from 'vitest'
import { CONVENTIONAL_ERROR } from '../../../src/main/engine/filter/conventionalError.ts'
import {
  dopplerMatrices,
  propagationMatrices,
  rangeMatrices,
  sphericalCovariance,
  sphericalJacobian,
  tangentBasis,
} from '../../../src/main/engine/filter/dense/matrices.ts'
import { EQUIVARIANT_ERROR } from '../../../src/main/engine/filter/equivariantError.ts'
import { sphericalNoise, varianceAlong } from '../../../src/main/engine/filter/pointNoise.ts'
import { freeFall, ImuStep, Propagation } from '../../../src/main/engine/filter/Propagation.ts'
import { errorOf, phiInverse } from '../../../src/main/engine/filter/symmetry.ts'
import {
  carryPoint,
  imuInput,
  radarAcceleration,
  radarPose,
  radarVelocity,
  step,
  type Input,
  type State,
} from '../../../src/main/engine/filter/system.ts'
import type { FilterNoise } from '../../../src/main/engine/filter/tracking.ts'
import * as blocks from '../../../src/main/engine/lie/blocks.ts'
import * as se23 from '../../../src/main/engine/lie/se23.ts'
import * as se3 from '../../../src/main/engine/lie/se3.ts'
import * as so3 from '../../../src/main/engine/lie/so3.ts'
import * as mat3 from '../../../src/main/engine/math/mat3.ts'
import { Random } from '../../../src/main/engine/math/Random.ts'
import * as vec3 from '../../../src/main/engine/math/vec3.ts'
import { at, type Vec3 } from '../../../src/main/engine/math/vec3.ts'
import { differentiate, expectClose } from '../../support/numerics.ts'
import { drawInput, drawState } from './draw.ts'

const TOLERANCE = 1e-7
const SEEDS = [1, 2, 3]

const perturb = (state: State, epsilon: number[]): State => EQUIVARIANT_ERROR.correct(state, epsilon)
const doppler = (state: State, point: Vec3, gyro: Vec3): number =>
  -vec3.dot(vec3.normalize(point), radarVelocity(state, gyro))

/** φ(p) ⊞ η */
function disturb(point: Vec3, [range, ...bearing]: readonly number[]): Vec3 {
  const rho = vec3.normalize(point)
  const turn = at(tangentBasis(rho).mmul(Matrix.columnVector(bearing)).to1DArray())
  return vec3.scale(mat3.apply(so3.exp(turn), rho), vec3.norm(point) + range!)
}

const plainError = (estimate: State, truth: State): number[] =>
  [
    so3.difference(truth.T.R, estimate.T.R),
    vec3.sub(truth.T.v, estimate.T.v),
    vec3.sub(truth.T.p, estimate.T.p),
    ...se23.addScaled(truth.b, estimate.b, -1),
    so3.difference(truth.L.R, estimate.L.R),
    vec3.sub(truth.L.p, estimate.L.p),
  ].flat()

describe.each(SEEDS)('the printed matrices (draw %i)', (seed) => {
  const random = new Random(seed)
  const [state, u, point, gyro] = [drawState(random), drawInput(random), random.normal3(3), random.normal3()]
  const X = phiInverse(state)

  it.each([0.005, 0.3])('A and B linearise a step of %f s', (dt) => {
    const { A, B } = propagationMatrices(X, u, dt)
    const next = phiInverse(step(state, u, dt))
    expectClose(
      A,
      differentiate(24, (e) => errorOf(next, step(perturb(state, e), u, dt))),
      TOLERANCE,
    )

    const less = (eta: number[]): Input => {
      const part = (v: Vec3, o: number) => vec3.sub(v, at(eta, o))
      return {
        w: [part(u.w[0], 0), part(u.w[1], 3), part(u.w[2], 6), 1 - eta[9]!],
        tau: [part(u.tau[0], 10), part(u.tau[1], 13), part(u.tau[2], 16)],
        mu: [part(u.mu[0], 19), part(u.mu[1], 22)],
      }
    }
    // The tenth input is the constant 1, which has no noise.
    const noisy = Array.from({ length: 25 }, (_, i) => i).filter((i) => i !== 9)
    const expected = differentiate(25, (eta) => errorOf(next, step(state, less(eta), dt)))
    expectClose(B.subMatrixColumn(noisy), expected.subMatrixColumn(noisy), TOLERANCE)
  })

  it('Cv and Dv linearise the Doppler measurement', () => {
    const { C, D } = dopplerMatrices(X, point, gyro)
    expectClose(
      C,
      differentiate(24, (e) => [doppler(perturb(state, e), point, gyro)]),
      TOLERANCE,
    )
    const residual = (zeta: number[]) => [
      zeta[6]! - doppler(state, disturb(point, at(zeta, 3)), vec3.add(gyro, at(zeta))),
    ]
    expectClose(D, differentiate(7, residual), TOLERANCE)
  })

  it('Cp and Dp linearise the range of a matched point', () => {
    const clone = radarPose(drawState(random))
    const { C, D } = rangeMatrices(X.F, clone, point)
    const range = (e: number[]) => [
      vec3.norm(
        carryPoint(radarPose(perturb(state, e)), se3.mul(se3.exp([at(e, 24), at(e, 27)]), clone), point),
      ),
    ]
    expectClose(C, differentiate(30, range), TOLERANCE)
    const now = carryPoint(X.F, clone, point)
    const residual = (zeta: number[]) => [
      vec3.norm(disturb(now, at(zeta))) - vec3.norm(carryPoint(X.F, clone, disturb(point, at(zeta, 3)))),
    ]
    expectClose(D, differentiate(6, residual), TOLERANCE)
  })

  it('the closed form of the point noise is J·R·Jᵀ', () => {
    const noise = { rangeM: 0.03, azimuthRad: 0.02, elevationRad: 0.09 } as FilterNoise
    const J = sphericalJacobian(point)
    const expected = J.mmul(sphericalCovariance(point, noise)).mmul(J.transpose())
    expectClose(
      vec3.UNIT_AXES.map((g) => sphericalNoise(noise)(point, g)),
      expected,
      1e-14,
    )
  })

  it('the time offset enters through the rate of change of the velocity', () => {
    const imu = { gyro, gyroRate: random.normal3(), accel: random.normal3(5) }
    const later = ([dt]: number[]) =>
      radarVelocity(step(state, imuInput(gyro, imu.accel), dt!), vec3.addScaled(gyro, imu.gyroRate, dt!))
    expectClose(radarAcceleration(state, imu), differentiate(1, later), TOLERANCE)
  })
})

it('tells azimuth noise from elevation noise, and is finite straight up', () => {
  const noise = sphericalNoise({ rangeM: 1, azimuthRad: 2, elevationRad: 3 } as FilterNoise)
  expectClose(
    vec3.UNIT_AXES.map((g) => varianceAlong(noise, [10, 0, 0], g)),
    [1, 20 ** 2, 30 ** 2],
    1e-12,
  )
  expectClose(
    vec3.UNIT_AXES.map((g) => varianceAlong(noise, [0, 0, 10], g)),
    [30 ** 2, 30 ** 2, 1],
    1e-12,
  )
})

describe.each([
  ['equivariant', EQUIVARIANT_ERROR],
  ['conventional', CONVENTIONAL_ERROR],
] as const)('the %s error model', (_, model) => {
  const random = new Random(4)
  const [state, gyro] = [drawState(random), random.normal3()]
  const moved = (e: number[]) => model.correct(state, e)
  /** With the identity wherever the blocks end. */
  const whole = (A: blocks.Blocks) => Matrix.eye(24).setSubMatrix(blocks.toRows(A), 0, 0)

  it('maps to plain coordinates and back', () => {
    expectClose(
      whole(model.toPlain(state)),
      differentiate(24, (e) => plainError(state, moved(e))),
      TOLERANCE,
    )
    expectClose(whole(blocks.mul(model.fromPlain(state), model.toPlain(state))), Matrix.eye(24), 1e-13)
  })

  it('linearises the velocity and the pose of the radar', () => {
    const velocity = differentiate(24, (e) => radarVelocity(moved(e), gyro))
    expectClose(blocks.toRows(model.velocityMatrix(state, gyro)), velocity, TOLERANCE)
    const pose = differentiate(24, (e) =>
      EQUIVARIANT_ERROR.poseError(radarPose(state), radarPose(moved(e))).flat(),
    )
    expectClose(blocks.toRows(model.radarPoseMatrix(state)), pose, TOLERANCE)
  })

  it('measures the error of a single pose as it corrects it', () => {
    const pose = radarPose(state)
    const corrected = (e: number[]) => model.correctPose(pose, [at(e), at(e, 3)])
    const error = [0.3, -1, 0.5, 2, 1, -3]
    expectClose(model.poseError(pose, corrected(error)), error, 1e-13)
    const twist = differentiate(6, (e) => EQUIVARIANT_ERROR.poseError(pose, corrected(e)).flat())
    expectClose(blocks.toRows(model.poseToTwist(pose)), twist, TOLERANCE)
    expectClose(
      blocks.toRows(blocks.mul(model.poseFromTwist(pose), model.poseToTwist(pose))),
      Matrix.eye(6),
      1e-13,
    )
  })

  it('linearises many steps gathered into one', () => {
    const steps = [0.004, 0.3, 0.02, 0.1].map((dt) => ({
      dt,
      gyro: random.normal3(2),
      accel: random.normal3(5),
    }))
    const run = (from: State) =>
      steps.reduce((xi, { dt, gyro, accel }) => step(xi, imuInput(gyro, accel), dt), from)
    const propagation = new Propagation()
    propagation.restart(state)
    for (const { dt, gyro, accel } of steps) {
      const one = new ImuStep()
      one.durationS = dt
      one.reading.set([...gyro, ...accel])
      propagation.add(one)
    }
    const after = run(state)
    expectClose(propagation.T, after.T, 1e-13)

    const gamma = freeFall(propagation.durationS)
    const A = model.stateMatrix({
      before: state,
      after,
      gamma,
      inputMatrix: blocks.mul(gamma, propagation.inputMatrix()),
    })
    expectClose(
      whole(model.toPlain(after)).mmul(whole(A)),
      differentiate(24, (e) => plainError(after, run(moved(e)))),
      TOLERANCE,
    )
  })
})
