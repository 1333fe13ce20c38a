import { UserError } from '../../../../shared/UserError.ts'
import type { Stream } from '../../Input.ts'
import { LimitError } from '../../limits.ts'
import type { RecordingRequest } from '../../RecordingRequest.ts'
import { pointTable } from '../../ros/pointTable.ts'
import { radarStream, topicStream, type TopicInfo } from '../../ros/topics.ts'
import { MalformedMessage } from '../../ros/values.ts'
import { printable } from '../../wording.ts'
import { Connection } from '../Connection.ts'
import type { Bridge } from './Bridge.ts'
import { connectBridge } from './connectBridge.ts'
import { explain } from './follow.ts'

const LISTEN_S = 2.5
const AT_ONCE = 16

/**
 * On a socket of its own: a depth camera's cloud can be too large to take, which closes a socket, and even a smaller
 * one would hold up the radar's messages behind it.
 */
async function probe(
  main: Bridge,
  signal: AbortSignal,
  topic: TopicInfo,
  request: RecordingRequest,
): Promise<Stream> {
  const connection = new Connection(signal)
  const unusable = (problem: string) => ({ ...topicStream('radar', topic), problem })
  const name = printable(topic.name)
  let [heard, doubted]: (Stream | undefined)[] = []
  try {
    const bridge = await connectBridge({ kind: main.kind, url: main.url.href }, connection)
    bridge.subscribe(topic, ({ decode }) => {
      try {
        const { fields, count } = pointTable(decode())
        const stream = radarStream(topic, fields, request)
        // A radar at rest may send no points, and then only some layouts show their fields.
        if (count > 0 || !stream.problem) heard ??= stream
        else doubted ??= topicStream('radar', topic)
      } catch (error) {
        if (error instanceof MalformedMessage)
          doubted = unusable(`The messages on ${name} are not radar points. Choose another topic.`)
        else if (error instanceof UserError && !(error instanceof LimitError))
          heard ??= unusable(error.message)
        else throw error
      }
    })
    await connection.until(() => heard !== undefined, LISTEN_S)
    const silence = !heard && !doubted && (await bridge.whySilent(topic.name))
    if (silence && silence.cause === 'unloadable') doubted ??= unusable(explain(silence, bridge, topic, ''))
    return heard ?? doubted ?? topicStream('radar', topic)
  } catch (error) {
    if (!(error instanceof LimitError)) throw error
    return unusable(`The messages on ${name} are far larger than a radar's: it may be a camera or a lidar.`)
  } finally {
    await connection.close()
  }
}

/** Only a message shows whether a cloud is a radar's or a lidar's. A topic that sent none has no fields. */
export async function probeRadars(
  bridge: Bridge,
  connection: Connection,
  topics: TopicInfo[],
  request: RecordingRequest,
): Promise<Stream[]> {
  const streams: Stream[] = []
  for (let i = 0; i < topics.length; i += AT_ONCE) {
    const probes = topics
      .slice(i, i + AT_ONCE)
      .map((topic) => probe(bridge, connection.signal, topic, request))
    streams.push(...(await Promise.all(probes)))
  }
  return streams
}
