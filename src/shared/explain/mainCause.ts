import type { Finding } from '../calibration/Finding.ts'
import type { CalibrationResult } from '../calibration/result.ts'

/** For results whose findings may be in any order: those with no fit, and those of the first release. */
const SHORTFALLS = ['no-motion', 'steady-motion', 'no-overlap', 'too-little-data', 'needs-motion']

/** The one finding that says why a run did not pass. */
export function mainCause({ verdict, findings, budget }: CalibrationResult): Finding | undefined {
  if (verdict === 'pass') return undefined
  if (verdict === 'fail') return findings.find(({ severity }) => severity === 'error')
  const [shortfall] = SHORTFALLS.flatMap((code) => findings.filter((finding) => finding.code === code))
  return shortfall && budget ? findings[0] : shortfall
}
