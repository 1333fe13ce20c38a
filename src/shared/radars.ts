import type { SessionSummary } from './session.ts'

type Origin = SessionSummary['origin']
type Judged = Pick<SessionSummary, 'verdict' | 'outcome'>

/** Empty unless there are several. */
export const radarNamesOf = ({ radars = [] }: Origin): string[] =>
  radars.map(({ label, name }) => label ?? name)

/** The source as if this radar were its only one. */
export const originOfRadar = ({ radars, ...origin }: Origin, radar: number): Origin => ({
  ...origin,
  radar: radars?.[radar] ?? origin.radar,
})

/** A session as one for each of its radars. */
export const byRadar = (session: SessionSummary): SessionSummary[] =>
  session.radars?.map(({ name, verdict, outcome }, radar) => ({
    ...session,
    radar,
    chosenRadar: name,
    origin: originOfRadar(session.origin, radar),
    verdict,
    outcome,
  })) ?? [session]

/** The higher, the more it needs the user's attention. */
export const concernOf = ({ verdict, outcome }: Judged): number =>
  [verdict === 'incomplete', outcome === 'undetermined', outcome === 'moved', verdict === 'fail'].lastIndexOf(
    true,
  ) + 1

/** The first of those that score highest. `all` must not be empty. */
export const highest = <T>(all: readonly T[], score: (each: T) => number): T =>
  all.reduce((best, each) => (score(each) > score(best) ? each : best))

/** For a list that has an entry for each radar, and so at least one. */
export function ofRadar<T>(all: readonly T[], radar = 0): T {
  const found = all[radar]
  if (found === undefined) throw new RangeError(`There is no radar ${radar + 1} among ${all.length}.`)
  return found
}
