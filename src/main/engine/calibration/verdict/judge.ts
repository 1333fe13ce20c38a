import { Matrix } from 'ml-matrix'
import type { Finding } from '../../Finding.ts'
import { range } from '../../math/statistics.ts'
import { mountDifference, type Mount } from '../../Mount.ts'
import { amountInWords, axesInWords } from '../axes.ts'
import { givenSubspace, priorSigmas } from '../refinement/priors.ts'
import type { Problem } from '../refinement/refine.ts'
import { toleranceByAxis, tolerancesOf } from '../settings.ts'
import { agreementOf } from './agreement.ts'
import { findGivenConflict } from './given.ts'
import { findMisfit } from './misfit.ts'
import type { Choice } from './rivals.ts'
import { judgeShifts } from './shifts.ts'
import {
  allowForLargeRotation,
  eitherWay,
  flatTiltCovariance,
  scaleVariances,
  sigmasFrom,
} from './uncertainty.ts'

export interface Judgement {
  covariance: Matrix
  unobserved: number[]
  findings: Finding[]
}

/** Step 4: checks the fit, and widens its covariance by every disagreement that it does not allow for. */
export function judge(problem: Problem, { refinement, rivals }: Choice, filterMount: Mount): Judgement {
  const { fit, solution, spurious } = refinement
  const { settings, radar } = problem
  const tolerances = toleranceByAxis(tolerancesOf(settings))
  const priors = priorSigmas(fit.mount, settings)
  const agreement = agreementOf(refinement, priors)
  const shifts = judgeShifts(fit, agreement, tolerances, radar.scale.stepMps)
  const flatTilt = radar.isFlat ? flatTiltCovariance(fit.mount) : Matrix.zeros(7, 7)
  const unobserved = range(7).filter((i) => sigmasFrom(solution.covariance)[i]! > priors[i]! / 2)

  // Noise in the gyro shortens a weakly excited lever arm, as noise in any regressor does.
  const lever = Matrix.columnVector([0, 0, 0, ...fit.mount.translationM, 0])
  const shortening = solution.covariance.mmul(solution.projection).mmul(spurious).mmul(lever)
  const doubts = [
    flatTilt,
    eitherWay(shortening.to1DArray()),
    ...rivals.map((r) => eitherWay(mountDifference(r, fit.mount))),
  ]
  const free = Matrix.eye(7).sub(givenSubspace(fit.mount, settings.given))
  const scatter = agreement.scatter.map((factor, i) => (unobserved.includes(i) ? 1 : factor))
  const covariance = scaleVariances(solution.covariance, scatter)
  for (const doubt of [shifts.doubt, ...doubts]) covariance.add(free.mmul(doubt).mmul(free))

  // Both saw the same data, so they should be closer to each other than to the truth.
  const apart = free.mmul(Matrix.columnVector(mountDifference(filterMount, fit.mount))).to1DArray()
  const excess = apart.map((d, i) =>
    Math.max(0, (Number.isFinite(d) ? d : priors[i]!) ** 2 / 4 - covariance.get(i, i)),
  )
  covariance.add(Matrix.diag(excess))
  const disputed = range(7).filter((i) => excess[i]! > 0 && !(Math.abs(apart[i]!) < tolerances[i]!))

  // The first of these explains the later ones, which would only mislead.
  const failure =
    shifts.findings[0] ??
    findMisfit(refinement, radar.scale.stepMps) ??
    findGivenConflict(refinement, settings, (data) => scaleVariances(data, scatter).add(flatTilt))
  const findings = failure ? [failure] : [...ambiguity(fit.mount, rivals), ...disagreement(disputed)]
  return { covariance: allowForLargeRotation(covariance), unobserved, findings }
}

function ambiguity(mount: Mount, rivals: readonly Mount[]): Finding[] {
  if (rivals.length === 0) return []
  const angleRad = Math.max(
    ...rivals.map((rival) => Math.hypot(...mountDifference(rival, mount).slice(0, 3))),
  )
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
