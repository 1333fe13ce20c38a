import trained from '../../../../../resources/matcher.json' with { type: 'json' }
import { assign } from './assign.ts'
import type { Match, ScanPair } from './Matcher.ts'
import { activations } from './network.ts'
import { describePairs } from './pairFeatures.ts'

/** Scores pairs by a small network, as the log-odds that they are one point. It needs no mount and no motion. */
export function matchLearned(scans: ScanPair): Match[] {
  const scored = describePairs(scans).map(({ past, present, features }) => ({
    past,
    present,
    gain: activations(trained.layers, features).at(-1)![0]!,
  }))
  return assign(scored.filter(({ gain }) => gain > 0))
}
