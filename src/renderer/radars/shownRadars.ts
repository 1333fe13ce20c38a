import { CircleDashed, Hourglass } from '@lucide/vue'
import { isSettled, statusesOf } from '../../shared/calibration/estimate.ts'
import type { RadarPlace } from '../../shared/RadarPlace.ts'
import { radarNamesOf } from '../../shared/radars.ts'
import type { Frame, RunUpdate } from '../../shared/run.ts'
import type { Session } from '../../shared/session.ts'
import { headingInWords } from '../../shared/topView.ts'
import {
  ACCEPTANCE_MARKS,
  OUTCOME_MARKS,
  sessionMark,
  SEVERITY_MARKS,
  VERDICT_MARKS,
  type Mark,
} from '../display/marks.ts'

/** One of several radars, as the top view and the list beside it show it. */
export interface ShownRadar {
  name: string
  mark?: Mark
  place?: RadarPlace | null
  note?: string
}

/** A fit that failed cannot vouch for where its radar is. */
const trusted = ({ verdict, place }: { verdict: string | null; place?: RadarPlace | null }) =>
  verdict === 'fail' && place ? { ...place, isLocated: false } : place

export const radarsOfSession = (session: Session): ShownRadar[] =>
  (session.radars ?? []).map((radar) => {
    const { name, verdict, outcome, place, acceptance } = radar
    const isHeldByLimits =
      verdict === 'pass' && !outcome && (acceptance === 'outside' || acceptance === 'undetermined')
    return {
      name,
      place: trusted(radar),
      note: place && verdict !== 'fail' ? headingInWords(place) : undefined,
      mark: isHeldByLimits ? ACCEPTANCE_MARKS[acceptance] : sessionMark({ ...session, verdict, outcome }),
    }
  })

export function radarInRun(name: string, frame: Frame, verification?: RunUpdate['verification']): ShownRadar {
  const { started, verdict, estimate } = frame
  const settled = statusesOf(estimate).filter(isSettled)
  const mark = (): Mark => {
    if (verdict === 'fail') return VERDICT_MARKS.fail
    if (!started) return { label: 'No estimate', icon: Hourglass, tone: 'neutral' }
    if (verification && verification.outcome !== 'undetermined') return OUTCOME_MARKS[verification.outcome]
    if (verdict === 'pass' && !verification) return { ...VERDICT_MARKS.pass, label: 'Done' }
    return { label: `${settled.length} of 7 axes`, icon: CircleDashed, tone: 'caution' }
  }
  return { name, place: trusted(frame), mark: mark() }
}

export const radarsInCheck = (
  origin: Session['origin'],
  inspections: readonly RunUpdate['inspection'][],
): ShownRadar[] =>
  radarNamesOf(origin).map((name, i) => {
    const { checks, findings = [] } = inspections[i] ?? {}
    const levels = [
      ...(checks ?? []).map(({ status }) => status),
      ...findings.map(({ severity }) => severity),
    ]
    const level = (['error', 'warning'] as const).find((each) => levels.includes(each)) ?? 'ok'
    return { name, mark: checks && SEVERITY_MARKS[level] }
  })
