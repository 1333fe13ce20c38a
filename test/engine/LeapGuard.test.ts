import { expect, test } from 'vitest'
import { LeapGuard } from '../../src/main/engine/LeapGuard.ts'
import { StreamClock } from '../../src/main/engine/StreamClock.ts'

test.each([
  ['a stray stamp ahead', [1, 99, 2, 3], [1, 2, 3], 2],
  ['a stray stamp behind', [1, -99, 2, 3], [1, 2, 3], 2],
  ['a stamp that is no number', [1, NaN, 2], [1, 2], 1],
  ['a late stamp', [1, 2, 1.5, 3], [1, 2, 1.5, 3], 2],
  ['a gap', [1, 9, 10], [1, 9, 10], 9],
  ['a clock that is set ahead', [1, 2, 999, 1000], [1, 2, 999, 1000], 2],
  ['a clock that is set back', [1, 2, -99, -98], [1, 2, -99, -98], 2],
])('%s', (_, stamps, believed, elapsedS) => {
  const passed = []
  const guard = new LeapGuard(0, ({ timeS }) => passed.push(timeS))
  const clock = new StreamClock({ maxStepS: 1, maxGapS: 10, doubtsLeaps: true })
  for (const timeS of stamps) {
    guard.push({ timeS })
    clock.count(timeS)
  }
  expect([passed, clock.elapsedS]).toEqual([believed, elapsedS])
})
