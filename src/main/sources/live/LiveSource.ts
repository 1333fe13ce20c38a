import { setTimeout as sleep } from 'node:timers/promises'
import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { SourceOrigin } from '../../../shared/origin.ts'
import type { SensorEvent } from '../../engine/samples.ts'
import type { Notes } from '../Notes.ts'
import type { SensorBatch, SensorSource } from '../SensorSource.ts'
import type { Channel } from './Channel.ts'
import { connectLink, keepConnected, type Link } from './Link.ts'

const BATCH_S = 0.05

/**
 * Links, as one stream. They must run on the main thread, where alone serial ports work, and the engine must not:
 * samples are stamped as they arrive, whether or not anybody is reading.
 */
export class LiveSource implements SensorSource {
  readonly #links: Link[]
  readonly #notes: Notes
  readonly #controller = new AbortController()
  readonly #kept: Promise<void>[] = []
  #failure: { error: unknown } | undefined
  #events: SensorEvent[] = []
  #timer: NodeJS.Timeout | undefined

  constructor(links: Link[], notes: Notes) {
    this.#links = links
    this.#notes = notes
  }

  get origin(): SourceOrigin {
    const all = (part: 'format' | 'location') => [...new Set(this.#links.map((link) => link[part]))]
    const origins = this.#links.map((link) => link.origins())
    const radars = origins.find((each) => each.radars)?.radars
    return {
      kind: 'live',
      format: all('format').join('+'),
      location: all('location').join(' + '),
      simulated: false,
      imu: origins.find(({ imu }) => imu)?.imu ?? null,
      radar: origins.find(({ radar }) => radar)?.radar ?? null,
      ...(radars && { radars }),
    }
  }

  get findings(): Finding[] {
    return this.#notes.findings
  }

  /** Rejects, with nothing left open, if a link cannot be set up. */
  async open(signal?: AbortSignal): Promise<void> {
    const cancel = () => this.#fail(signal?.reason)
    signal?.throwIfAborted()
    signal?.addEventListener('abort', cancel)
    this.#timer = setInterval(() => this.#gather((channel) => channel.take(BATCH_S)), 1000 * BATCH_S)
    await Promise.all(
      this.#links.map((link) => this.#start(link).catch((error: unknown) => this.#fail(error))),
    )
    signal?.removeEventListener('abort', cancel)
    if (!this.#failure) return
    await this.close()
    throw this.#failure.error
  }

  /** However it ends, the last batch holds all that was received and not yet given. */
  async *read(signal?: AbortSignal): AsyncGenerator<SensorBatch> {
    try {
      while (!signal?.aborted && !this.#controller.signal.aborted) {
        yield { events: this.#events.splice(0), links: this.#channels.map(({ state }) => state) }
        await sleep(1000 * BATCH_S)
      }
    } finally {
      await this.close()
    }
    for (const link of this.#links) this.#attempt(() => link.flush?.())
    this.#gather((channel) => channel.takeAll())
    this.#noteSilence()
    yield { events: this.#events.splice(0) }
    if (this.#failure) throw this.#failure.error
  }

  /** Releases the ports and sockets. Needed only if the source is never read. */
  async close(): Promise<void> {
    clearInterval(this.#timer)
    this.#controller.abort()
    await Promise.all(this.#kept)
  }

  get #channels(): Channel[] {
    return this.#links.flatMap(({ channels }) => channels)
  }

  async #start(link: Link): Promise<void> {
    const { signal } = this.#controller
    const connection = await connectLink(link, signal)
    this.#kept.push(keepConnected(link, connection, signal).catch((error: unknown) => this.#fail(error)))
  }

  /** Without this, the engine could only advise more motion. One silent radar of several does not spoil the rest. */
  #noteSilence(): void {
    const giving = new Set(this.#channels.filter(({ hasGiven }) => hasGiven).map(({ sensor }) => sensor))
    for (const channel of this.#channels)
      if (!channel.hasGiven) channel.noteNoData(giving.has(channel.sensor) ? 'warning' : 'error')
  }

  #gather(take: (channel: Channel) => SensorEvent[]): void {
    for (const channel of this.#channels) {
      this.#attempt(() => take(channel).forEach((event) => this.#events.push(event)))
    }
  }

  #attempt(action: () => void): void {
    try {
      action()
    } catch (error) {
      this.#fail(error)
    }
  }

  #fail(error: unknown): void {
    this.#failure ??= { error }
    this.#controller.abort()
  }
}
