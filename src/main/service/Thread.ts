import { Worker } from 'node:worker_threads'
import { Caller, type CallOptions } from '../../shared/Caller.ts'
import type { Answer } from '../../shared/messages.ts'
import { UserError } from '../../shared/UserError.ts'
import { PATHS } from '../paths.ts'

const LEAVE_WAIT_MS = 2000
/** Long enough to set up the next unit of a production line. After that, the memory is given back. */
const REST_MS = 600_000

/** A new thread spends more time compiling the engine than calibrating, so one is kept for the next work. */
let resting: { worker: Worker; timer: NodeJS.Timeout } | undefined

function rest(worker: Worker): void {
  const leave = () => {
    if (resting?.worker === worker) resting = undefined
    void worker.terminate()
  }
  worker.on('error', leave).postMessage('rest')
  worker.unref()
  resting = { worker, timer: setTimeout(leave, REST_MS).unref() }
}

function wake(): Worker | undefined {
  if (!resting) return undefined
  const { worker, timer } = resting
  resting = undefined
  clearTimeout(timer)
  worker.removeAllListeners('error').ref()
  return worker
}

/** A thread running `worker.ts`. Calls are answered in order, and fail if the thread ends. */
export class Thread<Methods extends Record<string, (args: never, options: never) => unknown>> {
  readonly #worker: Worker
  readonly #caller = new Caller((message) => this.#worker.postMessage(message))
  #mayRest: boolean
  #openCalls = 0
  #isClosed = false

  /** One that `onlyComputes` holds no files, so it can serve again. */
  constructor({ onlyComputes = false } = {}) {
    this.#mayRest = onlyComputes
    this.#worker = (onlyComputes ? wake() : undefined) ?? new Worker(PATHS.worker)
    this.#worker.on('message', this.#onAnswer).on('error', this.#onError).on('exit', this.#onExit)
  }

  async call<M extends keyof Methods & string>(
    method: M,
    args: Parameters<Methods[M]>[0],
    onProgress?: CallOptions['onProgress'],
  ): Promise<Awaited<ReturnType<Methods[M]>>> {
    this.#openCalls++
    try {
      return (await this.#caller.call(method, args, { onProgress })) as Awaited<ReturnType<Methods[M]>>
    } finally {
      this.#openCalls--
    }
  }

  /** Open calls fail at once. The thread has a moment to tidy up, and is then stopped wherever it is. */
  close(): void {
    this.#end(() => {
      this.#worker.postMessage('close')
      setTimeout(() => void this.#worker.terminate(), LEAVE_WAIT_MS).unref()
    })
  }

  /** For a thread with nothing to tidy up. Unlike `close`, it works even if this thread is busy from now on. */
  stop(): void {
    this.#end(() => void this.#worker.terminate())
  }

  #end(dismiss: () => void): void {
    if (this.#isClosed) return
    this.#isClosed = true
    if (this.#mayRest && this.#openCalls === 0 && !resting) {
      this.#worker.off('message', this.#onAnswer).off('error', this.#onError).off('exit', this.#onExit)
      rest(this.#worker)
    } else dismiss()
    this.#caller.close(new UserError('The work was cancelled.'))
  }

  readonly #onAnswer = (answer: Answer) => this.#caller.receive(answer)

  readonly #onError = (error: NodeJS.ErrnoException) => {
    this.#mayRest = false
    const tooLong = new UserError('There is too much data for the memory. Use a shorter recording.')
    this.#caller.close(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? tooLong : error)
  }

  readonly #onExit = () => {
    this.#mayRest = false
    this.close()
  }
}
