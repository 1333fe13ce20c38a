import { Matrix, solve } from 'ml-matrix'
import * as vec3 from '../../../../shared/math/vec3.ts'
import type { DopplerScan } from '../DopplerScan.ts'
import { EQUIVARIANT_ERROR } from '../equivariantError.ts'
import { CORE_SIZE, OFFSET_INDEX } from '../ErrorModel.ts'
import { Filter, type Prediction, type VelocityPrediction } from '../Filter.ts'
import type { MatchedRanges } from '../MatchedRanges.ts'
import type { ImuStep } from '../Propagation.ts'
import { lift, mul, ORIGIN, phi, phiInverse } from '../symmetry.ts'
import { imuInput } from '../system.ts'
import type { FilterNoise, FilterStart } from '../tracking.ts'
import { VARIANTS, type Variant } from '../variants.ts'
import { dopplerMatrices, propagationMatrices, rangeMatrices, sphericalCovariance } from './matrices.ts'

/** The paper has no time offset, so that one column is taken from the fast path. */
const byOffset = ({ rows }: Prediction, rho: vec3.Vec3): number =>
  -vec3.dot(rho, vec3.at(rows.map((row) => row[OFFSET_INDEX]!)))

/** The paper's algorithm line by line, with no use of structure: the reference for tests and benchmarks. */
class DenseEqf extends Filter {
  constructor(start: FilterStart, noise: FilterNoise) {
    super(start, noise, EQUIVARIANT_ERROR)
  }

  override propagate({ reading, noise, durationS: dt }: ImuStep): void {
    const X = phiInverse(this.state)
    const u = imuInput(vec3.at(reading), vec3.at(reading, 3))
    const core = propagationMatrices(X, u, dt)
    const { size } = this.covariance
    const A = Matrix.eye(size).setSubMatrix(core.A, 0, 0)
    const B = Matrix.zeros(size, 25).setSubMatrix(core.B, 0, 0)
    const none = (count: number): number[] => new Array<number>(count).fill(0)
    const Q = Matrix.diag([...noise.subarray(0, 6), ...none(4), ...noise.subarray(6), ...none(9)])

    this.#sigma = A.mmul(this.#sigma).mmul(A.transpose()).add(B.mmul(Q).mmul(B.transpose()).div(dt))
    this.state = phi(mul(X, lift(this.state, u, dt)), ORIGIN)
  }

  override updateDoppler(predicted: VelocityPrediction, scan: DopplerScan, chosen: readonly number[]): void {
    const X = phiInverse(this.state)
    const { imu, mean: velocity } = predicted
    const C = Matrix.zeros(chosen.length, this.covariance.size)
    const own = Matrix.zeros(chosen.length, chosen.length)
    // The gyro's noise and the scan's common error are the same for every row.
    const shared = Matrix.zeros(chosen.length, 6)
    chosen.forEach((index, i) => {
      const point = scan.point(index)
      const rho = vec3.normalize(point)
      const { C: Cv, D } = dopplerMatrices(X, point, imu.gyro)
      C.setSubMatrix(Cv, i, 0).set(i, OFFSET_INDEX, byOffset(predicted, rho))
      const R = Matrix.zeros(7, 7)
        .setSubMatrix(sphericalCovariance(point, this.noise), 3, 3)
        .set(6, 6, this.noise.dopplerMps ** 2)
      own.set(i, i, D.mmul(R).mmul(D.transpose()).get(0, 0))
      shared.setRow(i, [
        ...vec3.scale(vec3.at(D.getRow(0)), Math.sqrt(imu.gyroVariance)),
        ...vec3.scale(rho, this.noise.scanVelocityMps),
      ])
    })
    const residuals = chosen.map((index) => scan.residual(index, velocity))
    this.#update(C, own.add(shared.mmul(shared.transpose())), residuals)
  }

  override updateRanges(predicted: Prediction, ranges: MatchedRanges, chosen: readonly number[]): void {
    const C = Matrix.zeros(chosen.length, this.covariance.size)
    const variances = chosen.map((index, i) => {
      const [past, present] = ranges.pairs[index]!
      const { C: Cp, D } = rangeMatrices(ranges.now, this.clones[0]!, past)
      C.setSubMatrix(Cp.subMatrix(0, 0, 0, 23), i, 0)
        .setSubMatrix(Cp.subMatrix(0, 0, 24, 29), i, CORE_SIZE)
        .set(i, OFFSET_INDEX, byOffset(predicted, vec3.at(ranges.rows, 4 * index)))
      const R = Matrix.zeros(6, 6)
        .setSubMatrix(sphericalCovariance(present, this.noise), 0, 0)
        .setSubMatrix(sphericalCovariance(past, this.noise), 3, 3)
      return D.mmul(R).mmul(D.transpose()).get(0, 0)
    })
    this.#update(
      C,
      Matrix.diag(variances),
      chosen.map((index) => ranges.residual(index, predicted.mean)),
    )
  }

  #update(C: Matrix, DRD: Matrix, residuals: number[]): void {
    const sigma = this.#sigma
    const CSigma = C.mmul(sigma)
    const K = solve(CSigma.mmul(C.transpose()).add(DRD), CSigma).transpose()
    this.#sigma = Matrix.eye(sigma.rows).sub(K.mmul(C)).mmul(sigma)
    this.correct(K.mmul(Matrix.columnVector(residuals)).to1DArray())
  }

  get #sigma(): Matrix {
    const { size, values } = this.covariance
    return Matrix.from1DArray(size, size, values.subarray(0, size * size))
  }

  set #sigma(sigma: Matrix) {
    this.covariance.values.set(Matrix.add(sigma, sigma.transpose()).div(2).to1DArray())
  }
}

export const DENSE_EQF: Variant = {
  ...VARIANTS.eqf,
  label: 'dense EqF',
  filter: (start, noise) => new DenseEqf(start, noise),
}
