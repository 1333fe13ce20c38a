import type { RecordingRequest } from '../../../shared/RecordingRequest.ts'
import { UserError } from '../../../shared/UserError.ts'
import { POINT_STRIDE } from '../../engine/samples.ts'
import { attempt } from '../attempt.ts'
import { parseLabel } from '../fields/labels.ts'
import { radarLayout, readPoints, type RadarLayout } from '../fields/radarLayout.ts'
import type { Stream } from '../Input.ts'
import { pointTable } from './pointTable.ts'
import { byPublisher, radarStream, type TopicInfo } from './topics.ts'
import { headerOf } from './values.ts'

/** So many scans show a topic's publishers, and whether another topic has the same points. */
const EVIDENCE = 24
const MAX_POINTS = 2000

/** What the first messages of a topic show about a radar. */
export class RadarProbe {
  /** Scans without a point: a radar at rest may send those for a while. */
  empty = 0
  readonly #topic: TopicInfo
  readonly #request: RecordingRequest
  #seen: { fields: string[]; layout: RadarLayout | UserError } | undefined
  readonly #frameIds: string[] = []
  #lastId = Infinity
  /** Each point's range and Doppler, which are the same in every view of it. */
  readonly #points = new Set<string>()

  constructor(topic: TopicInfo, request: RecordingRequest) {
    this.#topic = topic
    this.#request = request
  }

  get hasPoints(): boolean {
    return this.#seen !== undefined
  }

  get isDone(): boolean {
    return (
      this.#seen !== undefined &&
      (this.#seen.layout instanceof UserError || this.#frameIds.length >= EVIDENCE)
    )
  }

  /** Throws `MalformedMessage`. */
  push(message: unknown): void {
    const { fields, count, valueAt, single } = pointTable(message)
    const frameId = headerOf(message).frameId ?? ''
    const startsScan = !single || single.id <= this.#lastId || frameId !== this.#frameIds.at(-1)
    if (startsScan && this.#frameIds.length < EVIDENCE) this.#frameIds.push(frameId)
    this.#lastId = single?.id ?? Infinity
    if (count === 0) {
      this.empty++
      return
    }
    const { layout } = (this.#seen ??= {
      fields,
      layout: attempt(() => radarLayout(fields.map(parseLabel), this.#request.radarFields)),
    })
    if (layout instanceof UserError || this.#points.size >= MAX_POINTS) return
    const points = readPoints(layout, Math.min(count, MAX_POINTS), valueAt)
    for (let o = 0; o < points.length; o += POINT_STRIDE) {
      const rangeM = Math.hypot(...points.subarray(o, o + (layout.spherical ? 1 : 3)))
      this.#points.add(`${Math.round(rangeM * 500)} ${Math.round((points[o + 3] ?? 0) * 500)}`)
    }
  }

  streams(): Stream[] {
    if (!this.#seen) return []
    const stream = radarStream(this.#topic, this.#seen.fields, this.#request)
    return stream.problem ? [stream] : byPublisher(stream, this.#frameIds, this.#request)
  }

  /** Radars of one make share their steps of range, but those publish in one layout, which the caller rules out. */
  seesTheSameAs(other: RadarProbe | undefined): boolean {
    if (!other) return false
    const fewest = Math.min(this.#points.size, other.#points.size)
    const frames = [this, other].map((probe) => probe.#frameIds[0])
    const common = [...this.#points].filter((point) => other.#points.has(point)).length
    return frames[0] === frames[1] && fewest >= 5 && common > 0.7 * fewest
  }
}
