import type { MatcherName } from '../../../../shared/calibration/settings.ts'
import { matchGeometric } from './geometric.ts'
import { matchLearned } from './learned.ts'
import type { Matcher } from './Matcher.ts'

export const MATCHER_BY_NAME: Record<MatcherName, Matcher | null> = {
  none: null,
  geometric: matchGeometric,
  learned: matchLearned,
}
