import { amountInWords, axesInWords, listInWords } from '../../../shared/calibration/axes.ts'
import { changeBetween, mountOf, sigmasOf, statusesOf } from '../../../shared/calibration/estimate.ts'
import { mountDifference } from '../../../shared/calibration/Mount.ts'
import type { CalibrationResult, MountEstimate } from '../../../shared/calibration/result.ts'
import { DEFAULT_TOLERANCES, toleranceByAxis } from '../../../shared/calibration/settings.ts'
import type { ReferenceMount, Verification } from '../../../shared/calibration/Verification.ts'
import { range } from '../../../shared/math/statistics.ts'

type Run = MountEstimate &
  Pick<CalibrationResult, 'verdict' | 'sensors'> &
  Partial<Pick<CalibrationResult, 'tolerances'>>
type AxisOutcome = Verification['axes'][number]['outcome']

/**
 * Compares a short run with an earlier calibration. An axis holds if its change plus two of this run's sigmas
 * is within tolerance. It has moved if the change is over half the tolerance and four sigmas of both together.
 */
export function verify(run: Run, reference: ReferenceMount): Verification {
  const now = mountOf(run)
  const before = {
    ...reference,
    timeOffsetS: reference.hasTimeOffset ? comparableOffsetS(reference, run) : now.timeOffsetS,
  }
  const difference = mountDifference(now, before)
  const tolerances = toleranceByAxis(run.tolerances ?? DEFAULT_TOLERANCES)
  const [sigmas, statuses] = [sigmasOf(run), statusesOf(run)]

  const axes = difference.map((change, i): { sigma: number; outcome: AxisOutcome } => {
    const sigma = Math.hypot(sigmas[i]!, reference.sigmas?.[i] ?? 0)
    const size = Math.abs(change)
    if (statuses[i] === 'given' || (i === 6 && !reference.hasTimeOffset))
      return { sigma, outcome: 'not-compared' }
    if (run.verdict === 'fail' || statuses[i] === 'unobservable') return { sigma, outcome: 'undetermined' }
    if (size > 4 * sigma && size > tolerances[i]! / 2) return { sigma, outcome: 'moved' }
    return { sigma, outcome: size + 2 * sigmas[i]! <= tolerances[i]! ? 'holds' : 'undetermined' }
  })
  const those = (outcome: AxisOutcome): number[] => range(7).filter((i) => axes[i]!.outcome === outcome)
  const conclude = (outcome: Verification['outcome'], message: string): Verification => ({
    outcome,
    change: changeBetween(before, now),
    axes,
    message,
  })

  if (run.verdict === 'fail') {
    return conclude(
      'undetermined',
      'This run failed its own checks, so it cannot vouch for the mount. See its findings.',
    )
  }
  if (those('moved').length > 0) {
    const changes = those('moved').map((i) => `${axesInWords([i])} by ${amountInWords(i, difference[i]!)}`)
    return conclude(
      'moved',
      `The mount has changed: ${listInWords(changes)}. Check the fastening, then calibrate again.`,
    )
  }
  if (those('undetermined').length > 0 || those('holds').length === 0) {
    const open = axesInWords(those('undetermined')) || 'any axis, since all are given'
    return conclude('undetermined', `It cannot be told yet for ${open}. Keep moving and turning the rig.`)
  }
  const unchecked =
    those('not-compared').length > 0 ? ` Not compared: ${axesInWords(those('not-compared'))}.` : ''
  return conclude('holds', `The mount still holds, within tolerance.${unchecked}`)
}

/** Where only one of the two leaves out the delay that a scan's points cause, their mean scans are compared. */
function comparableOffsetS({ timeOffsetS, meanScanDelayS: then }: ReferenceMount, { sensors }: Run): number {
  const now = sensors?.radar.meanScanDelayS?.value
  return then !== undefined && now !== undefined ? timeOffsetS : timeOffsetS - (then ?? 0) + (now ?? 0)
}
