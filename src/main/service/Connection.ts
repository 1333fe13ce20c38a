import { z } from 'zod'
import type { CallOptions } from '../../shared/Caller.ts'
import type { Args, Method, Results } from '../../shared/contract.ts'
import { toFailure, type FromService, type Progress, type ToService } from '../../shared/messages.ts'
import { REQUESTS } from '../../shared/requests.ts'
import { usageError, UserError } from '../../shared/UserError.ts'

/** A handler with nothing to say returns nothing. */
type Returned<M extends Method> = [Results[M]] extends [null] ? unknown : Results[M] | Promise<Results[M]>
export type Handlers = { [M in Method]: (args: Args<M>, options: Required<CallOptions>) => Returned<M> }

const PROGRESS_MS = 100
const MAX_OPEN_CALLS = 64

const envelope = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('call'), id: z.int(), method: z.string().max(100), args: z.unknown() }),
  z.strictObject({ type: z.literal('cancel'), id: z.int() }),
]) satisfies z.ZodType<ToService>

const isMethod = (name: string): name is Method => Object.hasOwn(REQUESTS, name)

/** The service's end of the channel to one page. Nothing reaches a handler unchecked. */
export class Connection {
  readonly send: (message: FromService) => void
  readonly #handlers: Partial<Handlers>
  readonly #open = new Map<number, AbortController>()

  constructor(handlers: Partial<Handlers>, send: (message: FromService) => void) {
    this.#handlers = handlers
    this.send = send
  }

  /** False if it is no message of the contract at all. */
  receive(raw: unknown): boolean {
    const { data: message } = envelope.safeParse(raw)
    if (message?.type === 'cancel') this.#open.get(message.id)?.abort()
    else if (message) void this.#answer(message.id, message.method, message.args)
    return message !== undefined
  }

  /** Cancels this page's open calls. A run goes on without it. */
  close(): void {
    for (const call of this.#open.values()) call.abort()
  }

  async #answer(id: number, method: string, args: unknown): Promise<void> {
    const call = new AbortController()
    let shown = { atMs: -Infinity, label: '' }
    const onProgress = (progress: Progress) => {
      if (progress.label === shown.label && performance.now() - shown.atMs < PROGRESS_MS) return
      shown = { atMs: performance.now(), label: progress.label }
      this.send({ type: 'progress', id, progress })
    }
    try {
      if (this.#open.size >= MAX_OPEN_CALLS) throw new UserError('Too much is going on at once. Try again.')
      this.#open.set(id, call)
      const value = await this.#dispatch(method, args, { onProgress, signal: call.signal })
      this.send({ type: 'result', id, value: value ?? null })
    } catch (error) {
      if (process.env.BORESIGHT_DEBUG) console.error(error)
      this.send({ type: 'failure', id, failure: toFailure(error) })
    } finally {
      this.#open.delete(id)
    }
  }

  #dispatch(method: string, args: unknown, options: Required<CallOptions>): unknown {
    const handler = isMethod(method) ? this.#handlers[method] : undefined
    if (!handler) throw usageError(`There is no request "${method}" here.`)
    const { data, error } = REQUESTS[method as Method].safeParse(args)
    if (!error) return handler(data as never, options)
    const problems = error.issues
      .slice(0, 3)
      .map(({ message, path }) => (path.length > 0 ? `${message} (${path.join('.')}).` : `${message}.`))
    throw usageError(problems.join(' '))
  }
}
