import { lateness } from '../engine/diagnosis/clockSteps.ts'
import type { SensorEvent } from '../engine/samples.ts'
import type { Reader } from './Input.ts'

/** Several readers' events in order of time, so that a replay shows the sensors side by side. */
export async function* interleave(
  readers: Reader['batches'][],
): AsyncGenerator<{ events: SensorEvent[]; progress: number }> {
  if (readers.length === 1) {
    yield* readers[0] ?? []
    return
  }
  const lanes = readers.map((batches) => ({
    iterator: Symbol.asyncIterator in batches ? batches[Symbol.asyncIterator]() : batches[Symbol.iterator](),
    events: [] as SensorEvent[],
    next: 0,
    progress: 0,
    done: false,
    lateS: NaN,
  }))
  const findStarved = () => lanes.find(({ done, next, events }) => !done && next === events.length)
  let startS: number | undefined
  try {
    for (let starved = findStarved(); starved; starved = findStarved()) {
      const batch = await starved.iterator.next()
      Object.assign(starved, { next: 0 }, batch.done ? { events: [], progress: 1, done: true } : batch.value)
      const firstS = starved.events[0]?.timeS
      if (firstS !== undefined && Number.isNaN(starved.lateS))
        starved.lateS = lateness((startS ??= firstS), firstS)
      const events: SensorEvent[] = []
      while (!findStarved()) {
        const timeOf = (lane: typeof starved) =>
          (lane.events[lane.next]?.timeS ?? Infinity) - (lane.lateS || 0)
        const from = lanes.reduce((best, lane) => (best.done || timeOf(lane) < timeOf(best) ? lane : best))
        const event = from.events[from.next]
        if (!event) break
        from.next++
        events.push(event)
      }
      yield { events, progress: lanes.reduce((sum, { progress }) => sum + progress, 0) / lanes.length }
    }
  } finally {
    for (const { iterator } of lanes) await iterator.return?.()
  }
}
