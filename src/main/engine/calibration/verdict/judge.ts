import { Matrix } from 'ml-matrix'
import type { Finding } from '../../Finding.ts'
import { mean, range } from '../../math/statistics.ts'
import { mountDifference, movedMount, type Mount } from '../../Mount.ts'
import { amountInWords, axesInWords } from '../axes.ts'
import { givenSubspace, isAnyGiven, withGiven } from '../given.ts'
import { imuScaleEffect } from '../refinement/imuScale.ts'
import { priorSigmas } from '../refinement/priors.ts'
import type { Problem } from '../refinement/refine.ts'
import { toleranceByAxis, tolerancesOf } from '../settings.ts'
import { agreementOf, scatterOfParts } from './agreement.ts'
import { findGivenConflict, givenAgainstScene } from './givenConflict.ts'
import { findMisfit } from './misfit.ts'
import type { CheckedChoice } from './rivals.ts'
import { judgeShifts } from './shifts.ts'
import {
  allowForLargeRotation,
  eitherWay,
  flatTiltCovariance,
  guardBand,
  scaleVariances,
  sigmasFrom,
} from './uncertainty.ts'

export interface Judgement {
  mount: Mount
  covariance: Matrix
  unobserved: number[]
  findings: Finding[]
}

const MIN_MOTION_TO_FAIL_S = 4

/**
 * Step 4: checks the fit, and widens its covariance by every disagreement that it does not allow for.
 * Null for a poor fit to so little motion that it says nothing, either for or against the mount.
 */
export function judge(
  problem: Problem,
  { refinement, rivals, overruledRad }: CheckedChoice,
  filterMount: Mount,
  clockDoubtS: number,
): Judgement | null {
  const { fit, solution, spurious } = refinement
  const { settings, radar } = problem
  const tolerances = toleranceByAxis(tolerancesOf(settings))
  const priors = priorSigmas(fit.mount, settings)
  const imuScale = imuScaleEffect(refinement, mean(scatterOfParts(refinement)))
  const agreement = agreementOf({
    ...refinement,
    innovations: { ...refinement.innovations, residual: imuScale.residual },
  })
  const shifts = judgeShifts(fit, agreement, tolerances, radar.scale.stepMps)
  const flatTilt = radar.isFlat ? flatTiltCovariance(fit.mount) : Matrix.zeros(7, 7)
  const sigmas = sigmasFrom(solution.covariance)
  const unobserved = range(7).filter((i) => sigmas[i]! > priors[i]! / 2)

  // Noise in the gyro shortens a weakly excited lever arm, as noise in any regressor does.
  const lever = Matrix.columnVector([0, 0, 0, ...fit.mount.translationM, 0])
  const shortening = solution.covariance.mmul(solution.projection).mmul(spurious).mmul(lever)
  const doubts = [shifts.doubt, imuScale.doubt, flatTilt, eitherWay(shortening.to1DArray())]
  const free = Matrix.eye(7).sub(givenSubspace(fit.mount, settings.given))
  const guard = guardBand(solution.covariance, agreement.livelyS)
  const scatter = range(7).map((i) =>
    unobserved.includes(i) || free.get(i, i) < 0.5 ? 1 : agreement.scatter[i]! * guard[i]!,
  )
  const covariance = scaleVariances(solution.covariance, scatter)
  for (const doubt of doubts) covariance.add(free.mmul(doubt).mmul(free))
  // A rival that agrees with the user's values is not excluded by them, even along the axes they fix.
  const isUncovered = (difference: number[]): boolean =>
    difference.some((d, i) => d * d > 4 * covariance.get(i, i))
  const distinct = rivals
    .map((rival) => mountDifference(withGiven(rival, settings.given), withGiven(fit.mount, settings.given)))
    .filter(isUncovered)
  for (const difference of distinct) if (isUncovered(difference)) covariance.add(eitherWay(difference))

  // Both saw the same data, so they should be closer to each other than to the truth.
  const apart = free.mmul(Matrix.columnVector(mountDifference(filterMount, fit.mount))).to1DArray()
  const excess = apart.map((d, i) =>
    Math.max(0, (Number.isFinite(d) ? d : priors[i]!) ** 2 / 4 - covariance.get(i, i)),
  )
  covariance.add(Matrix.diag(excess))
  const disputed = range(7).filter((i) => excess[i]! > 0 && !(Math.abs(apart[i]!) < tolerances[i]!))

  const misfit = findMisfit(refinement, radar.scale.stepMps, isAnyGiven(settings))
  if (misfit && problem.imu.movingS < MIN_MOTION_TO_FAIL_S) return null
  // The first of these explains the later ones, which would only mislead.
  const failure =
    shifts.findings.find(({ severity }) => severity === 'error') ??
    misfit ??
    findGivenConflict(refinement, settings, (data) => scaleVariances(data, scatter).add(flatTilt)) ??
    (overruledRad === null ? null : givenAgainstScene(overruledRad))
  const findings = failure
    ? [failure]
    : [
        ...shifts.findings,
        ...uncalibratedImu(unobserved.length > 0 ? 0 : imuScale.sigma),
        ...ambiguity(distinct),
        ...disagreement(disputed),
      ]
  const mount = movedMount(fit.mount, imuScale.correction)
  // The result takes the user's values even where the data know a little better; two sigmas must reach back.
  covariance.add(Matrix.diag(mountDifference(withGiven(mount, settings.given), mount).map((d) => d ** 2 / 4)))
  // Clocks that are far apart may match as well at another offset.
  covariance.add(eitherWay([0, 0, 0, 0, 0, 0, clockDoubtS]))
  return { mount, covariance: allowForLargeRotation(covariance, mount), unobserved, findings }
}

function ambiguity(differences: readonly number[][]): Finding[] {
  const angleRad = Math.max(0, ...differences.map((difference) => Math.hypot(...difference.slice(0, 3))))
  if (angleRad < Math.PI / 4) return []
  const message =
    `Another mount, ${amountInWords(0, angleRad)} away, fits this motion just as well: on level ground, for one, ` +
    "an upright radar cannot be told from an upside-down one. Give a rough guess or the radar's roll, or add " +
    'motion up and down.'
  return [{ code: 'ambiguous-mount', severity: 'warning', message }]
}

function disagreement(axes: readonly number[]): Finding[] {
  if (axes.length === 0) return []
  const message =
    `The filter and the refinement disagree on ${axesInWords(axes)}, so its sigma was widened. ` +
    'Record for longer, with brisker motion and more static targets in view.'
  return [{ code: 'estimates-disagree', severity: 'warning', message }]
}

function uncalibratedImu(sigma: number): Finding[] {
  if (sigma < 0.01) return []
  const message =
    `The IMU's scale or axes seem off by about ${(100 * sigma).toFixed(0)} %. The result allows for that, but ` +
    'calibrating the IMU first will make it more exact, and your odometry too.'
  return [{ code: 'imu-scale', severity: 'info', message }]
}
