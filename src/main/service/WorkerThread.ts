import { Worker } from 'node:worker_threads'
import { Caller } from '../../shared/Caller.ts'
import type { Answer } from '../../shared/messages.ts'
import { UserError } from '../../shared/UserError.ts'
import { PATHS } from '../paths.ts'
import type { WorkerMethods } from './worker.ts'

/** A thread running `worker.ts`. Calls are answered in order, and fail if the thread ends. */
export class WorkerThread {
  readonly #worker = new Worker(PATHS.worker)
  readonly #caller = new Caller((message) => this.#worker.postMessage(message))

  constructor() {
    this.#worker.on('message', (answer: Answer) => this.#caller.receive(answer))
    this.#worker.on('error', (error: NodeJS.ErrnoException) => {
      const tooLong = new UserError('There is too much data for the memory. Use a shorter recording.')
      this.#caller.close(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? tooLong : error)
    })
    this.#worker.on('exit', () => this.close())
  }

  call<M extends keyof WorkerMethods>(method: M, ...[args]: Parameters<WorkerMethods[M]>) {
    return this.#caller.call(method, args) as Promise<Awaited<ReturnType<WorkerMethods[M]>>>
  }

  /** At once, even in the middle of a computation. */
  close(): void {
    this.#caller.close(new UserError('The work was cancelled.'))
    void this.#worker.terminate()
  }
}

/** A thread for the length of `work`, or until `signal` aborts. */
export async function withWorker<T>(
  work: (worker: WorkerThread) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  signal?.throwIfAborted()
  const worker = new WorkerThread()
  const close = () => worker.close()
  signal?.addEventListener('abort', close)
  try {
    return await work(worker)
  } finally {
    signal?.removeEventListener('abort', close)
    close()
  }
}
