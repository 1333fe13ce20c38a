import type { SensorEvent } from '../engine/samples.ts'
import type { Reader } from './Input.ts'

/** Streams that start further apart than this are on different clocks, and are lined up by their starts. */
const SAME_CLOCK_S = 60

/** Two readers' events in order of time, so that a replay shows both sensors side by side. */
export async function* interleave(
  readers: [Reader, Reader],
): AsyncGenerator<{ events: SensorEvent[]; progress: number }> {
  const lane = ({ batches }: Reader) => ({
    iterator: Symbol.asyncIterator in batches ? batches[Symbol.asyncIterator]() : batches[Symbol.iterator](),
    events: [] as SensorEvent[],
    next: 0,
    progress: 0,
    done: false,
  })
  const [a, b] = [lane(readers[0]), lane(readers[1])]
  let shiftS: number | undefined
  try {
    while (!a.done || !b.done) {
      const starved = !a.done && a.next === a.events.length ? a : b
      const batch = await starved.iterator.next()
      Object.assign(starved, { next: 0 }, batch.done ? { events: [], progress: 1, done: true } : batch.value)
      const events: SensorEvent[] = []
      for (;;) {
        const [first, second] = [a.events[a.next], b.events[b.next]]
        if ((!first && !a.done) || (!second && !b.done)) break
        const apartS = first && second ? second.timeS - first.timeS : undefined
        if (apartS !== undefined) shiftS ??= Math.abs(apartS) > SAME_CLOCK_S ? apartS : 0
        const from = (apartS === undefined ? first : apartS >= (shiftS ?? 0)) ? a : b
        const event = from.events[from.next]
        if (!event) break
        from.next++
        events.push(event)
      }
      yield { events, progress: (a.progress + b.progress) / 2 }
    }
  } finally {
    await a.iterator.return?.()
    await b.iterator.return?.()
  }
}
