import { munkres } from 'munkres'
import type { Match } from './Matcher.ts'

export interface Candidate extends Match {
  /** Above 0: how much better it is to match the two than to leave both alone. */
  gain: number
}

/** The set of candidates with the largest total gain in which no point appears twice. */
export function assign(candidates: readonly Candidate[]): Match[] {
  if (candidates.length === 0) return []
  const rows = [...new Set(candidates.map(({ past }) => past))]
  const columns = [...new Set(candidates.map(({ present }) => present))]
  const costs = rows.map(() => new Array<number>(columns.length).fill(0))
  for (const { past, present, gain } of candidates)
    costs[rows.indexOf(past)]![columns.indexOf(present)] = -gain
  return munkres(costs)
    .filter(([row, column]) => costs[row]![column]! < 0)
    .map(([row, column]) => ({ past: rows[row]!, present: columns[column]! }))
}
