import type { Matrix } from 'ml-matrix'
import type { Finding } from '../../../../shared/calibration/Finding.ts'
import { range } from '../../../../shared/math/statistics.ts'
import { carried, inverseOf } from '../../math/symmetric.ts'
import type { Block } from '../refinement/blocks/Block.ts'
import type { Evidence } from '../refinement/Evidence.ts'
import type { Refinement } from '../refinement/refine.ts'
import { doubtOf, givenOf, informationOf, priorOf } from '../refinement/solve.ts'
import type { Case, Check, View } from './Check.ts'
import {
  clocks,
  filter,
  largeRotation,
  lastingErrors,
  rivals,
  road,
  search,
  shortRun,
} from './checks/doubts.ts'
import { echoes } from './checks/echoes.ts'
import { imuFlaws, radarFlaws } from './checks/flaws.ts'
import { given } from './checks/given.ts'
import { misfit } from './checks/misfit.ts'
import { dopplerSign, orientation } from './checks/orientation.ts'
import { shift } from './checks/shift.ts'
import { fewTargets, flatRadar } from './checks/tilts.ts'
import { turnedScans } from './checks/turnedScans.ts'

/** Of several errors only the first is reported: it explains the later ones, which would only mislead. */
export const CHECKS: readonly Check[] = [
  turnedScans,
  shift,
  misfit,
  radarFlaws,
  imuFlaws,
  echoes,
  lastingErrors,
  shortRun,
  search,
  flatRadar,
  fewTargets,
  road,
  given,
  dopplerSign,
  filter,
  clocks,
  rivals,
  orientation,
  largeRotation,
]

const ANY_ANGLE_RAD = 1

export interface Judgement {
  view: View
  covariance: Matrix
  /** The variance of each axis, by its causes. */
  variances: Record<string, number[]>
  unobserved: number[]
  /** By the name of the check that made them. */
  findings: Map<string, Finding[]>
}

/** Step 4: checks the fit, and widens its covariance by every doubt that it does not allow for. */
export function judge(subject: Case, view: View, checks = CHECKS): Judgement {
  const { fit, solution } = subject.refinement
  const fitted = carried(view.map, solution.covariance)
  const shares = sharesOf(subject.refinement, view.map)
  const covariance = fitted.clone()
  const findings = new Map<string, Finding[]>()
  const variances: Judgement['variances'] = { ...shares }
  const add = (name: string, doubt: Matrix): void => {
    covariance.add(doubt)
    variances[name] = doubt.diag().map((variance, i) => variance + (variances[name]?.[i] ?? 0))
  }
  const isFlaw = (block: Block): boolean =>
    block === fit.path.flaws || fit.radars.some(({ flaws }) => block === flaws)
  add(
    'prior',
    doubtOf(
      solution,
      solution.graded.filter(({ block }) => !isFlaw(block)),
      view.map,
    ),
  )
  const prior = carried(
    view.map,
    inverseOf(informationOf(priorOf(fit.layout.size, solution.graded, 'cautious'))),
  )
  const isOpen = range(7).map((i) => covariance.get(i, i) > prior.get(i, i) / 4)
  for (const check of checks) {
    const outcome = check.run(subject, view, covariance)
    if (outcome.doubt) add(check.name, outcome.doubt)
    if (outcome.findings?.length) findings.set(check.name, outcome.findings)
  }
  // An angle may look known from close by, and still fit as well all the way round.
  const unobserved = range(7).filter((i) => isOpen[i] || (i < 3 && covariance.get(i, i) > ANY_ANGLE_RAD ** 2))
  return { view, covariance, variances, unobserved, findings }
}

/** P = P·(data + priors + given)·P, so each of those has its share of the fit's own variance. */
function sharesOf({ fit, solution, scatter }: Refinement, map: Matrix): Judgement['variances'] {
  const response = map.mmul(solution.covariance)
  const through = (evidence: Evidence): number[] =>
    carried(response, informationOf(evidence))
      .diag()
      .map((value) => Math.max(0, value))
  const ofPriors = (blocks: readonly Block[]): number[] =>
    through(
      priorOf(
        fit.layout.size,
        solution.graded.filter(({ block }) => blocks.includes(block)),
        'likely',
      ),
    )
  const ofData = through(solution.data)
  return {
    noise: ofData.map((variance) => variance / scatter),
    [lastingErrors.name]: ofData.map((variance) => variance - variance / scatter),
    [radarFlaws.name]: ofPriors(fit.radars.map(({ flaws }) => flaws)),
    [imuFlaws.name]: ofPriors([fit.path.flaws]),
    prior: ofPriors([...fit.radars.map(({ placed }) => placed), ...(fit.vehicle?.blocks ?? [])]),
    [given.name]: through(givenOf(fit)),
  }
}

/** The error that fails the run, if there is one. */
export const failureOf = ({ findings }: Judgement): Finding | undefined =>
  [...findings.values()].flat().find(({ severity }) => severity === 'error')
