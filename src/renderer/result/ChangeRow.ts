import type { AxisStatus } from '../../shared/calibration/result.ts'
import type { MountChange, Verification } from '../../shared/calibration/Verification.ts'

export interface ChangeRow {
  label: string
  link?: string
  change: Partial<MountChange>
  /** Where it was judged against the uncertainty. */
  axes?: Verification['axes']
  /** An axis that is unobservable has no change to show. */
  statuses?: readonly AxisStatus[]
}
