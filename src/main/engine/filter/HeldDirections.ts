import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { mountDifference, movedMount, type Mount } from '../../../shared/calibration/Mount.ts'

/** A sigma of a few micrometres, microradians or microseconds counts as none. */
const NO_VARIANCE = 1e-11

/** The directions, among the mount's seven axes, in which its starting covariance allows no change. */
export class HeldDirections {
  /** Orthonormal. */
  readonly directions: number[][]
  readonly #start: Mount

  constructor(start: Mount, covariance: ArrayLike<number>) {
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
      Matrix.from1DArray(7, 7, Array.from(covariance)),
      { assumeSymmetric: true },
    )
    this.directions = realEigenvalues.flatMap((value, i) =>
      value < NO_VARIANCE ? [eigenvectorMatrix.getColumn(i)] : [],
    )
    this.#start = start
  }

  /** Takes back whatever has moved along them. */
  restore(mount: Mount): Mount {
    let change = mountDifference(mount, this.#start)
    for (const direction of this.directions) {
      const along = direction.reduce((total, value, i) => total + value * change[i]!, 0)
      change = change.map((value, i) => value - along * direction[i]!)
    }
    return movedMount(this.#start, change)
  }
}
