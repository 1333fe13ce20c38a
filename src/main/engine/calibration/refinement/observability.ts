import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix'
import { RATE_SPAN_S } from '../../inertial/ImuTrack.ts'
import { Random } from '../../math/Random.ts'
import { clamp, range } from '../../math/statistics.ts'
import { symmetric } from '../../math/symmetric.ts'
import * as vec3 from '../../math/vec3.ts'
import type { Vec3 } from '../../math/vec3.ts'
import { ACCEL_BIAS, GRAVITY, GYRO_BIAS, STATE_SIZE, VELOCITY } from './Chain.ts'
import { evidenceOf } from './Evidence.ts'
import type { Fit } from './Fit.ts'
import { ACCELERATION_SPAN_S, parameterColumns, type RadarMotion } from './motionModel.ts'
import type { ModelNoise } from './noiseModel.ts'

/** A direction counts as observed once the motion shows it this many times better than noise alone would. */
const MIN_EXCITATION = 5

/**
 * The information that a fit would claim if there were no motion at all. Its Jacobians are made of estimated
 * velocities and noisy rates, so noise looks like motion; here they are made of nothing but those errors.
 */
export function spuriousInformation(fit: Fit, noise: ModelNoise): Matrix {
  fit.weigh(noise)
  const random = new Random(1)
  const draws = clamp(Math.round(1500 / fit.knots.length), 1, 6)
  const { frameGyroDensity, accelDensity } = fit.imu.noise
  const white = (density: Vec3, spanS: number): Vec3 =>
    vec3.at(density.map((d) => random.normal(d / Math.sqrt(spanS))))
  const leverM = fit.mount.translationM

  const informations = range(draws).map(() => {
    const errors = fit.chain.drawStateErrors(random)
    const motions = fit.knots.map((_, k): RadarMotion => {
      const error = (part: number): Vec3 => vec3.at(errors, STATE_SIZE * k + part)
      const rateRadS = vec3.sub(white(frameGyroDensity, RATE_SPAN_S), error(GYRO_BIAS))
      const spinUp = vec3.scale(white(frameGyroDensity, RATE_SPAN_S), Math.SQRT2 / ACCELERATION_SPAN_S)
      const force = vec3.add(
        white(accelDensity, ACCELERATION_SPAN_S),
        vec3.sub(error(GRAVITY), error(ACCEL_BIAS)),
      )
      const turning = vec3.add(vec3.cross(fit.states[k]!.v, rateRadS), vec3.cross(spinUp, leverM))
      return {
        velocityMps: vec3.add(error(VELOCITY), vec3.cross(rateRadS, leverM)),
        rateRadS,
        changeMps2: vec3.add(force, turning),
      }
    })
    const columns = parameterColumns(motions).slice(0, 7)
    const innovations = columns.map((column) => fit.chain.innovations(column))
    return evidenceOf({ residual: innovations[0]!, columns: innovations }).information
  })
  return informations.reduce((a, b) => a.add(b)).div(draws)
}

export interface Observability {
  /** Carries evidence onto the observed directions alone. */
  projection: Matrix
  /** What remains of the information once the share that noise explains is taken off. */
  trusted: Matrix
}

/** Solves information·v = λ·spurious·v: λ is a direction's excitation in units of the noise. */
export function observabilityOf(
  information: Matrix,
  spurious: Matrix,
  priorSigmas: readonly number[],
): Observability {
  // Information far below the prior's counts as none, which also keeps the factor well conditioned.
  const floor = Matrix.diag(priorSigmas.map((sigma) => 0.05 / sigma ** 2))
  const root = new CholeskyDecomposition(symmetric(Matrix.add(spurious, floor))).lowerTriangularMatrix
  const whiten = inverse(root)
  const modes = new EigenvalueDecomposition(symmetric(whiten.mmul(information).mmul(whiten.transpose())))
  const basis = root.mmul(modes.eigenvectorMatrix)
  const weighted = (weight: (excitation: number) => number): Matrix =>
    basis.mmul(
      Matrix.diag(modes.realEigenvalues.map((value) => (value > MIN_EXCITATION ? weight(value) : 0))),
    )
  return {
    projection: weighted(() => 1)
      .mmul(modes.eigenvectorMatrix.transpose())
      .mmul(whiten),
    // The gradient scatters with all of λ, while only λ − 1 pulls toward the truth.
    trusted: weighted((value) => (value - 1) ** 2 / value).mmul(basis.transpose()),
  }
}
