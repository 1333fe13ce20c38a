import { expect, test } from 'vitest'
import { History } from '../../src/shared/History.ts'

test('a 30-minute history stays within its capacity, evenly spread from the start to the present', () => {
  const history = new History(600)
  for (let i = 0; i <= 18_000; i++) {
    history.add({ elapsedS: i / 10 })
    if (history.points.length > 600) expect.fail(`${history.points.length} points`)
  }
  const times = history.points.map(({ elapsedS }) => elapsedS)
  expect([times[0], times.at(-1)]).toEqual([0, 1800])
  expect(times.length).toBeGreaterThanOrEqual(300)
  expect(Math.max(...times.slice(1).map((time, i) => time - times[i]))).toBeLessThan(1800 / 200)
})

test('a point that it already has is passed over', () => {
  const history = new History()
  for (const elapsedS of [1, 2, 2, 1, 3]) history.add({ elapsedS })
  expect(history.points).toEqual([{ elapsedS: 1 }, { elapsedS: 2 }, { elapsedS: 3 }])
})
