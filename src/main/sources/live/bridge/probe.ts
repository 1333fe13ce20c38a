import type { RecordingRequest } from '../../../../shared/RecordingRequest.ts'
import { UserError } from '../../../../shared/UserError.ts'
import type { Stream } from '../../Input.ts'
import { LimitError } from '../../limits.ts'
import { IMU_EVIDENCE, imuStreams } from '../../ros/imuStreams.ts'
import { pointTable } from '../../ros/pointTable.ts'
import { RadarProbe } from '../../ros/RadarProbe.ts'
import { markSecondary, radarStream, topicsOf, topicStream, type TopicInfo } from '../../ros/topics.ts'
import { MalformedMessage } from '../../ros/values.ts'
import { excerpt } from '../../wording.ts'
import { Connection, LinkError } from '../Connection.ts'
import type { Bridge } from './Bridge.ts'
import { connectBridge } from './connectBridge.ts'
import { explain } from './follow.ts'

const LISTEN_S = 2.5
const AT_ONCE = 16

/** Finds out what topics carry by listening to them, as a recording's first messages are looked at. */
export class Prober {
  readonly #bridge: Bridge
  readonly #signal: AbortSignal
  readonly #request: RecordingRequest

  constructor(bridge: Bridge, signal: AbortSignal, request: RecordingRequest) {
    this.#bridge = bridge
    this.#signal = signal
    this.#request = request
  }

  async imus(topics: TopicInfo[]): Promise<Stream[]> {
    const probes = await inTurns(topics, async (topic) => {
      const messages: unknown[] = []
      const problem = await this.#listen(topic, (message) => messages.push(message) >= IMU_EVIDENCE)
      return { topic, messages, problem }
    })
    return imuStreams(probes, this.#request)
  }

  /** A topic that sent nothing is among them, with no fields. */
  async radars(topics: TopicInfo[]): Promise<Stream[]> {
    const probes = new Map<string | undefined, RadarProbe>()
    const streams = await inTurns(topics, async (topic) => {
      const probe = new RadarProbe(topic, this.#request)
      probes.set(topic.name, probe)
      let fields: string[] = []
      const problem = await this.#listen(topic, (message) => {
        probe.push(message)
        if (!probe.hasPoints) fields = pointTable(message).fields
        return probe.isDone
      })
      if (probe.hasPoints) return probe.streams()
      // A radar at rest may send no points, and then only some layouts show their fields.
      const empty = radarStream(topic, fields, this.#request)
      return empty.problem ? { ...topicStream('radar', topic), ...(problem && { problem }) } : empty
    })
    const probeOf = (stream: Stream) => probes.get(topicsOf(stream)[0]?.name)
    return markSecondary(streams.flat(), (a, b) => probeOf(a)?.seesTheSameAs(probeOf(b)) ?? false)
  }

  /**
   * Hands messages to `take` until that has enough, and gives what is wrong with the topic if it took none.
   * On a socket of its own: a depth camera's cloud can be too large to take, which closes a socket, and even a
   * smaller one would hold up the radar's messages behind it.
   */
  async #listen(topic: TopicInfo, take: (message: unknown) => boolean): Promise<string | undefined> {
    const connection = new Connection(this.#signal)
    const name = excerpt(topic.name)
    const state = { isDone: false, hasTaken: false, problem: undefined as string | undefined }
    try {
      const bridge = await connectBridge({ kind: this.#bridge.kind, url: this.#bridge.url.href }, connection)
      bridge.subscribe(topic, ({ decode }) => {
        try {
          state.isDone ||= take(decode())
          state.hasTaken = true
        } catch (error) {
          if (!(error instanceof MalformedMessage)) throw error
          state.problem = `The messages on ${name} cannot be read as this sensor's, since ${error.message}. Choose another topic.`
        }
      })
      await connection.until(() => state.isDone, LISTEN_S)
      if (state.hasTaken) return undefined
      const silence = await bridge.whySilent(topic.name)
      return silence.cause === 'unloadable' ? explain(silence, bridge, topic, '') : state.problem
    } catch (error) {
      if (error instanceof LimitError)
        return `The messages on ${name} are far larger than a radar's or an IMU's: it may be a camera or a lidar.`
      if (error instanceof UserError && !(error instanceof LinkError) && !this.#signal.aborted)
        return error.message
      throw error
    } finally {
      await connection.close()
    }
  }
}

async function inTurns<T>(topics: TopicInfo[], look: (topic: TopicInfo) => Promise<T>): Promise<T[]> {
  const results: T[] = []
  for (let i = 0; i < topics.length; i += AT_ONCE)
    results.push(...(await Promise.all(topics.slice(i, i + AT_ONCE).map(look))))
  return results
}
