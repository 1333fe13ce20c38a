import type { Acceptance } from '../../shared/acceptance.ts'
import type { Verdict } from '../../shared/calibration/result.ts'

/** Keyed by verdict and by the kind of a `UserError`; `outside` is a pass that is outside the drawing's limits. */
export const EXIT = { pass: 0, input: 1, usage: 2, incomplete: 3, fail: 4, outside: 5 } as const

/** A script must never take a unit for accepted whose limits could not be judged. */
export function statusOf(verdict: Verdict, acceptance?: Acceptance | null): number {
  if (verdict !== 'pass') return EXIT[verdict]
  if (acceptance?.outcome === 'undetermined') return EXIT.incomplete
  return acceptance?.outcome === 'outside' ? EXIT.outside : EXIT.pass
}

export const worstOf = (statuses: readonly number[]): number =>
  [EXIT.usage, EXIT.input, EXIT.fail, EXIT.incomplete, EXIT.outside].find((status) =>
    statuses.includes(status),
  ) ?? EXIT.pass
