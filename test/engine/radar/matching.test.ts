import { statSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import * as se3 from '../../../src/main/engine/lie/se3.ts'
import { assign } from '../../../src/main/engine/radar/matching/assign.ts'
import { matchGeometric } from '../../../src/main/engine/radar/matching/geometric.ts'
import { matchLearned } from '../../../src/main/engine/radar/matching/learned.ts'
import { MAX_MATCHED_POINTS, strongestPoints } from '../../../src/main/engine/radar/matching/radarPoints.ts'
import { scanPairs, scoreMatcher } from '../../support/scanPairs.ts'

const pairs = scanPairs({ seed: 7, durationS: 6, radar: { clutter: 0.2 } }, 3)

describe.each([
  ['geometric', matchGeometric],
  ['learned', matchLearned],
] as const)('the %s matcher', (_, match) => {
  it('finds nearly all shared landmarks, and little else', () => {
    const { precision, recall } = scoreMatcher(match, pairs)
    expect(precision).toBeGreaterThan(0.93)
    expect(recall).toBeGreaterThan(0.93)
  })

  it('puts no point in two matches, even when all points are alike', () => {
    const { scans, expected } = pairs[0]!
    const alike = Array.from({ length: MAX_MATCHED_POINTS }, () => scans.past[0]!)
    for (const pair of [scans, { past: alike, present: alike, elapsedS: 0 }]) {
      const matches = match(pair, expected)
      expect(new Set(matches.map(({ past }) => past)).size).toBe(matches.length)
      expect(new Set(matches.map(({ present }) => present)).size).toBe(matches.length)
    }
  })

  it('has nothing to say about an empty scan', () => {
    const { scans, expected } = pairs[0]!
    expect(match({ ...scans, past: [] }, expected)).toEqual([])
    expect(match({ ...scans, present: [] }, expected)).toEqual([])
  })
})

it('needs a right mount for the geometric matcher alone', () => {
  const misled = pairs.map((pair) => ({
    ...pair,
    expected: { ...pair.expected, pastToPresent: se3.inverse(pair.expected.pastToPresent) },
  }))
  expect(scoreMatcher(matchGeometric, misled).recall).toBeLessThan(0.3)
  expect(scoreMatcher(matchLearned, misled).recall).toBeGreaterThan(0.93)
})

it('assigns for the best total, not greedily', () => {
  const matches = assign([
    { past: 4, present: 7, gain: 5 },
    { past: 4, present: 8, gain: 4 },
    { past: 6, present: 7, gain: 4 },
    { past: 9, present: 7, gain: 1 },
  ])
  expect(matches.toSorted((a, b) => a.past - b.past)).toEqual([
    { past: 4, present: 8 },
    { past: 6, present: 7 },
  ])
})

it('keeps the strongest points of a dense scan', () => {
  const places = Array.from({ length: 100 }, (_, i) => i)
  const points = Float32Array.from(places.flatMap((i) => [1, 0, 0, 0, i]))
  const strengths = strongestPoints(points, places).map(({ strengthDb }) => strengthDb)
  expect(strengths).toEqual(places.slice(-MAX_MATCHED_POINTS).reverse())
})

it('ships weights of under 200 kB', () => {
  expect(statSync(new URL('../../../resources/matcher.json', import.meta.url)).size).toBeLessThan(200_000)
})
