import { Worker } from 'node:worker_threads'
import { Caller, type CallOptions } from '../../shared/Caller.ts'
import type { Answer } from '../../shared/messages.ts'
import { UserError } from '../../shared/UserError.ts'
import { PATHS } from '../paths.ts'

const LEAVE_WAIT_MS = 2000

/** A thread running `worker.ts`. Calls are answered in order, and fail if the thread ends. */
export class Thread<Methods extends Record<string, (args: never, options: never) => unknown>> {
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

  call<M extends keyof Methods & string>(
    method: M,
    args: Parameters<Methods[M]>[0],
    onProgress?: CallOptions['onProgress'],
  ) {
    return this.#caller.call(method, args, { onProgress }) as Promise<Awaited<ReturnType<Methods[M]>>>
  }

  /** Open calls fail at once. The thread has a moment to tidy up, and is then stopped wherever it is. */
  close(): void {
    this.#caller.close(new UserError('The work was cancelled.'))
    this.#worker.postMessage('close')
    setTimeout(() => void this.#worker.terminate(), LEAVE_WAIT_MS).unref()
  }

  /** For a thread with nothing to tidy up. Unlike `close`, it works even if this thread is busy from now on. */
  stop(): void {
    void this.#worker.terminate()
  }
}
