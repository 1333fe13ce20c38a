import { Thread } from './Thread.ts'
import type { WorkerMethods } from './worker.ts'

export class WorkerThread extends Thread<WorkerMethods> {}

/** A thread for the length of `work`, or until `signal` aborts. */
export async function withWorker<T>(
  work: (worker: WorkerThread) => Promise<T>,
  signal?: AbortSignal,
  kind?: { onlyComputes: boolean },
): Promise<T> {
  signal?.throwIfAborted()
  const worker = new WorkerThread(kind)
  const close = () => worker.close()
  signal?.addEventListener('abort', close)
  try {
    return await work(worker)
  } finally {
    signal?.removeEventListener('abort', close)
    close()
  }
}

/** The same for work that reads no files. */
export const withEngine = <T>(work: (engine: WorkerThread) => Promise<T>, signal?: AbortSignal): Promise<T> =>
  withWorker(work, signal, { onlyComputes: true })
