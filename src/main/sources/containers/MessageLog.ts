import type { Sensor } from '../../../shared/RecordingRequest.ts'
import type { Notes } from '../Notes.ts'
import type { Schema } from '../ros/definitions.ts'

export interface Topic extends Schema {
  name: string
  /** Where neither name nor type tells. */
  role?: Sensor
}

export interface LoggedMessage {
  topic: string
  receiveS: number
  bytes: Uint8Array
}

export interface MessageBatch {
  messages: LoggedMessage[]
  progress: number
}

/** A ROS 1 bag, an MCAP file, a rosbag2 recording, a ULog or a topic's printout. It holds nothing open between reads. */
export interface MessageLog {
  format: string
  /** Those known to have no messages are left out. */
  topics: Topic[]
  /** In the order recorded. `wanted` may shrink meanwhile; damage that is stepped over goes to `notes`. */
  read(wanted: ReadonlySet<string>, notes: Notes): AsyncIterable<MessageBatch> | Iterable<MessageBatch>
  /** True if it is known to end early, which may be why a sensor is missing. */
  cutOff: boolean
  /** Removes a working copy made on opening. A later `read` makes and removes its own. */
  release?(): Promise<void>
}
