import * as mat3 from '../../../shared/math/mat3.ts'
import type { Mat3 } from '../../../shared/math/mat3.ts'
import * as so3 from '../../../shared/math/so3.ts'
import { degrees } from '../../../shared/math/units.ts'
import * as vec3 from '../../../shared/math/vec3.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import type { FilterStart } from '../filter/tracking.ts'

export type Convergence = 'converged' | 'partial' | 'fail'

/** The paper's bound. */
export const CONVERGED_DEG = 5
/** The paper asks for "a clear decreasing trend"; here, that a third of the error has gone. */
const PARTIAL_SHARE = 2 / 3
/** The error must stay down over this share of the run, at its end. */
const TAIL_SHARE = 0.1

/** The paper's e∠. */
export const angleErrorDeg = (estimate: Mat3, reference: Mat3): number =>
  degrees(vec3.norm(so3.difference(estimate, reference)))

/** Takes the mount's angle error through a run, the start first. */
export function classify(errorsDeg: readonly number[]): Convergence {
  const tail = errorsDeg.slice(-Math.ceil(TAIL_SHARE * errorsDeg.length))
  if (tail.every((error) => error < CONVERGED_DEG)) return 'converged'
  return tail.every((error) => error < PARTIAL_SHARE * errorsDeg[0]!) ? 'partial' : 'fail'
}

/** The start with its mount turned about the IMU's axes, and that much more uncertain about each. */
export function misaligned(
  start: FilterStart,
  turnRad: Vec3,
  sigmaRad = vec3.norm(turnRad) / 2,
): FilterStart {
  const mountCovariance = Float64Array.from(start.mountCovariance)
  for (let i = 0; i < 3; i++) mountCovariance[8 * i]! += sigmaRad ** 2
  const rotation = mat3.mul(so3.exp(turnRad), start.mount.rotation)
  return { ...start, mount: { ...start.mount, rotation }, mountCovariance }
}
