import { fromFailure, type Answer, type Progress, type ToService } from './messages.ts'

export interface CallOptions {
  onProgress?: (progress: Progress) => void
  /** Cancels the work; the call then rejects with the signal's reason, an `AbortError`. */
  signal?: AbortSignal
}

interface Pending {
  resolve: (value: unknown) => void
  reject: (error: Error) => void
  onProgress?: (progress: Progress) => void
}

/** Pairs calls with their answers, between page and service and between service and worker. */
export class Caller {
  readonly #send: (message: ToService) => void
  readonly #pending = new Map<number, Pending>()
  #lastId = 0
  #closedBy: Error | undefined

  constructor(send: (message: ToService) => void) {
    this.#send = send
  }

  async call(method: string, args: unknown, { onProgress, signal }: CallOptions = {}): Promise<unknown> {
    if (this.#closedBy) throw this.#closedBy
    signal?.throwIfAborted()
    const id = ++this.#lastId
    const cancel = () => {
      this.#send({ type: 'cancel', id })
      this.#pending.get(id)?.reject(signal?.reason as Error)
    }
    signal?.addEventListener('abort', cancel)
    try {
      return await new Promise((resolve, reject) => {
        this.#pending.set(id, { resolve, reject, onProgress })
        this.#send({ type: 'call', id, method, args })
      })
    } finally {
      this.#pending.delete(id)
      signal?.removeEventListener('abort', cancel)
    }
  }

  receive(answer: Answer): void {
    const pending = this.#pending.get(answer.id)
    if (answer.type === 'progress') pending?.onProgress?.(answer.progress)
    else if (answer.type === 'result') pending?.resolve(answer.value)
    else pending?.reject(fromFailure(answer.failure))
  }

  /** Every open and later call fails with `error`. */
  close(error: Error): void {
    this.#closedBy ??= error
    for (const { reject } of this.#pending.values()) reject(this.#closedBy)
  }
}
