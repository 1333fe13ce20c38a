import { inverse, Matrix } from 'ml-matrix'
import type { Finding } from '../../Finding.ts'
import { range } from '../../math/statistics.ts'
import { mountDifference, type Mount } from '../../Mount.ts'
import { amountInWords, axesInWords, listInWords, ROTATION } from '../axes.ts'
import { sumOf } from '../refinement/Evidence.ts'
import { givenSigmas, givenSubspace, withGiven } from '../refinement/priors.ts'
import type { Refinement } from '../refinement/refine.ts'
import { toleranceByAxis, tolerancesOf, type CalibrationSettings } from '../settings.ts'

/** The axes that the user's values stand for. An angle stands for the IMU axis that it fixes most. */
export function givenAxes(mount: Mount, { given }: CalibrationSettings): number[] {
  const fixed = givenSubspace(mount, given).diag()
  const angles = [given?.rollDeg, given?.pitchDeg, given?.yawDeg].filter(
    (angle) => angle !== undefined,
  ).length
  return [
    ...ROTATION.toSorted((a, b) => fixed[b]! - fixed[a]!).slice(0, angles),
    ...range(7).filter((i) => i >= 3 && fixed[i] === 1),
  ]
}

/** A given value is still checked wherever the data have something to say about it. */
export function findGivenConflict(
  { fit, solution }: Refinement,
  settings: CalibrationSettings,
  widen: (covariance: Matrix) => Matrix,
): Finding | null {
  const free = sumOf([solution.data, solution.prior])
  const covariance = inverse(free.information)
  const fixed = givenSubspace(fit.mount, settings.given)
  const toGiven = Matrix.columnVector(mountDifference(withGiven(fit.mount, settings.given), fit.mount))
  const misses = fixed.mmul(toGiven.sub(covariance.mmul(free.gradient))).to1DArray()
  const variances = fixed.mmul(widen(covariance)).mmul(fixed).diag()
  const [tolerances, sigmas] = [toleranceByAxis(tolerancesOf(settings)), givenSigmas(settings)]
  const wrong = range(7).filter(
    (i) => Math.abs(misses[i]!) > Math.max(tolerances[i]!, 3.5 * Math.sqrt(variances[i]! + sigmas[i]! ** 2)),
  )
  if (wrong.length === 0) return null
  const misfits = wrong.map((i) => `${axesInWords([i])} by ${amountInWords(i, misses[i]!)}`)
  const message =
    `The data contradict what was given: ${listInWords(misfits)}. Measure again from the IMU to the radar, ` +
    "along the IMU's axes, and check the sign; or leave that value out."
  return { code: 'given-conflict', severity: 'error', message }
}
