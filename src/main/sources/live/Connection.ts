import { setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { UserError } from '../../../shared/UserError.ts'

const POLL_MS = 10

/** Trouble with a cable, socket or device. It refuses the first connection; after that, the link tries again. */
export class LinkError extends UserError {}

/** The life of one attempt to talk to a device: whatever it opens is released when it ends. */
export class Connection {
  /** Why it ended, once everything is released. */
  readonly ended: Promise<unknown>
  readonly #controller = new AbortController()
  readonly #releases: (() => unknown)[] = []

  constructor(parent?: AbortSignal) {
    const { signal } = this.#controller
    // Each connection that is opened within this one listens.
    setMaxListeners(0, signal)
    const stop = () => this.end(parent?.reason)
    this.ended = new Promise((resolve) => signal.addEventListener('abort', resolve)).then(async () => {
      parent?.removeEventListener('abort', stop)
      for (const release of this.#releases) await release()
      return signal.reason as unknown
    })
    if (parent?.aborted) stop()
    else parent?.addEventListener('abort', stop)
  }

  get signal(): AbortSignal {
    return this.#controller.signal
  }

  /** Only the first reason counts. */
  end(reason?: unknown): void {
    this.#controller.abort(reason)
  }

  async close(): Promise<void> {
    this.end()
    await this.ended
  }

  /** Throws if the connection has ended, so call it before opening what `release` closes. */
  onEnd(release: () => unknown): void {
    this.signal.throwIfAborted()
    this.#releases.push(release)
  }

  /** For event handlers: what they throw ends the connection instead of the process. */
  guard<Args extends unknown[]>(handler: (...args: Args) => void): (...args: Args) => void {
    return (...args) => {
      try {
        if (!this.signal.aborted) handler(...args)
      } catch (error) {
        this.end(error)
      }
    }
  }

  every(seconds: number, action: () => void): void {
    this.onEnd(() => clearInterval(timer))
    const timer = setInterval(this.guard(action), 1000 * seconds)
  }

  /** Whether `test` came true in time. It counts turns, not seconds, so a stall of this thread is no timeout. */
  async until(test: () => boolean, seconds: number): Promise<boolean> {
    for (let left = (1000 * seconds) / POLL_MS; ; left--) {
      this.signal.throwIfAborted()
      if (test()) return true
      if (left <= 0) return false
      await sleep(POLL_MS)
    }
  }

  async pause(seconds: number): Promise<void> {
    await this.until(() => false, seconds)
  }
}
