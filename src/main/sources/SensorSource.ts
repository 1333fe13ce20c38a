import type { Finding } from '../engine/Finding.ts'
import type { SensorEvent } from '../engine/samples.ts'

/** One sensor's stream within a source. */
export interface StreamOrigin {
  /** The topic, file or port. */
  name: string
  /** Among several radars, a short name that no other has: the topic, or the file's name without its ending. */
  label?: string
  /** The message type or layout. */
  type: string
  /** In words, which clock its times are on: the time offset is between the two streams' clocks. */
  clock: string
  frameId?: string
  /** The radar's point fields as recorded; some consumers swap axes according to them. */
  fields?: string[]
  triggerTopic?: string
  /** Most scans arrive after the trigger of the scan that follows them. */
  scansFollowNextTrigger?: boolean
  /** How long the radar takes over a scan, by its configuration. */
  scanDurationS?: number
}

/** Where the data came from. Plain JSON, stored with sessions and written into exports. */
export interface SourceOrigin {
  kind: 'recording' | 'live' | 'practice'
  /** Such as `ros1-bag`, `csv` or `mcap`. */
  format: string
  /** The path or address as the user gave it. */
  location: string
  simulated: boolean
  /** ISO 8601. Of a recording whose stamps are dates; a run fills it in as it reads. */
  recordedAt?: string
  imu: StreamOrigin | null
  radar: StreamOrigin | null
  /** Only where there are several: by `RadarScan.radar`. The first is `radar`. */
  radars?: StreamOrigin[]
}

export interface SensorBatch {
  /** May be empty: sources yield often, so that progress shows and cancelling is prompt. */
  events: SensorEvent[]
  /** Share of a recording read so far, from 0 to 1. */
  progress?: number
  /** A live source's links. */
  links?: LinkState[]
}

export interface LinkState {
  name: string
  state: 'connecting' | 'connected' | 'reconnecting'
  detail?: string
}

/** A recording, a live rig or the simulator, as one stream. Bad input throws `UserError`. */
export interface SensorSource {
  /** Like `findings`, complete only once reading has ended. */
  readonly origin: SourceOrigin
  readonly findings: readonly Finding[]
  /** To be called once. Ends without error on abort, and releases files and ports when it ends. */
  read(signal?: AbortSignal): AsyncIterable<SensorBatch>
}
