import { inverse, Matrix } from 'ml-matrix'
import type { Finding } from '../../Finding.ts'
import { range } from '../../math/statistics.ts'
import { mountDifference } from '../../Mount.ts'
import { amountInWords, axesInWords, listInWords } from '../axes.ts'
import { givenSigmas, givenSubspace, withGiven } from '../given.ts'
import { sumOf } from '../refinement/Evidence.ts'
import type { Refinement } from '../refinement/refine.ts'
import { toleranceByAxis, tolerancesOf, type CalibrationSettings } from '../settings.ts'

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
  const misses = toGiven.sub(fixed.mmul(covariance).mmul(free.gradient)).to1DArray()
  const variances = fixed.mmul(widen(covariance)).mmul(fixed).diag()
  const [tolerances, sigmas] = [toleranceByAxis(tolerancesOf(settings)), givenSigmas(settings)]
  const wrong = range(7).filter(
    (i) => Math.abs(misses[i]!) > Math.max(tolerances[i]!, 3.5 * Math.sqrt(variances[i]! + sigmas[i]! ** 2)),
  )
  if (wrong.length === 0) return null
  const misfits = wrong.map((i) => `${axesInWords([i])} by ${amountInWords(i, misses[i]!)}`)
  return conflict(listInWords(misfits))
}

/** The given values have picked one of two mounts that Doppler cannot tell apart, and the scene shows the other. */
export const givenAgainstScene = (angleRad: number): Finding =>
  conflict(
    `the targets sweep past as for a radar turned by ${amountInWords(0, angleRad)}, as when it or the IMU is upside down`,
  )

function conflict(what: string): Finding {
  const message =
    `The data contradict what was given: ${what}. Measure again from the IMU to the radar, ` +
    "along the IMU's axes, and check the sign; or leave that value out."
  return { code: 'given-conflict', severity: 'error', message }
}
