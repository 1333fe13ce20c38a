import type { SensorEvent } from '../engine/samples.ts'
import type { Notes } from './Notes.ts'
import type { Candidate, Sensor } from './RecordingRequest.ts'
import type { StreamOrigin } from './SensorSource.ts'

export interface Stream extends Candidate {
  sensor: Sensor
  /** Another view of a sensor that is on offer already, or tracked objects: read only when asked for. */
  secondary?: boolean
  /** For a table: roughly how long it lasts, and the unit of its times if that was inferred. */
  span?: { seconds: number; guessedUnit?: string }
}

export type PerSensor<T> = Partial<Record<Sensor, T>>

export interface Reader {
  /** Complete once reading has ended. */
  origins(): PerSensor<StreamOrigin>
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
  reader(chosen: PerSensor<Stream>, notes: Notes): Reader
}
