import type { BridgeAddress } from '../../../../shared/liveSchema.ts'
import type { TopicInfo } from '../../ros/topics.ts'

export interface Delivery {
  arrivalS: number
  /** When the bridge received the message, if it says; else as `arrivalS`. */
  receiveS: number
  /** Throws `MalformedMessage`, or `UserError` if no message of this topic can be read. */
  decode: () => unknown
}

/** An open connection to foxglove_bridge or rosbridge. */
export interface Bridge {
  kind: BridgeAddress['kind']
  /** Its address, fit to be shown. */
  name: string
  /** Undefined if the bridge cannot list them. */
  topics(): Promise<TopicInfo[] | undefined>
  /** Lasts through the publisher's going and coming back. `type` is empty if it is not known. */
  subscribe(topic: TopicInfo, deliver: (delivery: Delivery) => void): void
  unsubscribe(name: string): void
}
