import type { TopicInfo } from '../../ros/topics.ts'
import { excerpt } from '../../wording.ts'
import type { Connection } from '../Connection.ts'
import type { Bridge, Delivery, Silence } from './Bridge.ts'

const SILENCE_S = 3

/** A topic's silence in words, with the remedy. `driver` is such as "the IMU's driver". */
export function explain(silence: Silence, bridge: Bridge, { name, type }: TopicInfo, driver: string): string {
  if (silence.cause === 'no-publisher') return `Nothing publishes ${excerpt(name)}. Check ${driver}.`
  if (silence.cause !== 'unloadable')
    return `${bridge.name} answers, but no messages come on ${excerpt(name)}. Check ${driver}, and then the bridge's log.`
  const said = silence.said === undefined ? '' : ` It says "${excerpt(silence.said)}".`
  return (
    `${bridge.name} cannot subscribe to ${excerpt(name)}, most likely because it cannot load its type` +
    `${type && `, ${excerpt(type)}`}.${said} Start the bridge where that message's package is built and sourced.`
  )
}

/**
 * Subscribes for as long as `connection` lasts, and afresh whenever the topic falls silent. A ROS 2 bridge settles
 * its quality of service when it subscribes: with no publisher yet it may choose reliable, and never hear a
 * best-effort driver that starts later. And without a type, rosbridge refuses a topic that is not there yet.
 */
export function follow(
  bridge: Bridge,
  connection: Connection,
  topic: TopicInfo,
  deliver: (delivery: Delivery) => void,
  onSilence?: (silence: Silence) => void,
): void {
  let count = 0
  const subscribe = () =>
    bridge.subscribe(topic, (delivery) => {
      count++
      deliver(delivery)
    })
  const watch = async () => {
    for (;;) {
      const before = count
      await connection.pause(SILENCE_S)
      const silence = count === before && (await bridge.whySilent(topic.name))
      if (!silence || count > before) continue
      onSilence?.(silence)
      bridge.unsubscribe(topic.name)
      subscribe()
    }
  }
  subscribe()
  watch().catch((error: unknown) => connection.end(error))
}
