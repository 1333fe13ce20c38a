import type { StreamOrigin } from '../../shared/origin.ts'
import type { Candidate, Sensor, TimeUnit } from '../../shared/RecordingRequest.ts'
import type { SensorEvent } from '../engine/samples.ts'
import type { Notes } from './Notes.ts'

export interface Stream extends Candidate {
  sensor: Sensor
  /** Another view of a sensor that is on offer already, or tracked objects: read only when asked for. */
  secondary?: boolean
  /** Where `name` is not simply a topic's: the one or two (gyro, then accelerometer) that are read. */
  topics?: { name: string; type: string; timeUnit?: TimeUnit }[]
  frameId?: string
  /** Other publishers share its topic, so only messages with its `frameId` are read. */
  shared?: boolean
  /** For a table: roughly how long it lasts, and the unit of its times if that was inferred. */
  span?: { seconds: number; guessedUnit?: string }
}

export type PerSensor<T> = Partial<Record<Sensor, T>>

export interface Reader {
  /** Complete once reading has ended. */
  origins(): PerSensor<StreamOrigin> & { moreRadars?: StreamOrigin[] }
  /** Opens its files when first asked for a batch, and closes them however it ends. */
  batches:
    | AsyncIterable<{ events: SensorEvent[]; progress: number }>
    | Iterable<{ events: SensorEvent[]; progress: number }>
}

/** One file, or one set of files that belong together, after a first look. It holds nothing open. */
export interface Input {
  format: string
  simulated?: boolean
  streams: Stream[]
  /** A sentence on what it holds, for when a sensor is not among it. */
  contents: string
  /** The scans of `moreRadars` carry `radar`, counted from 1. */
  reader(chosen: PerSensor<Stream>, notes: Notes, moreRadars?: Stream[]): Reader
}
