import { setImmediate } from 'node:timers/promises'
import type { CallOptions } from '../../shared/Caller.ts'

/** Awaited now and then while a recording is opened, with the share done. Rejects once the work is cancelled. */
export type Pace = (share: number) => Promise<void>

export const paceOf =
  ({ onProgress, signal }: CallOptions = {}): Pace =>
  async (fraction) => {
    onProgress?.({ label: 'Opening', fraction })
    // Files are read synchronously; this lets a request to cancel arrive.
    await setImmediate()
    signal?.throwIfAborted()
  }

/** For a step that takes the work from one share to another. */
export const between =
  (pace: Pace, from: number, to: number): Pace =>
  (share) =>
    pace(from + share * (to - from))
