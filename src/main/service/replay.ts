import { setTimeout as sleep } from 'node:timers/promises'
import type { ReplaySpeed } from '../../shared/run.ts'
import { DataClock } from '../sessions/DataClock.ts'
import type { SensorBatch } from '../sources/SensorSource.ts'

/** Slices hold a tenth of a second of the viewer's time, and no more data than this. */
const LONGEST_SLICE_S = 0.5
/** After a pause in the engine the replay catches up, but not by more than this. */
const MAX_LAG_MS = 1500

/** Cuts a recording into slices and hands each out when it is due. The speed may change on the way. */
export async function* replay(
  batches: AsyncIterable<SensorBatch>,
  speed: () => ReplaySpeed,
  signal: AbortSignal,
): AsyncGenerator<SensorBatch> {
  const clock = new DataClock()
  let slice: SensorBatch['events'] = []
  let [sliceStartS, dueMs, readBefore] = [0, performance.now(), 0]
  for await (const { events, progress = readBefore } of batches) {
    if (events.length === 0) yield { events, progress }
    for (const [i, event] of events.entries()) {
      slice.push(event)
      clock.advance(event)
      const chosen = speed()
      const factor = chosen === 'at-once' ? Infinity : chosen
      const lengthS = clock.elapsedS - sliceStartS
      if (lengthS < Math.min(LONGEST_SLICE_S, 0.1 * factor) - 1e-6) continue
      dueMs = Math.max(
        dueMs + (1000 * lengthS) / factor,
        performance.now() - (factor < Infinity ? MAX_LAG_MS : 0),
      )
      if (dueMs > performance.now())
        await sleep(dueMs - performance.now(), null, { signal }).catch(() => undefined)
      if (signal.aborted) return
      yield { events: slice, progress: readBefore + ((progress - readBefore) * (i + 1)) / events.length }
      ;[slice, sliceStartS] = [[], clock.elapsedS]
    }
    readBefore = progress
  }
  if (!signal.aborted) yield { events: slice, progress: 1 }
}
