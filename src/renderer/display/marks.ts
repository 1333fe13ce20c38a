import {
  CircleCheck,
  CircleDashed,
  CircleDot,
  CircleHelp,
  CirclePause,
  CircleX,
  Info,
  Minus,
  MoveDiagonal,
  OctagonX,
  Ruler,
  ShieldCheck,
  TriangleAlert,
} from '@lucide/vue'
import type { Component } from 'vue'
import { ACCEPTANCE_TITLES, type Acceptance } from '../../shared/acceptance.ts'
import type { AxisStatus, Verdict } from '../../shared/calibration/result.ts'
import type { Verification } from '../../shared/calibration/Verification.ts'
import { UNIT_STATUSES, type UnitStatus } from '../../shared/fleet.ts'
import type { SessionSummary } from '../../shared/session.ts'

export type Tone = 'neutral' | 'accent' | 'good' | 'caution' | 'bad' | 'simulated'

/** A status is always all three: a word, a shape and a colour. */
export interface Mark {
  label: string
  icon: Component
  tone: Tone
}

export const VERDICT_MARKS: Record<Verdict, Mark> = {
  pass: { label: 'Passed', icon: CircleCheck, tone: 'good' },
  incomplete: { label: 'Incomplete', icon: TriangleAlert, tone: 'caution' },
  fail: { label: 'Failed', icon: OctagonX, tone: 'bad' },
}

export const OUTCOME_MARKS: Record<Verification['axes'][number]['outcome'], Mark> = {
  holds: { label: 'Holds', icon: ShieldCheck, tone: 'good' },
  moved: { label: 'Moved', icon: MoveDiagonal, tone: 'bad' },
  undetermined: { label: 'Cannot tell', icon: CircleHelp, tone: 'caution' },
  'not-compared': { label: 'Not compared', icon: Minus, tone: 'neutral' },
}

export const ACCEPTANCE_MARKS: Record<Acceptance['outcome'], Mark> = {
  within: { label: ACCEPTANCE_TITLES.within, icon: CircleCheck, tone: 'good' },
  outside: { label: ACCEPTANCE_TITLES.outside, icon: CircleX, tone: 'bad' },
  undetermined: { label: ACCEPTANCE_TITLES.undetermined, icon: CircleHelp, tone: 'caution' },
  'no-limits': { label: ACCEPTANCE_TITLES['no-limits'], icon: Minus, tone: 'neutral' },
}

export const UNIT_MARKS: Record<UnitStatus, Mark> = {
  ...VERDICT_MARKS,
  within: { ...ACCEPTANCE_MARKS.within, label: UNIT_STATUSES.within },
  outside: ACCEPTANCE_MARKS.outside,
  unjudged: { ...ACCEPTANCE_MARKS.undetermined, label: UNIT_STATUSES.unjudged },
  moved: OUTCOME_MARKS.moved,
  none: { label: UNIT_STATUSES.none, icon: Minus, tone: 'neutral' },
}

export const SEVERITY_MARKS = {
  ok: { label: 'OK', icon: CircleCheck, tone: 'good' },
  info: { label: 'Note', icon: Info, tone: 'accent' },
  warning: { label: 'Warning', icon: TriangleAlert, tone: 'caution' },
  error: { label: 'Problem', icon: OctagonX, tone: 'bad' },
} satisfies Record<string, Mark>

const AXIS_MARKS: Record<AxisStatus, Mark> = {
  converged: { label: 'Converged', icon: CircleCheck, tone: 'good' },
  weak: { label: 'Weak', icon: CircleDashed, tone: 'caution' },
  unobservable: { label: 'Unobservable', icon: CircleHelp, tone: 'neutral' },
  given: { label: 'Given', icon: Ruler, tone: 'accent' },
}

/** When the fit has failed, a small sigma proves nothing, and must not look as if it did. */
export const axisMark = (status: AxisStatus, verdict: Verdict): Mark =>
  verdict === 'fail' && status !== 'given'
    ? { label: 'Not trusted', icon: CircleX, tone: 'neutral' }
    : AXIS_MARKS[status]

export function sessionMark({ state, verdict, outcome }: SessionSummary): Mark {
  if (state === 'recording') return { label: 'Recording', icon: CircleDot, tone: 'accent' }
  if (!verdict) return { label: 'Interrupted', icon: CirclePause, tone: 'neutral' }
  return outcome && verdict !== 'fail' ? OUTCOME_MARKS[outcome] : VERDICT_MARKS[verdict]
}
