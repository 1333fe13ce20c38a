import { mountOf, sigmasOf, statusesOf } from '../../src/main/engine/calibration/estimate.ts'
import { toleranceByAxis } from '../../src/main/engine/calibration/settings.ts'
import { mountDifference } from '../../src/main/engine/Mount.ts'

/** A result held against the true mount, each list in the order of `AXES`. */
export function score(result, truth) {
  const errors = mountDifference(truth, mountOf(result))
  const [sigmas, statuses, tolerances] = [
    sigmasOf(result),
    statusesOf(result),
    toleranceByAxis(result.tolerances),
  ]
  return {
    errors,
    statuses,
    angleDeg: (Math.hypot(...errors.slice(0, 3)) * 180) / Math.PI,
    distanceM: Math.hypot(...errors.slice(3, 6)),
    delayS: Math.abs(errors[6]),
    inSigmas: errors.map((error, i) => Math.abs(error) / sigmas[i]),
    /** Axes called converged that are outside their tolerance. */
    wrong: errors.filter((error, i) => statuses[i] === 'converged' && Math.abs(error) > tolerances[i]).length,
    codes: result.findings.map(({ code }) => code),
  }
}
