import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix'
import * as so3 from '../../lie/so3.ts'
import * as mat3 from '../../math/mat3.ts'
import { range, sum } from '../../math/statistics.ts'
import { symmetric } from '../../math/symmetric.ts'
import * as vec3 from '../../math/vec3.ts'
import { GRAVITY, STATE_SIZE, VELOCITY } from './Chain.ts'
import { evidenceOf } from './Evidence.ts'
import type { Fit } from './Fit.ts'
import { PARAMETER_COUNT, propagate } from './motionModel.ts'
import type { Refinement } from './refine.ts'
import { DOPPLER_SCALE_SIGMA } from './solve.ts'

/** Scale and cross-axis errors of IMUs, from factory-calibrated to raw chips, and how common each is taken to be. */
const GRADES = [
  { sigma: 0.0003, share: 0.6 },
  { sigma: 0.003, share: 0.25 },
  { sigma: 0.01, share: 0.12 },
  { sigma: 0.03, share: 0.03 },
]

export interface ImuScaleEffect {
  /** To add to the seven axes, and to their covariance. */
  correction: number[]
  doubt: Matrix
  /** The residual's innovations with the errors taken out. */
  residual: Float64Array
  /** The likeliest size of the errors. */
  sigma: number
}

/**
 * An uncalibrated IMU reads (I + E)·truth, and 1 % of gravity is enough to move the lever arm by 2 cm. The 18
 * entries of E are solved for in one linear step, averaged over the grades by how well each explains the data.
 * A good IMU so loses next to nothing. `scatter` is how much noisier the data are than the fit assumes.
 */
export function imuScaleEffect({ fit, innovations, solution }: Refinement, scatter: number): ImuScaleEffect {
  const columns = scaleColumns(fit)
  const all = evidenceOf({ residual: innovations.residual, columns: [...innovations.columns, ...columns] })
  const [own, errors] = [range(PARAMETER_COUNT), columns.map((_, i) => PARAMETER_COUNT + i)]
  const cross = all.information.selection(own, errors)
  const prior = Matrix.diag([...solution.prior.information.diag(), DOPPLER_SCALE_SIGMA ** -2])
  const absorbed = cross.transpose().mmul(inverse(all.information.selection(own, own).add(prior)))
  const information = all.information.selection(errors, errors).sub(absorbed.mmul(cross))
  const gradient = all.gradient.selection(errors, [0]).sub(absorbed.mmul(all.gradient.selection(own, [0])))

  const { realEigenvalues, eigenvectorMatrix: modes } = new EigenvalueDecomposition(
    symmetric(information.div(scatter)),
  )
  const scores = modes.transpose().mmul(gradient).div(scatter).to1DArray()
  const graded = GRADES.map(({ sigma, share }) => {
    const variances = realEigenvalues.map((value) => 1 / (Math.max(value, 0) + sigma ** -2))
    const logWeight =
      Math.log(share) + sum(variances.map((v, i) => v * scores[i]! ** 2 + Math.log(v / sigma ** 2))) / 2
    return { sigma, variances, logWeight, mean: Matrix.columnVector(variances.map((v, i) => v * scores[i]!)) }
  })
  const best = graded.reduce((a, b) => (b.logWeight > a.logWeight ? b : a))
  const weights = graded.map(({ logWeight }) => Math.exp(logWeight - best.logWeight))
  const average = (term: (grade: typeof best) => Matrix): Matrix =>
    graded.map((grade, i) => Matrix.mul(term(grade), weights[i]! / sum(weights))).reduce((a, b) => a.add(b))
  const mean = average((grade) => grade.mean)
  const spread = average((grade) => {
    const off = Matrix.sub(grade.mean, mean)
    return off.mmul(off.transpose()).add(Matrix.diag(grade.variances))
  })

  const sensitivity = solution.covariance.mmul(solution.toObserved).mmul(cross).mmul(modes).neg()
  const residual = innovations.residual.slice()
  modes
    .mmul(mean)
    .to1DArray()
    .forEach((error, j) => {
      for (let i = 0; i < residual.length; i++) residual[i]! -= error * columns[j]![i]!
    })
  return {
    correction: sensitivity.mmul(mean).to1DArray(),
    doubt: sensitivity.mmul(spread).mmul(sensitivity.transpose()),
    residual,
    sigma: best.sigma,
  }
}

/** An error of scale acts as a bias that varies with the reading. */
function scaleColumns(fit: Fit): Float64Array[] {
  const count = fit.knots.length
  const links = fit.steps.slice(1).map((step, k) => ({
    ...propagate(fit.states[k]!, step),
    rateRadS: vec3.scale(so3.log(step.turn), 1 / Math.max(step.durationS, 1e-6)),
    forceMps2: vec3.scale(vec3.add(fit.steps[k]!.forceMps2, step.forceMps2), 0.5),
  }))
  const [y, d] = [new Float64Array(3 * count), new Float64Array(STATE_SIZE * count)]
  return range(18).map((entry) => {
    const [isGyro, i, j] = [entry < 9, Math.floor(entry / 3) % 3, entry % 3]
    const byLever = mat3.column(fit.chain.byGyroBias, i)
    links.forEach((link, before) => {
      const k = before + 1
      for (let a = 0; a < 3; a++) {
        const o = 3 * a + i
        const byReading = isGyro
          ? link.vByGyroBias[o]! * link.rateRadS[j]!
          : link.vByAccelBias[o]! * link.forceMps2[j]!
        d[STATE_SIZE * k + VELOCITY + a] = -byReading
        d[STATE_SIZE * k + GRAVITY + a] = isGyro ? -link.gByGyroBias[o]! * link.rateRadS[j]! : 0
        y[3 * k + a] = isGyro ? byLever[a]! * fit.motions[k]!.rateRadS[j]! : 0
      }
    })
    return fit.chain.innovations(y, d)
  })
}
