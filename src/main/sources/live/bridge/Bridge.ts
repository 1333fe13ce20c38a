import type { BridgeAddress } from '../../../../shared/liveSchema.ts'
import type { TopicInfo } from '../../ros/topics.ts'

export interface Delivery {
  arrivalS: number
  /** When the bridge received the message, if it says; else as `arrivalS`. */
  receiveS: number
  /** Throws `MalformedMessage`, or `UserError` if no message of this topic can be read. */
  decode: () => unknown
}

/** Why a topic that is subscribed gives nothing. `unloadable` does not mend by waiting. */
export type Silence = { cause: 'unloadable'; said?: string } | { cause: 'no-publisher' | 'unknown' }

/** An open connection to foxglove_bridge or rosbridge. */
export interface Bridge {
  kind: BridgeAddress['kind']
  /** Its address, fit to be shown. */
  name: string
  url: URL
  /** Undefined if the bridge cannot list them. */
  topics(): Promise<TopicInfo[] | undefined>
  /** `type` is empty if it is not known. */
  subscribe(topic: TopicInfo, deliver: (delivery: Delivery) => void): void
  unsubscribe(name: string): void
  /** For a topic that has been subscribed for some seconds. */
  whySilent(name: string): Promise<Silence>
}
