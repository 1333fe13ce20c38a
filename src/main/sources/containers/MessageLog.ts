import type { Notes } from '../Notes.ts'
import type { Schema } from '../ros/definitions.ts'

export interface Topic extends Schema {
  name: string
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

/** A ROS 1 bag, an MCAP file or a rosbag2 recording. It holds nothing open between reads. */
export interface MessageLog {
  format: string
  /** Those known to have no messages are left out. */
  topics: Topic[]
  /** In the order recorded. `wanted` may shrink meanwhile; damage that is stepped over goes to `notes`. */
  read(wanted: ReadonlySet<string>, notes: Notes): AsyncIterable<MessageBatch> | Iterable<MessageBatch>
  /** True if it is known to end early, which may be why a sensor is missing. */
  cutOff: boolean
}

export function noteCutOff(notes: Notes, path: string): void {
  notes.add(
    'cut-off',
    'warning',
    `${path} is cut off or was never closed; what it holds up to there is used. ` +
      'If it should be longer, copy it again, or stop the recorder cleanly next time.',
  )
}

export function noteDamagedChunk(notes: Notes, path: string): void {
  notes.tally(
    'damaged-chunks',
    'warning',
    path,
    (count) =>
      `${path} is damaged in ${count === 1 ? 'one place' : `${count} places`}; the rest is used. Copy it again if you can.`,
  )
}
