import type { SessionSummary } from '../../shared/session.ts'

/** As the app words them, beside the stored values that the terminal shows. */
const SHOWN_AS: Partial<Record<string, string>> = {
  pass: 'passed',
  fail: 'failed',
  undetermined: 'cannot tell',
}

/** Without case or accents. */
const fold = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase()

/** Whether each word of `search` occurs in what a list shows of the session. */
export function matches(session: SessionSummary, search: string): boolean {
  const { rig, origin, operator, notes, recordedAt, state, mode, verdict, outcome, chosenRadar } = session
  const parts = [
    [rig.name, rig.serial, rig.model, rig.platform, chosenRadar, operator, notes],
    session.radars?.map(({ name }) => name),
    [origin.location, origin.kind, origin.simulated ? 'simulated' : ''],
    [recordedAt, new Date(recordedAt).toDateString()],
    [state, mode, verdict, outcome, SHOWN_AS[verdict ?? ''], SHOWN_AS[outcome ?? '']],
  ]
  const text = fold(parts.flat().join('\n'))
  return fold(search)
    .split(/\s+/)
    .every((word) => text.includes(word))
}
