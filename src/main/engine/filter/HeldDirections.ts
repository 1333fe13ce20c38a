import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import * as so3 from '../lie/so3.ts'
import * as mat3 from '../math/mat3.ts'
import * as vec3 from '../math/vec3.ts'
import type { Mount } from '../Mount.ts'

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
    const start = this.#start
    let change = [
      ...so3.difference(mount.rotation, start.rotation),
      ...vec3.sub(mount.translationM, start.translationM),
      mount.timeOffsetS - start.timeOffsetS,
    ]
    for (const direction of this.directions) {
      const along = direction.reduce((total, value, i) => total + value * change[i]!, 0)
      change = change.map((value, i) => value - along * direction[i]!)
    }
    return {
      rotation: mat3.mul(so3.exp(vec3.at(change)), start.rotation),
      translationM: vec3.add(start.translationM, vec3.at(change, 3)),
      timeOffsetS: start.timeOffsetS + change[6]!,
    }
  }
}
