import { setImmediate } from 'node:timers/promises'
import type { SensorSource } from '../sources/SensorSource.ts'
import { unpackEvents } from './packEvents.ts'
import type { SessionStore } from './SessionStore.ts'

/** A session's samples, as they first came. */
export function storedSource(store: SessionStore, id: number): SensorSource {
  const { origin, sourceFindings } = store.setup(id)
  return {
    origin,
    findings: sourceFindings,
    async *read(signal) {
      for (const { packed, progress } of store.samples(id)) {
        await setImmediate()
        if (signal?.aborted) return
        yield { events: unpackEvents(packed), progress }
      }
    },
  }
}
