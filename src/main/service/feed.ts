import type { CallOptions } from '../../shared/Caller.ts'
import type { SensorEvent } from '../engine/samples.ts'
import type { SensorSource } from '../sources/SensorSource.ts'

/** Reads a source through to its end, for work that needs no live view. */
export async function feed(
  source: SensorSource,
  take: (events: SensorEvent[]) => unknown,
  { onProgress, signal }: CallOptions = {},
): Promise<void> {
  for await (const { events, progress } of source.read(signal)) {
    await take(events)
    onProgress?.({ label: 'Reading', fraction: progress })
  }
  signal?.throwIfAborted()
}
